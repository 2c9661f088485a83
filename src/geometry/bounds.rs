//! Axis-aligned boxes.

use glam::{Affine3A, Vec3};

#[derive(Clone, Copy)]
pub struct Bounds {
    pub low: Vec3,
    pub high: Vec3,
}

impl Default for Bounds {
    /// The empty box.
    fn default() -> Self {
        Self { low: Vec3::INFINITY, high: Vec3::NEG_INFINITY }
    }
}

impl Bounds {
    pub fn of(points: impl IntoIterator<Item = Vec3>) -> Self {
        points.into_iter().fold(Self::default(), |all, point| all.with(Self { low: point, high: point }))
    }

    pub fn with(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn size(self) -> Vec3 {
        (self.high - self.low).max(Vec3::ZERO)
    }

    pub fn centre(self) -> Vec3 {
        self.low.midpoint(self.high)
    }

    /// Half of the box's surface area.
    pub fn half_area(self) -> f32 {
        let size = self.size();
        size.x * size.y + size.y * size.z + size.z * size.x
    }

    /// The largest coordinate, whatever its sign.
    pub fn magnitude(self) -> f32 {
        self.low.abs().max(self.high.abs()).max_element()
    }

    pub fn corners(self) -> impl Iterator<Item = Vec3> {
        (0..8).map(move |bits| Vec3::select(glam::bvec3(bits & 1 > 0, bits & 2 > 0, bits & 4 > 0), self.high, self.low))
    }

    pub fn transformed(self, transform: Affine3A) -> Self {
        Self::of(self.corners().map(|corner| transform.transform_point3(corner)))
    }
}
