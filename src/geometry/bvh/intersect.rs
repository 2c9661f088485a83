//! One ray against sixteen boxes, or sixteen triangles.

use glam::{Vec3, Vec3A};

use super::tree::{Leaf, Node};
use crate::simd::{Float, Mask, Real, Row, Simd, Triple, Vector};

/// Covers rounding, so that no ray slips between two boxes (Ize 2013).
pub const SLACK: f32 = 1.0 + 4.0 * f32::EPSILON;

const SIGN_BIT: u32 = 1 << 31;

/// What the tests need of a ray, in the space of the tree that it is in.
#[derive(Clone, Copy, Default)]
pub struct PreparedRay {
    origin: [f32; 3],
    inverse: [f32; 3],
    /// For each axis, which of a box's two planes the ray meets first.
    sides: [u8; 3],
    /// The axes, with the ray's longest last, and the shear that lays the ray along that one.
    axes: [u8; 3],
    shear: [f32; 3],
}

/// Where a ray meets the planes of a leaf's triangles.
#[derive(Clone, Copy)]
pub struct LeafHits {
    pub distance: Row,
    pub u: Row,
    pub v: Row,
}

impl LeafHits {
    pub const ZERO: Self = Self { distance: Row::ZERO, u: Row::ZERO, v: Row::ZERO };
}

impl PreparedRay {
    #[inline(always)]
    pub fn new(origin: Vec3, direction: Vec3) -> Self {
        // No component may be zero, or a box's plane through the origin would give NaN.
        let size = Vec3A::from(direction).abs().max(Vec3A::splat(1e-20));
        let inverse = size.copysign(direction.into()).recip();
        let signs = inverse.is_negative_bitmask() as u8;

        // For a NaN, which equals nothing, Z counts as the longest.
        static AXES: [[u8; 3]; 3] = [[1, 2, 0], [2, 0, 1], [0, 1, 2]];
        let longest = (size.cmpeq(Vec3A::splat(size.max_element())).bitmask() | 0b100).trailing_zeros() as usize;
        let axes = AXES[longest];
        let direction = direction.to_array();
        let scale = inverse.to_array()[longest];
        Self {
            origin: origin.into(),
            inverse: inverse.into(),
            sides: [signs & 1, signs >> 1 & 1, signs >> 2],
            axes,
            shear: [-direction[usize::from(axes[0])] * scale, -direction[usize::from(axes[1])] * scale, scale],
        }
    }

    /// The slab test: where the ray enters each box, and whether it does so between `near` and `far`.
    #[inline(always)]
    pub fn boxes<S: Simd>(&self, node: &Node, near: f32, far: f32) -> (Float<S>, Mask<S>) {
        let mut enter = Float::<S>::from(near);
        let mut leave = Float::<S>::from(far);
        for axis in 0..3 {
            let planes = &node.planes[axis];
            let side = usize::from(self.sides[axis] & 1);
            enter = ((Float::from(&planes[side]) - self.origin[axis]) * self.inverse[axis]).max(enter);
            leave = ((Float::from(&planes[side ^ 1]) - self.origin[axis]) * self.inverse[axis]).min(leave);
        }
        (enter, enter.at_most(leave * SLACK))
    }

    /// The watertight test of Woop, Benthin and Wald (2013). Gives the triangles that the ray's line passes through.
    #[inline(always)]
    pub fn triangles<S: Simd>(&self, leaf: &Leaf, hits: &mut LeafHits) -> Mask<S> {
        // Look along the ray, which is then the origin of the XY plane.
        let a = self.sheared::<S>(leaf, 0);
        let b = self.sheared::<S>(leaf, 1);
        let c = self.sheared::<S>(leaf, 2);

        // The edge functions. Not fused: the two triangles at an edge must get exactly opposite values for it.
        let w = c.x * b.y - c.y * b.x;
        let u = a.x * c.y - a.y * c.x;
        let v = b.x * a.y - b.y * a.x;
        let inside = w.min(u).min(v).at_least(0.0) | w.max(u).max(v).at_most(0.0);

        // Scaled to sum to one, they are the corners' weights.
        let inverse = (w + u + v).recip();
        let distance = v.mul_add(c.z, u.mul_add(b.z, w * a.z)) * self.shear[2] * inverse;
        *hits = LeafHits { distance: distance.row(), u: (u * inverse).row(), v: (v * inverse).row() };

        // Seen from afar, a speck's three values all round to zero. But its corners then lie on one side of the ray.
        let astride = ((a.x.bits() ^ b.x.bits()) | (a.x.bits() ^ c.x.bits())).has(SIGN_BIT);
        inside & astride
    }

    /// A corner of each triangle, as seen along the ray. The third coordinate is left to be scaled later.
    #[inline(always)]
    fn sheared<S: Simd>(&self, leaf: &Leaf, corner: usize) -> Vector<S> {
        let mut moved = [Float::from(0.0); 3];
        for (moved, axis) in moved.iter_mut().zip(self.axes) {
            *moved = Float::from(&leaf.coordinates[usize::from(axis)][corner]) - self.origin[usize::from(axis)];
        }
        let [x, y, z] = moved;
        Triple::new(z.mul_add(self.shear[0], x), z.mul_add(self.shear[1], y), z)
    }
}
