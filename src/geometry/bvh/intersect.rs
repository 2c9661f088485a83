//! One ray against eight boxes, or eight triangles.

use glam::{Vec3A, Vec3Swizzles};

use super::tree::{Leaf, Node};
use crate::simd::eight::*;
use crate::simd::mul_add;

/// The ulps by which boxes are widened to cover rounding, so that no ray slips between two (Ize 2013).
pub const SLACK: u32 = 8;

#[derive(Clone, Copy, Default)]
enum Axis {
    #[default]
    X,
    Y,
    Z,
}

/// A ray as the box and triangle tests need it, in the space of the tree that it is in.
#[derive(Clone, Copy, Default)]
pub struct PreparedRay {
    origin: Vec3A,
    inverse: Vec3A,
    /// The shear that lays the ray along its longest axis.
    shear: Vec3A,
    /// For each axis, whether the ray meets a box's high plane first.
    descends: [bool; 4],
    /// The three axes, with the direction's longest one last.
    axes: [Axis; 4],
}

/// Where a ray meets the planes of a leaf's triangles.
#[derive(Clone, Copy, Default)]
pub struct LeafHits {
    pub distance: Eight<f32>,
    pub u: Eight<f32>,
    pub v: Eight<f32>,
}

impl PreparedRay {
    #[inline(always)]
    pub fn new(origin: Vec3A, direction: Vec3A) -> Self {
        // No component may be zero, or a box's plane through the origin would give NaN.
        let size = direction.abs().max(Vec3A::splat(1e-20));
        let inverse = size.copysign(direction).recip();
        static SIGNS: [[bool; 4]; 8] = {
            let mut signs = [[false; 4]; 8];
            let mut bits = 0;
            while bits < 8 {
                signs[bits] = [bits & 1 > 0, bits & 2 > 0, bits & 4 > 0, false];
                bits += 1;
            }
            signs
        };

        // For a NaN, which equals nothing, Z counts as the longest.
        use Axis::*;
        static AXES: [[Axis; 4]; 3] = [[Y, Z, X, X], [Z, X, Y, X], [X, Y, Z, X]];
        let is_longest = size.cmpge(size.yzx().max(size.zxy()));
        let longest = (is_longest.bitmask() | 0b100).trailing_zeros() as usize;
        let axes = AXES[longest];
        let components = direction.to_array();
        let shear = Vec3A::new(-components[axes[0] as usize], -components[axes[1] as usize], 1.0);

        let descends = SIGNS[direction.is_negative_bitmask() as usize % 8];
        Self { origin, inverse, shear: shear * inverse.to_array()[longest], descends, axes }
    }

    /// The slab test: the bits of the distance at which the ray enters each box, and whether that is within `range`.
    ///
    /// Floats that are not negative are ordered as their bits are, and integers compare faster.
    #[inline(always)]
    pub fn boxes<S: Simd>(&self, simd: S, node: &Node, [near, far]: [f32; 2]) -> (u32x8<S>, mask32x8<S>) {
        let mut enter: i32x8<S> = f32x8::splat(simd, near).bitcast();
        let mut leave: i32x8<S> = f32x8::splat(simd, far).bitcast();
        for axis in 0..3 {
            let planes = &node.planes[axis];
            let origin = self.origin.as_ref()[axis];
            let inverse = self.inverse.as_ref()[axis];
            let first = (planes[usize::from(self.descends[axis])].load(simd) - origin) * inverse;
            let second = (planes[usize::from(!self.descends[axis])].load(simd) - origin) * inverse;
            enter = enter.max(first.bitcast::<i32x8<S>>());
            leave = leave.min(second.bitcast::<i32x8<S>>());
        }
        // An absent child is entered at infinity, and left at minus that.
        (enter.bitcast(), (enter - SLACK as i32).simd_lt(leave))
    }

    /// The watertight test of Woop, Benthin and Wald (2013). Gives the triangles that the ray's line passes through.
    #[inline(always)]
    pub fn triangles<S: Simd>(&self, simd: S, leaf: &Leaf, hits: &mut LeafHits) -> mask32x8<S> {
        // Look along the ray, which is then the origin of the XY plane.
        let [ax, ay, az] = self.sheared(simd, leaf, 0);
        let [bx, by, bz] = self.sheared(simd, leaf, 1);
        let [cx, cy, cz] = self.sheared(simd, leaf, 2);

        // The edge functions. Not fused: the two triangles at an edge must get exactly opposite values for it.
        let w = cx * by - cy * bx;
        let u = ax * cy - ay * cx;
        let v = bx * ay - by * ax;
        let inside = w.min(u).min(v).simd_ge(0.0) | w.max(u).max(v).simd_le(0.0);

        // Scaled to sum to one, the edge functions are the barycentric coordinates.
        let inverse = f32x8::splat(simd, 1.0) / (w + u + v);
        let distance = mul_add(v, cz, mul_add(u, bz, w * az)) * self.shear.z * inverse;
        hits.distance = Eight(distance.to_array());
        hits.u = Eight((u * inverse).to_array());
        hits.v = Eight((v * inverse).to_array());

        // A tiny, distant triangle's edge functions all round to zero. But its corners then lie on one side of the ray.
        let first: i32x8<S> = ax.bitcast();
        let astride = ((first ^ bx.bitcast::<i32x8<S>>()) | (first ^ cx.bitcast::<i32x8<S>>())).simd_lt(0);
        inside & astride
    }

    /// A corner of each triangle, as seen along the ray. The third coordinate is left to be scaled later.
    #[inline(always)]
    fn sheared<S: Simd>(&self, simd: S, leaf: &Leaf, corner: usize) -> [f32x8<S>; 3] {
        let mut moved = [f32x8::splat(simd, 0.0); 3];
        for (moved, axis) in moved.iter_mut().zip(self.axes) {
            *moved = leaf.coordinates[axis as usize][corner].load(simd) - self.origin.as_ref()[axis as usize];
        }
        let [x, y, z] = moved;
        [mul_add(z, f32x8::splat(simd, self.shear.x), x), mul_add(z, f32x8::splat(simd, self.shear.y), y), z]
    }
}
