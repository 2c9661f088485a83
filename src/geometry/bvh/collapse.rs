//! Builds a binary tree with the `bvh` crate, and collapses it into a wide one.

use bvh::aabb::{Aabb, Bounded};
use bvh::bounding_hierarchy::{BHShape, BoundingHierarchy};
use bvh::bvh::{Bvh, BvhNode};

use super::tree::{Child, ChildKind, Node};
use crate::geometry::bounds::Bounds;
use crate::simd::{LANES, Row};

/// A primitive's box as the `bvh` crate sees it.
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

/// A subtree of the binary tree. Its nodes lie together, from `root` on.
#[derive(Clone, Copy)]
struct Branch {
    root: usize,
    primitives: usize,
    area: f32,
}

/// The primitives of each leaf.
#[derive(Default)]
pub struct Leaves {
    primitives: Vec<u32>,
    ends: Vec<usize>,
}

impl Leaves {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, leaf: usize) -> &[u32] {
        &self.primitives[leaf.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[leaf]]
    }
}

/// A finished part of the wide tree.
#[derive(Clone, Copy)]
pub struct Subtree {
    pub root: Child,
    pub bounds: Bounds,
}

/// What a tree's leaves are.
#[derive(Clone, Copy)]
pub struct LeafKind {
    /// The others follow it in its list.
    pub first: Child,
    /// The most primitives in one.
    pub capacity: usize,
}

/// Adds a tree over finite `boxes`, unless there are none.
pub fn add_tree(nodes: &mut Vec<Node>, boxes: &[Bounds], leaf_kind: LeafKind) -> (Option<Subtree>, Leaves) {
    let bounds = boxes.iter().copied().fold(Bounds::default(), Bounds::with);
    let giants = find_giants(boxes, bounds, leaf_kind.capacity);
    let others: Vec<_> = (0..boxes.len() as u32).filter(|index| !giants.contains(index)).collect();

    // The crate panics on boxes without area and on areas that overflow, so it gets scaled and padded ones.
    let scale = 1e6 / bounds.magnitude().max(1e-30);
    let shape = |&index: &u32| {
        let Bounds { low, high } = boxes[index as usize];
        let padding = low.abs().max(high.abs()) * scale * 1e-6 + 1e-6;
        Shape(Aabb::with_bounds((low * scale - padding).to_array().into(), (high * scale + padding).to_array().into()))
    };
    let binary = Bvh::build_par(&mut others.iter().map(shape).collect::<Vec<_>>()).nodes;

    let whole = Branch { root: 0, primitives: others.len(), area: 0.0 };
    let mut builder = Builder { binary, others, boxes, leaf_kind, nodes, leaves: Leaves::default() };
    builder.leaves.primitives.extend(&giants);
    let giants = (!giants.is_empty()).then(|| builder.close_leaf());
    let tree = if whole.primitives == 0 { giants } else { Some(builder.node(whole, giants)) };
    (tree, builder.leaves)
}

/// Floors and walls get a leaf at the root. Deeper down they would swell every box on the way to them.
fn find_giants(boxes: &[Bounds], bounds: Bounds, capacity: usize) -> Vec<u32> {
    const GIANT_SHARE: f32 = 1.0 / 32.0;
    let area = |index: u32| boxes[index as usize].half_area();
    let is_giant = |&index: &u32| boxes.len() <= capacity || area(index) > bounds.half_area() * GIANT_SHARE;
    let mut giants: Vec<_> = (0..boxes.len() as u32).filter(is_giant).collect();
    giants.sort_by(|&a, &b| area(b).total_cmp(&area(a)));
    giants.truncate(capacity);
    giants
}

struct Builder<'a> {
    binary: Vec<BvhNode<f32, 3>>,
    /// The primitive that each of the binary tree's shapes stands for.
    others: Vec<u32>,
    boxes: &'a [Bounds],
    leaf_kind: LeafKind,
    nodes: &'a mut Vec<Node>,
    leaves: Leaves,
}

impl Builder<'_> {
    /// Adds a node for `branch`, and perhaps one `extra` child.
    fn node(&mut self, branch: Branch, extra: Option<Subtree>) -> Subtree {
        // Open the largest part until the node is full. A leaf costs the same however full it is, so none is split.
        let capacity = self.leaf_kind.capacity;
        let mut parts = vec![branch];
        while parts.len() + usize::from(extra.is_some()) < LANES {
            let open = (0..parts.len()).filter(|&part| parts[part].primitives > capacity);
            let Some(largest) = open.max_by(|&a, &b| parts[a].area.total_cmp(&parts[b].area)) else { break };
            let halves = self.halves(parts.swap_remove(largest));
            parts.extend(halves);
        }

        // Each part becomes a child.
        let crossed = [Row([f32::INFINITY; LANES]), Row([f32::NEG_INFINITY; LANES])];
        let mut node = Node { planes: [crossed; 3], children: [Child::ABSENT.0; LANES] };
        let mut bounds = Bounds::default();
        let child = |part: Branch| if part.primitives > capacity { self.node(part, None) } else { self.leaf(part) };
        for (lane, child) in parts.into_iter().map(child).chain(extra).enumerate() {
            node.children[lane] = child.root.0;
            for (axis, [low, high]) in node.planes.iter_mut().enumerate() {
                low.0[lane] = child.bounds.low[axis];
                high.0[lane] = child.bounds.high[axis];
            }
            bounds = bounds.with(child.bounds);
        }
        self.nodes.push(node);
        Subtree { root: Child::new(ChildKind::Node, self.nodes.len() - 1), bounds }
    }

    fn halves(&self, branch: Branch) -> [Branch; 2] {
        let node = &self.binary[branch.root];
        let left = node.child_l();
        let right = node.child_r();
        // A binary tree over n primitives has 2n - 1 nodes.
        let on_left = (right - left).div_ceil(2);
        [
            Branch { root: left, primitives: on_left, area: node.child_l_aabb().surface_area() },
            Branch { root: right, primitives: branch.primitives - on_left, area: node.child_r_aabb().surface_area() },
        ]
    }

    fn leaf(&mut self, branch: Branch) -> Subtree {
        let shapes = self.binary[branch.root..][..2 * branch.primitives - 1].iter().filter_map(BvhNode::shape_index);
        self.leaves.primitives.extend(shapes.map(|shape| self.others[shape]));
        self.close_leaf()
    }

    fn close_leaf(&mut self) -> Subtree {
        let leaf = self.leaves.len();
        self.leaves.ends.push(self.leaves.primitives.len());
        let boxes = self.leaves.get(leaf).iter().map(|&primitive| self.boxes[primitive as usize]);
        Subtree {
            root: Child(self.leaf_kind.first.0 + leaf as u32),
            bounds: boxes.fold(Bounds::default(), Bounds::with),
        }
    }
}
