//! Collapses a binary tree into a wide one.

use super::binary::{BinaryTree, Branch};
use super::tree::{Child, ChildKind, MOST_DEPTH, Node};
use crate::geometry::bounds::Bounds;
use crate::simd::eight::{Eight, WIDTH};

/// The depth from which branches are cut into equal parts. Nine more levels of those hold any number of primitives.
const DEEP: usize = MOST_DEPTH - 9;

/// The primitives of each leaf.
#[derive(Default)]
pub struct Leaves {
    primitives: Vec<u32>,
    ends: Vec<u32>,
}

impl Leaves {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, leaf: usize) -> &[u32] {
        let start = leaf.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.primitives[start as usize..self.ends[leaf] as usize]
    }
}

/// A finished part of the wide tree.
#[derive(Clone, Copy)]
pub struct Subtree {
    pub root: Child,
    pub bounds: Bounds,
}

/// The kind of leaf that a tree has: triangles, or an instance.
#[derive(Clone, Copy)]
pub struct LeafKind {
    /// The first leaf. The others follow it in its list.
    pub first: Child,
    /// The most primitives in one leaf.
    pub capacity: usize,
}

/// Adds a tree over finite `boxes`, unless there are none.
pub fn add_tree(nodes: &mut Vec<Node>, boxes: &[Bounds], leaf_kind: LeafKind) -> (Option<Subtree>, Leaves) {
    let bounds = boxes.iter().copied().fold(Bounds::default(), Bounds::with);
    let giants = find_giants(boxes, bounds, leaf_kind.capacity);
    let others: Vec<_> = (0..boxes.len() as u32).filter(|index| !giants.contains(index)).collect();
    let binary = BinaryTree::new(boxes, others, bounds, leaf_kind.capacity);

    let mut builder = Builder { binary: &binary, boxes, leaf_kind, nodes, leaves: Leaves::default() };
    let giants = (!giants.is_empty()).then(|| builder.leaf(&giants));
    let tree = binary.whole().map(|whole| builder.node(whole, giants, 1)).or(giants);
    (tree, builder.leaves)
}

/// Finds floors and walls, which get a leaf at the root. Deeper down they would swell every box above them.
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
    binary: &'a BinaryTree,
    boxes: &'a [Bounds],
    leaf_kind: LeafKind,
    nodes: &'a mut Vec<Node>,
    leaves: Leaves,
}

impl Builder<'_> {
    /// Adds a node for `branch`, and perhaps one `extra` child.
    fn node(&mut self, branch: Branch, extra: Option<Subtree>, depth: usize) -> Subtree {
        // Open the largest part until the node is full. A leaf costs the same however full it is, so none is split.
        let capacity = self.leaf_kind.capacity;
        let mut parts = vec![if depth < DEEP { branch } else { branch.flattened() }];
        while parts.len() + usize::from(extra.is_some()) < WIDTH {
            let open = (0..parts.len()).filter(|&part| parts[part].len() > capacity);
            let Some(largest) = open.max_by(|&a, &b| parts[a].size.total_cmp(&parts[b].size)) else { break };
            let halves = self.binary.halves(parts.swap_remove(largest));
            parts.extend(halves);
        }

        // Each part becomes a child.
        let crossed = [Eight([f32::INFINITY; WIDTH]), Eight([f32::NEG_INFINITY; WIDTH])];
        let mut node = Node { planes: [crossed; 3], children: Eight([Child::ABSENT.0; WIDTH]) };
        let mut bounds = Bounds::default();
        let child = |part: Branch| match part.len() > capacity {
            true => self.node(part, None, depth + 1),
            false => self.leaf(self.binary.primitives(part)),
        };
        for (lane, child) in parts.into_iter().map(child).chain(extra).enumerate() {
            node.children.0[lane] = child.root.0;
            for (axis, [low, high]) in node.planes.iter_mut().enumerate() {
                low.0[lane] = child.bounds.low[axis];
                high.0[lane] = child.bounds.high[axis];
            }
            bounds = bounds.with(child.bounds);
        }
        self.nodes.push(node);
        Subtree { root: Child::new(ChildKind::Node, self.nodes.len() - 1), bounds }
    }

    fn leaf(&mut self, primitives: &[u32]) -> Subtree {
        let root = Child(self.leaf_kind.first.0 + self.leaves.len() as u32);
        self.leaves.primitives.extend(primitives);
        self.leaves.ends.push(self.leaves.primitives.len() as u32);

        let boxes = primitives.iter().map(|&primitive| self.boxes[primitive as usize]);
        Subtree { root, bounds: boxes.fold(Bounds::default(), Bounds::with) }
    }
}
