//! Walks many rays through the trees in turns.
//!
//! One ray's steps depend on each other, and whether the next is a node or a leaf is a coin toss, so a processor that
//! follows one ray mostly waits. Here each ray under way takes one step in each round, and steps of a kind run
//! together. Those loops have no branch to guess, and their cache misses overlap.

use std::ops::ControlFlow;

use super::intersect::LeafHits;
use super::traversal::{RayQuery, Traversal};
use super::tree::{Bvh, Child, ChildKind};
use crate::geometry::ray::Hit;
use crate::simd::{LANES, Simd};

/// The rays that are under way at once.
const SLOTS: usize = 64;

/// What a hit means for its ray.
enum Response {
    /// Look only for nearer hits.
    Shorten,
    Continue,
    Stop,
}

/// One thread's means to trace rays.
pub struct Tracer<'a> {
    bvh: &'a Bvh,
    traversals: Box<[Traversal; SLOTS]>,
    leaf_hits: Box<[LeafHits; SLOTS]>,
}

impl<'a> Tracer<'a> {
    pub fn new(bvh: &'a Bvh) -> Self {
        let traversals = Box::new(std::array::from_fn(|_| Traversal::new()));
        Self { bvh, traversals, leaf_hits: Box::new([LeafHits::ZERO; SLOTS]) }
    }

    /// Leaves the closest hit of each ray that has one at its index in `hits`.
    #[inline(always)]
    pub fn closest_hits<S: Simd>(&mut self, simd: S, rays: impl Iterator<Item = RayQuery>, hits: &mut [Option<Hit>]) {
        self.trace::<S, true>(simd, rays, |index, hit| {
            hits[index] = Some(hit);
            Response::Shorten
        });
    }

    /// Shows `on_hit` each ray's index and hits, in no order, until it breaks off for that ray.
    #[inline(always)]
    pub fn all_hits<S: Simd>(
        &mut self,
        simd: S,
        rays: impl Iterator<Item = RayQuery>,
        mut on_hit: impl FnMut(usize, Hit) -> ControlFlow<()>,
    ) {
        self.trace::<S, false>(simd, rays, |index, hit| match on_hit(index, hit) {
            ControlFlow::Continue(()) => Response::Continue,
            ControlFlow::Break(()) => Response::Stop,
        });
    }

    /// Visiting the nearest child first pays only if the rays get shorter.
    #[inline(always)]
    fn trace<S: Simd, const NEAREST_FIRST: bool>(
        &mut self,
        simd: S,
        rays: impl Iterator<Item = RayQuery>,
        mut respond: impl FnMut(usize, Hit) -> Response,
    ) {
        let Self { bvh, traversals, leaf_hits } = self;
        let Some((&root, other_roots)) = bvh.roots.split_first() else { return };
        let mut rays = rays.enumerate();

        // Each slot is idle, or waits to visit a child of some kind, or has stepped and needs its next child.
        let mut idle = Queue::<Slot>::new();
        let mut waiting = Waiting::default();
        let mut stepped = Queue::<Slot>::new();
        let mut struck = Queue::<StruckLeaf>::new();
        (0..SLOTS).for_each(|slot| idle.push(Slot(slot as u8)));
        loop {
            // Start new rays in the idle slots.
            for (slot, (index, query)) in idle.drain().zip(&mut rays) {
                let traversal = &mut traversals[slot.index()];
                traversal.start(index, query);
                other_roots.iter().for_each(|&root| traversal.stack.push(root));
                waiting.push(slot, root);
            }

            // Take one step for each ray, a kind at a time.
            for (slot, instance) in waiting.drain(ChildKind::Instance) {
                traversals[slot.index()].visit_instance(&bvh.instances[instance as usize]);
                stepped.push(slot);
            }
            for (slot, node) in waiting.drain(ChildKind::Node) {
                traversals[slot.index()].visit_node(simd, &bvh.nodes[node as usize]);
                stepped.push(slot);
            }
            for (slot, leaf) in waiting.drain(ChildKind::Leaf) {
                let hits = &mut leaf_hits[struck.length % SLOTS];
                let lanes = traversals[slot.index()].visit_leaf(simd, &bvh.leaves[leaf as usize], hits).bits() as u16;
                struck.push_if(lanes != 0, StruckLeaf { slot, lanes, leaf });
                stepped.push(slot);
            }

            // Report the hits. Few leaves have any, so this is a loop of its own.
            for (StruckLeaf { slot, mut lanes, leaf }, hits) in struck.drain().zip(&**leaf_hits) {
                let traversal = &mut traversals[slot.index()];
                while lanes != 0 {
                    let lane = lanes.trailing_zeros() as usize % LANES;
                    lanes &= lanes - 1;
                    let Some(hit) = traversal.hit(&bvh.leaves[leaf as usize], hits, lane) else { continue };
                    match respond(traversal.index, hit) {
                        Response::Shorten => traversal.shorten(hit.distance),
                        Response::Continue => {}
                        Response::Stop => {
                            traversal.stop();
                            break;
                        }
                    }
                }
            }

            // Find each ray's next child, or free its slot.
            if stepped.length == 0 {
                return;
            }
            for slot in stepped.drain() {
                waiting.push(slot, traversals[slot.index()].next::<S, NEAREST_FIRST>(simd));
            }
            for (slot, _) in waiting.drain(ChildKind::Absent) {
                if traversals[slot.index()].backtrack() { &mut stepped } else { &mut idle }.push(slot);
            }
        }
    }
}

/// One of the rays under way.
#[derive(Clone, Copy, Default)]
struct Slot(u8);

impl Slot {
    /// The remainder spares a bounds check.
    #[inline(always)]
    fn index(self) -> usize {
        usize::from(self.0) % SLOTS
    }
}

/// A leaf, with a bit for each triangle that a ray has hit in it.
#[derive(Clone, Copy, Default)]
struct StruckLeaf {
    slot: Slot,
    lanes: u16,
    leaf: u32,
}

/// At most one item for each slot.
struct Queue<T> {
    items: [T; SLOTS],
    length: usize,
}

impl<T: Copy + Default> Queue<T> {
    #[inline(always)]
    fn new() -> Self {
        Self { items: [T::default(); SLOTS], length: 0 }
    }

    #[inline(always)]
    fn push(&mut self, item: T) {
        self.push_if(true, item);
    }

    /// Without a branch.
    #[inline(always)]
    fn push_if(&mut self, condition: bool, item: T) {
        self.items[self.length % SLOTS] = item;
        self.length += usize::from(condition);
    }

    #[inline(always)]
    fn drain(&mut self) -> impl Iterator<Item = T> {
        self.items[..std::mem::take(&mut self.length)].iter().copied()
    }
}

/// For each [`ChildKind`], the slots that wait to visit a child of that kind, with its index.
struct Waiting([Queue<(Slot, u32)>; 4]);

impl Default for Waiting {
    fn default() -> Self {
        Self(std::array::from_fn(|_| Queue::new()))
    }
}

impl Waiting {
    #[inline(always)]
    fn push(&mut self, slot: Slot, child: Child) {
        self.0[child.kind()].push((slot, child.index()));
    }

    #[inline(always)]
    fn drain(&mut self, kind: ChildKind) -> impl Iterator<Item = (Slot, u32)> {
        self.0[kind as usize].drain()
    }
}
