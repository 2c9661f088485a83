//! A binary tree, which the `bvh` crate builds.

use bvh::aabb::{Aabb, Bounded};
use bvh::bounding_hierarchy::{BHShape, BoundingHierarchy};
use bvh::bvh::{Bvh, BvhNode};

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
    /// The tree's nodes, depth first.
    nodes: Vec<BvhNode<f32, 3>>,
    /// The primitives, in the order of their leaves.
    primitives: Vec<u32>,
}

/// A run of a tree's primitives.
#[derive(Clone, Copy)]
pub struct Branch {
    /// The node over the primitives, unless they are to be halved by count.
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
    /// Builds a tree over the `chosen` ones of `boxes`, which lie within `bounds`.
    pub fn new(boxes: &[Bounds], chosen: Vec<u32>, bounds: Bounds) -> Self {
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
        Self { nodes, primitives }
    }

    /// The branch of all primitives, unless there are none.
    pub fn whole(&self) -> Option<Branch> {
        (!self.primitives.is_empty()).then_some(Branch {
            root: Some(0),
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

        // A binary tree over n primitives has 2n - 1 nodes.
        let node = &self.nodes[root];
        let middle = branch.start + (node.child_r() - node.child_l()).div_ceil(2);
        [
            Branch { root: Some(node.child_l()), end: middle, size: node.child_l_aabb().surface_area(), ..branch },
            Branch { root: Some(node.child_r()), start: middle, size: node.child_r_aabb().surface_area(), ..branch },
        ]
    }
}
