//! Rays, and the points that they hit.

use crate::simd::{Integer, Triple, record};

record! {
    pub struct Ray {
        origin: Triple<F>,
        direction: Triple<F>,
        /// Hits count strictly between `near`, which is not negative, and `far`.
        near: F,
        far: F,
    }
}

record! {
    /// One triangle of one object.
    pub struct Primitive {
        object: Integer<F>,
        triangle: Integer<F>,
    }
}

impl Primitive {
    /// A primitive that equals no real one, for records, which have no room for an `Option`.
    pub const NONE: Self = Self::new(u32::MAX, u32::MAX);

    #[inline(always)]
    pub const fn new(object: u32, triangle: u32) -> Self {
        Self { object: Integer::new(object), triangle: Integer::new(triangle) }
    }
}

impl PartialEq for Primitive {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.object.get() == other.object.get() && self.triangle.get() == other.triangle.get()
    }
}

record! {
    pub struct SurfacePoint {
        primitive: Primitive<F>,
        /// The weights of the triangle's second and third corners.
        u: F,
        v: F,
    }
}

impl SurfacePoint {
    pub const NONE: Self = Self { primitive: Primitive::NONE, u: 0.0, v: 0.0 };
    /// Stands for the world, which has no surface.
    pub const WORLD: Self = Self { primitive: Primitive::new(u32::MAX, 0), ..Self::NONE };

    pub fn new(object: u32, triangle: u32, [u, v]: [f32; 2]) -> Self {
        Self { primitive: Primitive::new(object, triangle), u, v }
    }

    /// This point, unless it is [`SurfacePoint::NONE`].
    #[inline(always)]
    pub fn if_any(self) -> Option<Self> {
        (self.primitive != Primitive::NONE).then_some(self)
    }
}

#[derive(Clone, Copy)]
pub struct Hit {
    pub distance: f32,
    pub point: SurfacePoint,
}
