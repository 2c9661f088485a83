//! Builds a binary tree with the `bvh` crate, and collapses it into a wide one.

use bvh::aabb::{Aabb, Bounded};
use bvh::bounding_hierarchy::{BHShape, BoundingHierarchy};
use bvh::bvh::{Bvh, BvhNode};

use super::{Child, Node};
use crate::geometry::Bounds;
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
struct Subtree {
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

/// Adds a tree over finite `boxes` with up to `leaf_size` in a leaf, and returns its root unless it is empty.
/// Its leaves are the children from `first_leaf` on.
pub(super) fn add_tree(
    nodes: &mut Vec<Node>,
    boxes: &[Bounds],
    leaf_size: usize,
    first_leaf: Child,
) -> (Option<Child>, Leaves) {
    let bounds = boxes.iter().fold(Bounds::default(), |all, one| all.with(*one));
    // Floors and walls get a leaf at the root. Deeper down they would swell every box on the way to them.
    let mut giants: Vec<_> =
        (0..boxes.len()).filter(|&i| boxes.len() <= leaf_size || area(boxes[i]) > area(bounds) / 32.0).collect();
    giants.sort_by(|&a, &b| area(boxes[b]).total_cmp(&area(boxes[a])));
    giants.truncate(leaf_size);
    let others: Vec<_> = (0..boxes.len() as u32).filter(|&i| !giants.contains(&(i as usize))).collect();

    // The crate panics on boxes without area and on areas that overflow, so it gets scaled and padded ones.
    let scale = 1e6 / bounds.magnitude().max(1e-30);
    let shape = |&index: &u32| {
        let Bounds { low, high } = boxes[index as usize];
        let padding = low.abs().max(high.abs()) * scale * 1e-6 + 1e-6;
        Shape(Aabb::with_bounds((low * scale - padding).to_array().into(), (high * scale + padding).to_array().into()))
    };
    let binary = Bvh::build_par(&mut others.iter().map(shape).collect::<Vec<_>>()).nodes;
    let whole = Subtree { root: 0, primitives: others.len(), area: 0.0 };
    let mut builder = Builder { binary, others, boxes, leaf_size, first_leaf, nodes, leaves: Leaves::default() };
    builder.leaves.primitives.extend(giants.iter().map(|&index| index as u32));
    let giants = (!giants.is_empty()).then(|| builder.close_leaf());
    let root = if whole.primitives == 0 { giants } else { Some(builder.node(whole, giants)) };
    (root.map(|root| root.0), builder.leaves)
}

fn area(bounds: Bounds) -> f32 {
    let size = bounds.size();
    size.x * size.y + size.y * size.z + size.z * size.x
}

struct Builder<'a> {
    binary: Vec<BvhNode<f32, 3>>,
    /// The primitive that each of the binary tree's shapes stands for.
    others: Vec<u32>,
    boxes: &'a [Bounds],
    leaf_size: usize,
    first_leaf: Child,
    nodes: &'a mut Vec<Node>,
    leaves: Leaves,
}

impl Builder<'_> {
    /// Adds a node for `subtree` and perhaps one `extra` child. Returns its reference and bounds.
    fn node(&mut self, subtree: Subtree, extra: Option<(Child, Bounds)>) -> (Child, Bounds) {
        let mut parts = vec![subtree];
        // Opens the largest part until the node is full. A leaf costs the same however full it is, so none is split.
        while parts.len() + usize::from(extra.is_some()) < LANES {
            let open = (0..parts.len()).filter(|&part| parts[part].primitives > self.leaf_size);
            let Some(largest) = open.max_by(|&a, &b| parts[a].area.total_cmp(&parts[b].area)) else { break };
            let halves = self.halves(parts.swap_remove(largest));
            parts.extend(halves);
        }
        let empty = [Row([f32::INFINITY; LANES]), Row([f32::NEG_INFINITY; LANES])];
        let mut node = Node { planes: [empty; 3], children: [0; LANES] };
        let mut all = Bounds::default();
        let children = parts.into_iter().map(|part| match part.primitives > self.leaf_size {
            true => self.node(part, None),
            false => self.leaf(part),
        });
        for (lane, (child, bounds)) in children.chain(extra).enumerate() {
            node.children[lane] = child;
            all = all.with(bounds);
            for (axis, [low, high]) in node.planes.iter_mut().enumerate() {
                low.0[lane] = bounds.low[axis];
                high.0[lane] = bounds.high[axis];
            }
        }
        self.nodes.push(node);
        (self.nodes.len() as u32 - 1, all)
    }

    fn halves(&self, subtree: Subtree) -> [Subtree; 2] {
        let node = &self.binary[subtree.root];
        let left = node.child_l();
        let right = node.child_r();
        let on_left = (right - left).div_ceil(2);
        [
            Subtree { root: left, primitives: on_left, area: node.child_l_aabb().surface_area() },
            Subtree { root: right, primitives: subtree.primitives - on_left, area: node.child_r_aabb().surface_area() },
        ]
    }

    fn leaf(&mut self, subtree: Subtree) -> (Child, Bounds) {
        let shapes = self.binary[subtree.root..][..2 * subtree.primitives - 1].iter().filter_map(BvhNode::shape_index);
        self.leaves.primitives.extend(shapes.map(|shape| self.others[shape]));
        self.close_leaf()
    }

    fn close_leaf(&mut self) -> (Child, Bounds) {
        let leaf = self.leaves.len();
        self.leaves.ends.push(self.leaves.primitives.len());
        let boxes = self.leaves.get(leaf).iter().map(|&primitive| self.boxes[primitive as usize]);
        (self.first_leaf + leaf as u32, boxes.fold(Bounds::default(), Bounds::with))
    }
}
