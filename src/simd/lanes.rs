//! The vector types: floats, integers and masks.

use std::ops::{Add, AddAssign, BitAnd, BitOr, BitXor, Div, Mul, Neg, Not, Shl, Shr, Sub};

use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*, u32x16};

use super::level::token;
use super::row::{LANES, Row};

#[derive(Clone, Copy)]
pub struct Float<S: Simd>(pub(super) f32x16<S>);

/// Sixteen unsigned integers, whose arithmetic wraps.
#[derive(Clone, Copy)]
pub struct Uint<S: Simd>(u32x16<S>);

#[derive(Clone, Copy)]
pub struct Mask<S: Simd>(pub(super) mask32x16<S>);

/// Compiles an operation once, by itself, before it is inlined. Pasting its raw layers everywhere instead makes the
/// build several times slower.
macro_rules! primitive {
    ($body:expr) => {
        token::<S>().vectorize(
            #[inline(always)]
            move || $body,
        )
    };
}
pub(super) use primitive;

macro_rules! operators {
    ($type:ident: $($trait:ident $method:ident),*) => {$(
        impl<S: Simd, T: Into<Self>> $trait<T> for $type<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: T) -> Self {
                let other: Self = other.into();
                primitive!(Self(self.0.$method(other.0)))
            }
        }
    )*};
}
operators!(Float: Add add, Sub sub, Mul mul, Div div);
operators!(Uint: Add add, Sub sub, Mul mul, BitAnd bitand, BitOr bitor, BitXor bitxor);
operators!(Mask: BitAnd bitand, BitOr bitor, BitXor bitxor);

impl<S: Simd> From<f32> for Float<S> {
    #[inline(always)]
    fn from(value: f32) -> Self {
        primitive!(Self(f32x16::splat(token(), value)))
    }
}

impl<S: Simd> From<&Row> for Float<S> {
    #[inline(always)]
    fn from(row: &Row) -> Self {
        Self(f32x16::load_array_ref(token(), &row.0))
    }
}

impl<S: Simd> Neg for Float<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        primitive!(Self(-self.0))
    }
}

impl<S: Simd> AddAssign for Float<S> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<S: Simd> Float<S> {
    #[inline(always)]
    pub fn from_fn(mut lane: impl FnMut(usize) -> f32) -> Self {
        let mut row = Row::ZERO;
        for (index, value) in row.0.iter_mut().enumerate() {
            *value = lane(index);
        }
        Self::from(&row)
    }

    #[inline(always)]
    pub fn row(self) -> Row {
        Row(self.0.to_array())
    }

    #[inline(always)]
    pub fn lane(self, index: usize) -> f32 {
        self.0[index % LANES]
    }

    #[inline(always)]
    pub fn bits(self) -> Uint<S> {
        Uint(self.0.bitcast())
    }

    /// Truncates to a signed integer; out of range, to an arbitrary one.
    #[inline(always)]
    pub fn to_int(self) -> Uint<S> {
        primitive!(Uint(self.0.to_int::<i32x16<S>>().bitcast()))
    }

    #[inline(always)]
    pub fn largest(self) -> f32 {
        primitive!(self.0.reduce_max())
    }

    #[inline(always)]
    pub fn sum(self) -> f32 {
        primitive!(self.0.reduce_sum())
    }

    /// Interleaves the lanes of two vectors.
    #[inline(always)]
    pub fn interleave(self, other: Self) -> (Self, Self) {
        primitive!((Self(self.0.zip_low(other.0)), Self(self.0.zip_high(other.0))))
    }
}

impl<S: Simd> From<u32> for Uint<S> {
    #[inline(always)]
    fn from(value: u32) -> Self {
        primitive!(Self(u32x16::splat(token(), value)))
    }
}

impl<S: Simd> Shl<u32> for Uint<S> {
    type Output = Self;
    #[inline(always)]
    fn shl(self, count: u32) -> Self {
        primitive!(Self(self.0 << count))
    }
}

impl<S: Simd> Shr<u32> for Uint<S> {
    type Output = Self;
    #[inline(always)]
    fn shr(self, count: u32) -> Self {
        primitive!(Self(self.0 >> count))
    }
}

