//! A tree with sixteen children to a node, and the walk through it.

use glam::Vec3;

use super::Ray;
use crate::geometry::Bounds;
use crate::simd::{Float, LANES, Real, Row, Simd};

/// Marks a child as a leaf.
pub const LEAF: u32 = 1 << 31;

#[derive(Default)]
pub struct Tree {
    /// The root is the last.
    pub nodes: Vec<Node>,
    pub bounds: Bounds,
    pub stack_size: usize,
}

pub struct Node {
    /// For each axis, the children's low and high planes. An absent child's are crossed, so no ray meets it.
    pub planes: [[Row; 2]; 3],
    pub children: [u32; LANES],
}

/// A child that waits its turn, below the bits of its distance, so that entries sort as integers.
pub type Entry = u64;

impl Tree {
    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    /// Calls `leaf` with each leaf that the ray meets, nearest first if `ORDERED`, and with the ray's length.
    /// It returns the new length, or a negative one to stop.
    #[inline(always)]
    pub fn walk<S: Simd, const ORDERED: bool>(
        &self,
        _: S,
        ray: &Ray,
        stack: &mut [Entry],
        mut leaf: impl FnMut(usize, f32) -> f32,
    ) -> f32 {
        let (mut far, mut height) = (ray.far, 0);
        let Some(mut current) = (self.nodes.len() as u32).checked_sub(1) else { return far };
        let direction = glam::Vec3A::from(ray.direction);
        let inverse = Vec3::from(direction.abs().max(glam::Vec3A::splat(1e-20)).copysign(direction).recip());
        let entry_side = [inverse.x < 0.0, inverse.y < 0.0, inverse.z < 0.0].map(usize::from);
        loop {
            if current & LEAF != 0 {
                far = leaf((current ^ LEAF) as usize, far);
                if !ORDERED && far < 0.0 {
                    return far;
                }
            } else {
                let node = &self.nodes[current as usize];
                let (mut enter, mut leave) = (Float::<S>::from(ray.near), Float::<S>::from(far));
                for axis in 0..3 {
                    let (planes, side) = (&node.planes[axis], entry_side[axis]);
                    enter = ((Float::from(&planes[side]) - ray.origin[axis]) * inverse[axis]).max(enter);
                    leave = ((Float::from(&planes[side ^ 1]) - ray.origin[axis]) * inverse[axis]).min(leave);
                }
                // The slack covers rounding, so that no ray slips between two boxes (Ize 2013).
                let met = enter.at_most(leave * SLACK);
                if met.bits().count_ones() == 1 {
                    current = node.children[met.bits().trailing_zeros() as usize % LANES];
                    continue;
                }
                let (distances, floor) = (enter.bits().to_array(), height);
                for lane in met.lanes() {
                    let (entry, mut at) = (u64::from(distances[lane]) << 32 | u64::from(node.children[lane]), height);
                    while ORDERED && at > floor && stack[at - 1] < entry {
                        stack[at] = stack[at - 1];
                        at -= 1;
                    }
                    stack[at] = entry;
                    height += 1;
                }
            }
            loop {
                if height == 0 {
                    return far;
                }
                height -= 1;
                current = stack[height] as u32;
                if !ORDERED || f32::from_bits((stack[height] >> 32) as u32) <= far * SLACK {
                    break;
                }
            }
        }
    }
}

const SLACK: f32 = 1.0 + 4.0 * f32::EPSILON;
