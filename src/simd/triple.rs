//! Points, directions and colours over any [`Real`].

use std::ops::{Add, Div, Mul, Neg, Sub};

use fearless_simd::Simd;
use glam::Vec3;

use super::lanes::Float;
use super::real::Real;
use super::row::{LANES, Row};

/// Sixteen points, directions or colours.
pub type Float3<S> = Triple<Float<S>>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Triple<R> {
    pub x: R,
    pub y: R,
    pub z: R,
}

macro_rules! operators {
    ($($trait:ident $method:ident),*) => {$(
        impl<R: Real> $trait for Triple<R> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                R::formula(
                    #[inline(always)]
                    move || Self { x: self.x.$method(other.x), y: self.y.$method(other.y), z: self.z.$method(other.z) },
                )
            }
        }

        impl<R: Real> $trait<R> for Triple<R> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: R) -> Self {
                self.$method(Self::splat(other))
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

impl<R: Real> Neg for Triple<R> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self { x: -self.x, y: -self.y, z: -self.z }
    }
}

impl<R: Real> From<Vec3> for Triple<R> {
    #[inline(always)]
    fn from(vector: Vec3) -> Self {
        Self::new(vector.x, vector.y, vector.z)
    }
}

impl<R> From<[R; 3]> for Triple<R> {
    #[inline(always)]
    fn from([x, y, z]: [R; 3]) -> Self {
        Self { x, y, z }
    }
}

impl From<Triple<f32>> for Vec3 {
    #[inline(always)]
    fn from(triple: Triple<f32>) -> Self {
        Self::new(triple.x, triple.y, triple.z)
    }
}

impl<R: Real> Triple<R> {
    #[inline(always)]
    pub fn new(x: impl Into<R>, y: impl Into<R>, z: impl Into<R>) -> Self {
        Self { x: x.into(), y: y.into(), z: z.into() }
    }

    #[inline(always)]
    pub fn splat(value: impl Into<R>) -> Self {
        let value = value.into();
        Self { x: value, y: value, z: value }
    }

    #[inline(always)]
    pub fn to_array(self) -> [R; 3] {
        [self.x, self.y, self.z]
    }

    #[inline(always)]
    pub fn map(self, f: impl Fn(R) -> R) -> Self {
        Self { x: f(self.x), y: f(self.y), z: f(self.z) }
    }

    #[inline(always)]
    pub fn zip(self, other: Self, f: impl Fn(R, R) -> R) -> Self {
        Self { x: f(self.x, other.x), y: f(self.y, other.y), z: f(self.z, other.z) }
    }

    #[inline(always)]
    pub fn if_else(self, mask: R::Mask, other: Self) -> Self {
        R::formula(
            #[inline(always)]
            move || {
                Self::new(self.x.if_else(mask, other.x), self.y.if_else(mask, other.y), self.z.if_else(mask, other.z))
            },
        )
    }

    /// `self` where `mask` holds, and zero elsewhere.
    #[inline(always)]
    pub fn only_if(self, mask: R::Mask) -> Self {
        self.if_else(mask, Self::splat(0.0))
    }

    #[inline(always)]
    pub fn negate_if(self, mask: R::Mask) -> Self {
        (-self).if_else(mask, self)
    }

    #[inline(always)]
    pub fn floor(self) -> Self {
        Self::new(self.x.floor(), self.y.floor(), self.z.floor())
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        Self::new(self.x.abs(), self.y.abs(), self.z.abs())
    }

    /// `self * factor + term`.
    #[inline(always)]
    pub fn mul_add(self, factor: R, term: Self) -> Self {
        R::formula(
            #[inline(always)]
            move || {
                Self::new(
                    self.x.mul_add(factor, term.x),
                    self.y.mul_add(factor, term.y),
                    self.z.mul_add(factor, term.z),
                )
            },
        )
    }