impl<S: Simd> Uint<S> {
    /// The lanes' own indices: 0, 1, … 15.
    #[inline(always)]
    pub fn indices() -> Self {
        Self(u32x16::load_array(token(), [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]))
    }

    /// Loads the first sixteen of `words`.
    #[inline(always)]
    pub fn load(words: &[u32]) -> Self {
        Self(u32x16::from_slice(token(), &words[..LANES]))
    }

    #[inline(always)]
    pub fn store(self, words: &mut [u32]) {
        words[..LANES].copy_from_slice(&self.to_array());
    }

    /// The lanes in `mask`, moved to the front.
    #[inline(always)]
    pub fn compress(self, mask: Mask<S>) -> Self {
        primitive!(Self(self.0.compress(mask.0)))
    }

    #[inline(always)]
    pub fn to_array(self) -> [u32; LANES] {
        self.0.to_array()
    }

    #[inline(always)]
    pub fn smallest(self) -> u32 {
        primitive!(self.0.reduce_min())
    }

    /// The floats with these bits, which is how integers ride in a [`Row`].
    #[inline(always)]
    pub fn as_float(self) -> Float<S> {
        Float(self.0.bitcast())
    }

    /// Converts as a signed integer.
    #[inline(always)]
    pub fn to_float(self) -> Float<S> {
        primitive!(Float(self.0.bitcast::<i32x16<S>>().to_float()))
    }

    /// Maps the whole range onto 0..=1.
    #[inline(always)]
    pub fn to_unit(self) -> Float<S> {
        primitive!(Float(self.0.to_float()) * (1.0 / u32::MAX as f32))
    }

    #[inline(always)]
    pub fn signed_shr(self, count: u32) -> Self {
        primitive!(Self((self.0.bitcast::<i32x16<S>>() >> count).bitcast()))
    }

    #[inline(always)]
    pub fn rotate_left(self, count: u32) -> Self {
        primitive!(Self((self.0 << count) | (self.0 >> (32 - count))))
    }

    #[inline(always)]
    pub fn reverse_bits(self) -> Self {
        primitive!(Self(self.0.reverse_bits()))
    }

    #[inline(always)]
    pub fn equals(self, other: impl Into<Self>) -> Mask<S> {
        let other: Self = other.into();
        primitive!(Mask(self.0.simd_eq(other.0)))
    }

    /// The lanes in which any of `bits` is set.
    #[inline(always)]
    pub fn has(self, bits: u32) -> Mask<S> {
        primitive!(!(self & bits).equals(0))
    }

    #[inline(always)]
    pub fn if_else(self, mask: Mask<S>, other: impl Into<Self>) -> Self {
        let other: Self = other.into();
        primitive!(Self(mask.0.select(self.0, other.0)))
    }
}

impl<S: Simd> From<bool> for Mask<S> {
    #[inline(always)]
    fn from(value: bool) -> Self {
        primitive!(Self(mask32x16::splat(token(), value)))
    }
}

impl<S: Simd> Not for Mask<S> {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        primitive!(Self(!self.0))
    }
}

impl<S: Simd> Mask<S> {
    /// The first `count` lanes.
    #[inline(always)]
    pub fn first(count: usize) -> Self {
        Self::from_bits((1 << count.min(LANES)) - 1)
    }

    #[inline(always)]
    pub fn from_bits(bits: u32) -> Self {
        primitive!(Self(mask32x16::from_bitmask(token(), bits.into())))
    }

    #[inline(always)]
    pub fn bits(self) -> u32 {
        primitive!(self.0.to_bitmask() as u32)
    }

    #[inline(always)]
    pub fn any(self) -> bool {
        primitive!(self.0.any_true())
    }

    #[inline(always)]
    pub fn all(self) -> bool {
        primitive!(self.0.all_true())
    }

    /// The indices of the lanes that are set.
    #[inline(always)]
    pub fn lanes(self) -> impl Iterator<Item = usize> {
        let mut bits = self.bits();
        std::iter::from_fn(move || {
            let lane = (bits != 0).then(|| bits.trailing_zeros() as usize % LANES);
            bits &= bits.wrapping_sub(1);
            lane
        })
    }
}
