//! The trees in memory.

use crate::simd::eight::Eight;

/// The most levels of nodes in one tree.
pub const MOST_DEPTH: usize = 25;

#[derive(Default)]
pub struct Bvh {
    pub(super) nodes: Vec<Node>,
    pub(super) leaves: Vec<Leaf>,
    pub(super) instances: Vec<Instance>,
    /// The roots of the tree in world space, of the tree over the instances and of the ivy's, as far as there are any.
    pub(super) roots: Vec<Child>,
}

pub struct Node {
    /// For each axis, the children's low and high planes. An absent child's are crossed, so no ray meets it.
    pub planes: [[Eight<f32>; 2]; 3],
    /// The bits of each [`Child`].
    pub children: Eight<u32>,
}

pub struct Leaf {
    /// For each axis, the three corners. Spare lanes are points, which no ray hits.
    pub coordinates: [[Eight<f32>; 3]; 3],
    /// Each triangle's object, which is [`Leaf::SHARED`] in the tree of a mesh that instances share.
    pub objects: Eight<u32>,
    pub triangles: Eight<u32>,
}

impl Leaf {
    /// Stands for the object of whichever instance the ray has entered.
    pub const SHARED: u32 = 0;
}

pub struct Instance {
    pub to_object: [f32; 12],
    pub object: u32,
    pub root: Child,
}

#[derive(Clone, Copy)]
pub enum ChildKind {
    Node,
    Leaf,
    Instance,
    /// No child: what a stack gives when it has nothing within the ray's reach.
    Absent,
}

/// A [`ChildKind`] in the top two bits, and an index into that kind's list.
#[derive(Clone, Copy)]
pub struct Child(pub u32);

impl Child {
    pub const ABSENT: Self = Self::new(ChildKind::Absent, 0);
    const INDEX_BITS: u32 = 30;

    pub const fn new(kind: ChildKind, index: usize) -> Self {
        Self((kind as u32) << Self::INDEX_BITS | index as u32)
    }

    #[inline(always)]
    pub fn index(self) -> u32 {
        self.0 & ((1 << Self::INDEX_BITS) - 1)
    }
}
