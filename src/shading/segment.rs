//! What a program is told about each place that it shades.

use glam::Vec3;

use crate::bsdf::ray_flag;
use crate::simd::{Float, Mask, Real, Row, Simd, Triple, Uint, record};

record! {
    /// A ray, and once it is traced the place that it hit.
    pub struct Point {
        origin: Triple<F>,
        direction: Triple<F>,
        near: F,
        /// The ray's length.
        far: F,
        /// Integers, as bits. Until the ray is traced, they name the triangle that it leaves.
        object: F,
        triangle: F,
        /// The weights of the triangle's second and third corners.
        u: F,
        v: F,
        /// The bits of a [`History`].
        history: F,
        /// The bounces so far, and the transparent surfaces crossed.
        depth: F,
        crossed: F,
        /// The width of the pixel's cone at the origin.
        footprint: F,
    }
}

impl Point {
    /// A place on a surface that no ray led to.
    pub fn on(object: u32, triangle: u32, [u, v]: [f32; 2]) -> Row {
        let object = f32::from_bits(object);
        let triangle = f32::from_bits(triangle);
        Row::pack(Self { object, triangle, u, v, ..Row::ZERO.unpack() })
    }

    #[inline(always)]
    pub fn ray(&self) -> crate::geometry::bvh::RayQuery {
        let ray =
            crate::geometry::Ray { origin: self.origin, direction: self.direction, near: self.near, far: self.far };
        let start = crate::geometry::Primitive::new(self.object.to_bits(), self.triangle.to_bits());
        crate::geometry::bvh::RayQuery { ray, start }
    }

    #[inline(always)]
    pub fn at(self, hit: crate::geometry::Hit) -> Self {
        let object = f32::from_bits(hit.point.primitive.object.get());
        let triangle = f32::from_bits(hit.point.primitive.triangle.get());
        Self { far: hit.distance, object, triangle, u: hit.point.u, v: hit.point.v, ..self }
    }
}

/// A byte of [`ray`] bits, and above it one byte each to count diffuse, glossy and transmitting bounces.
#[derive(Clone, Copy)]
pub struct History<S: Simd>(pub Uint<S>);

impl<S: Simd> History<S> {
    #[inline(always)]
    pub fn of(point: &Point<Float<S>>) -> Self {
        Self(point.history.bits())
    }

    #[inline(always)]
    pub fn is(self, kinds: u32) -> Mask<S> {
        self.0.has(kinds)
    }

    /// The same counts on another kind of ray.
    #[inline(always)]
    pub fn with(self, kind: Uint<S>) -> Self {
        Self((self.0 & !0xff) | kind)
    }

    /// After a bounce of this kind.
    #[inline(always)]
    pub fn after(self, kind: Uint<S>) -> Self {
        let reflected = Uint::from(1 << 8).if_else(kind.has(ray_flag::DIFFUSE), 1 << 16);
        let one = reflected.if_else(kind.has(ray_flag::REFLECTION), 1 << 24);
        let full = (self.0 & (one * 0xff)).equals(one * 0xff);
        Self(self.0.if_else(full, self.0 + one)).with(kind)
    }

    /// The diffuse, glossy and transmitting bounces.
    #[inline(always)]
    pub fn counts(self) -> [Float<S>; 3] {
        [((self.0 >> 8) & 0xff).to_float(), ((self.0 >> 16) & 0xff).to_float(), (self.0 >> 24).to_float()]
    }

    /// The [`ray`] bits, lowest first, each as 0 or 1.
    #[inline(always)]
    pub fn flags(self) -> [Float<S>; 7] {
        let mut flags = [Float::from(0.0); 7];
        for (bit, flag) in flags.iter_mut().enumerate() {
            *flag = Float::one_if(self.is(1 << bit));
        }
        flags
    }
}
