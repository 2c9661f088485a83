//! A binary tree over boxes, by the surface area heuristic.
//!
//! The `bvh` crate builds a tree down to single primitives, which is what a tree over instances needs. Triangles lie
//! eight to a leaf, and [`split`](super::split) stops there, which takes a fraction of the time and fills the leaves.

use bvh::aabb::{Aabb, Bounded};
use bvh::bounding_hierarchy::{BHShape, BoundingHierarchy};
use bvh::bvh::{Bvh, BvhNode};

use super::split::{Fork, split_into_leaves};
use crate::geometry::bounds::Bounds;

/// A primitive's box as the crate sees it.
struct Shape(Aabb<f32, 3>);

impl Bounded<f32, 3> for Shape {
    fn aabb(&self) -> Aabb<f32, 3> {
        self.0
    }
}

impl BHShape<f32, 3> for Shape {
    fn set_bh_node_index(&mut self, _: usize) {}

    fn bh_node_index(&self) -> usize {
        0
    }
}

pub struct BinaryTree {
    /// The tree's inner nodes. The root is the first.
    forks: Vec<Fork>,
    /// The primitives, in the order of their leaves.
    primitives: Vec<u32>,
}

/// A run of a tree's primitives.
#[derive(Clone, Copy)]
pub struct Branch {
    /// The fork over the primitives, unless they are to be halved by count.
    root: Option<usize>,
    start: usize,
    end: usize,
    /// The branch's surface area, or without a root its count of primitives.
    pub size: f32,
}

impl Branch {
    pub fn len(self) -> usize {
        self.end - self.start
    }

    /// This branch's primitives without their tree.
    pub fn flattened(self) -> Self {
        Self { root: None, size: self.len() as f32, ..self }
    }
}

impl BinaryTree {
    /// Builds a tree over the `chosen` ones of `boxes`, which lie within `bounds`, for leaves of this `capacity`.
    pub fn new(boxes: &[Bounds], chosen: Vec<u32>, bounds: Bounds, capacity: usize) -> Self {
        if capacity == 1 {
            return Self::down_to_single(boxes, &chosen, bounds);
        }
        let (forks, primitives) = split_into_leaves(boxes, chosen, bounds);
        Self { forks, primitives }
    }

    fn down_to_single(boxes: &[Bounds], chosen: &[u32], bounds: Bounds) -> Self {
        // The crate panics on boxes without area and on areas that overflow, so it gets scaled and padded ones.
        let scale = 1e6 / bounds.magnitude().max(1e-30);
        let shape = |&index: &u32| {
            let Bounds { low, high } = boxes[index as usize];
            let padding = low.abs().max(high.abs()) * scale * 1e-6 + 1e-6;
            let [low, high] = [low * scale - padding, high * scale + padding].map(|corner| corner.to_array().into());
            Shape(Aabb::with_bounds(low, high))
        };
        let nodes = Bvh::build_par(&mut chosen.iter().map(shape).collect::<Vec<_>>()).nodes;
        let primitives = nodes.iter().filter_map(BvhNode::shape_index).map(|shape| chosen[shape]).collect();

        // The crate's nodes lie depth first, and a tree over n primitives has 2n - 1 of them.
        let fork = |(index, node): (usize, &BvhNode<f32, 3>)| match node {
            BvhNode::Leaf { .. } => Fork::default(),
            BvhNode::Node { child_l_aabb, child_r_aabb, .. } => Fork {
                first_count: (node.child_r() - node.child_l()).div_ceil(2) as u32,
                steps: [node.child_l(), node.child_r()].map(|child| (child - index) as u32),
                areas: [child_l_aabb, child_r_aabb].map(Aabb::surface_area),
            },
        };
        Self { forks: nodes.iter().enumerate().map(fork).collect(), primitives }
    }

    /// The branch of all primitives, unless there are none.
    pub fn whole(&self) -> Option<Branch> {
        (!self.primitives.is_empty()).then_some(Branch {
            root: (!self.forks.is_empty()).then_some(0),
            start: 0,
            end: self.primitives.len(),
            size: 0.0,
        })
    }

    pub fn primitives(&self, branch: Branch) -> &[u32] {
        &self.primitives[branch.start..branch.end]
    }

    pub fn halves(&self, branch: Branch) -> [Branch; 2] {
        let Some(root) = branch.root else {
            let middle = branch.start.midpoint(branch.end);
            return [Branch { end: middle, ..branch }, Branch { start: middle, ..branch }].map(Branch::flattened);
        };

        let Fork { first_count, steps, areas } = self.forks[root];
        let middle = branch.start + first_count as usize;
        let [first, second] = steps.map(|step| (step > 0).then_some(root + step as usize));
        [
            Branch { root: first, end: middle, size: areas[0], ..branch },
            Branch { root: second, start: middle, size: areas[1], ..branch },
        ]
    }
}