    #[inline(always)]
    pub fn mix(self, other: Self, amount: R) -> Self {
        other.mul_add(amount, self * amount.one_minus())
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> R {
        R::formula(
            #[inline(always)]
            move || self.z.mul_add(other.z, self.y.mul_add(other.y, self.x * other.x)),
        )
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> Self {
        R::formula(
            #[inline(always)]
            move || Self {
                x: self.y * other.z - self.z * other.y,
                y: self.z * other.x - self.x * other.z,
                z: self.x * other.y - self.y * other.x,
            },
        )
    }

    #[inline(always)]
    pub fn length(self) -> R {
        self.dot(self).sqrt()
    }

    /// This direction scaled so that its largest coordinate is 1, and no product with it overflows. Zero stays zero.
    #[inline(always)]
    pub fn rescaled(self) -> Self {
        self * self.abs().largest().max(1e-30).recip()
    }

    /// This direction at unit length. Zero stays zero.
    #[inline(always)]
    pub fn normalize(self) -> Self {
        R::formula(
            #[inline(always)]
            move || self * self.length().max(1e-30).recip(),
        )
    }

    #[inline(always)]
    pub fn normalize_or(self, fallback: Self) -> Self {
        self.normalize().if_else(self.dot(self).above(0.0), fallback)
    }

    #[inline(always)]
    pub fn mean(self) -> R {
        (self.x + self.y + self.z) * (1.0 / 3.0)
    }

    #[inline(always)]
    pub fn largest(self) -> R {
        self.x.max(self.y).max(self.z)
    }

    /// The sum of `axes`, each times its component: a change of basis, or a matrix product.
    #[inline(always)]
    pub fn along(self, axes: [Self; 3]) -> Self {
        axes[2].mul_add(self.z, axes[1].mul_add(self.y, axes[0] * self.x))
    }

    /// Rotates anticlockwise about Z, by the angle with this sine and cosine.
    #[inline(always)]
    pub fn turned(self, (sin, cos): (R, R)) -> Self {
        Self { x: self.x * cos - self.y * sin, y: self.x * sin + self.y * cos, z: self.z }
    }

    /// Rotates about a unit `axis` by the angle with this sine and cosine (Rodrigues' formula).
    pub fn turned_about(self, axis: Self, (sin, cos): (R, R)) -> Self {
        self * cos + axis.cross(self) * sin + axis * (axis.dot(self) * cos.one_minus())
    }

    /// An orthonormal basis that ends with this unit vector (Duff et al. 2017).
    #[inline(always)]
    pub fn basis(self) -> [Self; 3] {
        R::formula(
            #[inline(always)]
            move || {
                let sign = R::from(1.0).negate_if(self.z.below(0.0));
                let a = -(sign + self.z).recip();
                let b = self.x * self.y * a;
                [
                    Self::new((sign * self.x * self.x).mul_add(a, 1.0), sign * b, -sign * self.x),
                    Self::new(b, (self.y * self.y).mul_add(a, sign), -self.y),
                    self,
                ]
            },
        )
    }
}

impl<S: Simd> Triple<Float<S>> {
    #[inline(always)]
    pub fn from_rows([x, y, z]: &[Row; 3]) -> Self {
        Self::new(x, y, z)
    }

    #[inline(always)]
    pub fn from_points(points: &[Vec3; LANES]) -> Self {
        Self::new(Float::from_fn(|i| points[i].x), Float::from_fn(|i| points[i].y), Float::from_fn(|i| points[i].z))
    }

    #[inline(always)]
    pub fn to_points(self) -> [Vec3; LANES] {
        let x = self.x.row().0;
        let y = self.y.row().0;
        let z = self.z.row().0;
        std::array::from_fn(|lane| Vec3::new(x[lane], y[lane], z[lane]))
    }

    #[inline(always)]
    pub fn lane(self, index: usize) -> Vec3 {
        Vec3::new(self.x.lane(index), self.y.lane(index), self.z.lane(index))
    }
}

/// Applies `kernel` to `points` sixteen at a time, and collects one result for each.
#[inline(always)]
pub fn map_points<S: Simd, T>(_: S, points: &[Vec3], mut kernel: impl FnMut(Float3<S>) -> [T; LANES]) -> Vec<T> {
    let mut results = Vec::with_capacity(points.len().next_multiple_of(LANES));
    let (blocks, rest) = points.as_chunks();
    let padded = rest.first().map(|first| std::array::from_fn(|lane| *rest.get(lane).unwrap_or(first)));
    for block in blocks.iter().chain(&padded) {
        results.extend(kernel(Float3::from_points(block)));
    }
    results.truncate(points.len());
    results
}
