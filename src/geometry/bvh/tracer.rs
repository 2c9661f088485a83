//! Walks many rays through the trees in turns.
//!
//! One ray's steps depend on each other, and whether the next is a node or a leaf is a coin toss, so a processor that
//! follows one ray mostly waits. Here each ray under way has a *slot*, and takes one step in each round. Steps of a
//! kind run together: those loops have no branch to guess, and their cache misses overlap.

use std::ops::ControlFlow;

use super::intersect::LeafHits;
use super::traversal::{RayQuery, Traversal};
use super::tree::{Bvh, Child, Leaf};
use crate::geometry::ray::Hit;
use crate::simd::eight::*;
use crate::simd::{dispatch, fusing, prefetch};

/// A bit for each slot.
type Slots = u64;
const SLOTS: usize = Slots::BITS as usize;

/// The size up to which a tree stays in the cache, so that prefetching its parts is only more work.
const CACHED_BYTES: usize = 1 << 19;

/// One thread's state for tracing rays.
pub struct Tracer<'a> {
    bvh: &'a Bvh,
    traversals: Vec<Traversal>,
    leaf_hits: Box<[LeafHits; SLOTS]>,
}

impl<'a> Tracer<'a> {
    pub fn new(bvh: &'a Bvh) -> Self {
        let traversals = (0..SLOTS).map(|_| Traversal::new()).collect();
        Self { bvh, traversals, leaf_hits: Box::new([LeafHits::default(); SLOTS]) }
    }

    /// Shows `counts` each ray's index and hits. After one that counts it looks only for nearer ones, so the last that
    /// counts is the closest.
    #[inline(always)]
    pub fn closest_hits<S: Simd>(
        &mut self,
        simd: S,
        rays: impl Iterator<Item = RayQuery>,
        mut counts: impl FnMut(usize, Hit) -> bool,
    ) {
        self.trace::<S, true>(
            simd,
            rays,
            #[inline(always)]
            |traversal, leaf, found, mut lanes| {
                // With its lane in the lowest bits, the least distance tells which triangle it belongs to.
                let keys = found.distance.load(simd).bitcast::<u32x8<S>>() | 7;
                let keys = keys ^ u32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]);
                while lanes != 0 {
                    let keys = mask32x8::from_bitmask(simd, lanes.into()).select(keys, u32x8::splat(simd, u32::MAX));
                    let nearest = !keys.reduce_min() as usize % WIDTH;
                    let hit = traversal.hit(leaf, found, nearest);
                    if counts(traversal.index, hit) {
                        return traversal.shorten(hit.distance);
                    }
                    lanes &= !(1 << nearest);
                }
            },
        );
    }

    /// Like [`Tracer::closest_hits`], for callers outside a render's inner loop. They all share one compiled traversal,
    /// whose hits are the same on every instruction set.
    pub fn find_closest(&mut self, rays: &[RayQuery], counts: &mut dyn FnMut(usize, Hit) -> bool) {
        fusing(|| dispatch!(simd => self.closest_hits(simd, rays.iter().copied(), counts)));
    }

    /// Shows `on_hit` each ray's index and hits, in no order, until it breaks off for that ray.
    #[inline(always)]
    pub fn all_hits<S: Simd>(
        &mut self,
        simd: S,
        rays: impl Iterator<Item = RayQuery>,
        mut on_hit: impl FnMut(usize, Hit) -> ControlFlow<()>,
    ) {
        self.trace::<S, false>(
            simd,
            rays,
            #[inline(always)]
            |traversal, leaf, found, lanes| {
                for lane in set_bits(lanes.into()) {
                    if on_hit(traversal.index, traversal.hit(leaf, found, lane)).is_break() {
                        return traversal.stop();
                    }
                }
            },
        );
    }

    /// Traces `rays`. `on_hits` gets a leaf, with a bit for each triangle that is hit in it. Visiting the nearest child
    /// first pays only if hits shorten the rays.
    #[inline(always)]
    fn trace<S: Simd, const NEAREST_FIRST: bool>(
        &mut self,
        simd: S,
        rays: impl Iterator<Item = RayQuery>,
        mut on_hits: impl FnMut(&mut Traversal, &Leaf, &LeafHits, u8),
    ) {
        let Bvh { nodes, leaves, instances, roots } = self.bvh;
        let nodes = nodes.as_slice();
        let leaves = leaves.as_slice();
        let Some(traversals) = self.traversals.first_chunk_mut::<SLOTS>() else { return };
        let Some((&root, other_roots)) = roots.split_first() else { return };
        let is_large = size_of_val(leaves) > CACHED_BYTES;
        let leaf_hits = &mut *self.leaf_hits;
        let mut rays = rays.enumerate();

        // The child that each slot is to visit next.
        let mut next = [Child::ABSENT.0; SLOTS];
        let mut hit_lanes = [0; SLOTS];
        let mut idle = Slots::MAX;
        loop {
            // Start new rays in the idle slots.
            for (slot, (index, query)) in set_bits(idle).zip(&mut rays) {
                let traversal = &mut traversals[slot];
                traversal.start(index, query);
                other_roots.iter().for_each(|&root| traversal.stack.push(root));
                next[slot] = root.0;
                idle &= idle - 1;
            }
            if idle == Slots::MAX {
                return;
            }

            // Take one step for each ray, a kind at a time.
            let [at_node, at_leaf, at_instance, at_nothing] = by_kind(simd, &next);
            let index = |slot: usize| Child(next[slot]).index() as usize;
            if is_large {
                set_bits(at_node).for_each(|slot| prefetch(&nodes[index(slot)]));
                set_bits(at_leaf).for_each(|slot| prefetch(&leaves[index(slot)]));
            }
            for slot in set_bits(at_node) {
                traversals[slot].visit_node::<S, NEAREST_FIRST>(simd, &nodes[index(slot)]);
            }
            let mut struck = 0;
            for slot in set_bits(at_leaf) {
                hit_lanes[slot] = traversals[slot].visit_leaf(simd, &leaves[index(slot)], &mut leaf_hits[slot]);
                struck |= Slots::from(hit_lanes[slot] != 0) << slot;
            }

            // Report the hits. Few leaves have any, so this is a loop of its own.
            for slot in set_bits(struck) {
                on_hits(&mut traversals[slot], &leaves[index(slot)], &leaf_hits[slot], hit_lanes[slot]);
            }

            // A ray enters an instance at its root. One that has run out of children may be done.
            for slot in set_bits(at_instance) {
                let instance = &instances[Child(next[slot]).index() as usize];
                traversals[slot].visit_instance(instance);
                next[slot] = instance.root.0;
            }
            for slot in set_bits(at_nothing & !idle) {
                idle |= Slots::from(!traversals[slot].backtrack()) << slot;
            }

            // Find each ray's next child.
            for slot in set_bits(!(at_instance | idle)) {
                next[slot] = traversals[slot].next::<S, NEAREST_FIRST>(simd).0;
            }
        }
    }
}

/// For each [`ChildKind`](super::tree::ChildKind), the slots whose child is of that kind.
#[inline(always)]
fn by_kind<S: Simd>(simd: S, children: &[u32; SLOTS]) -> [Slots; 4] {
    // The kind is in the top two bits.
    let mut high = 0;
    let mut low = 0;
    for (first, children) in (0..).step_by(WIDTH).zip(children.as_chunks().0) {
        let children: i32x8<S> = u32x8::load_array_ref(simd, children).bitcast();
        high |= children.simd_lt(0).to_bitmask() << first;
        low |= (children + children).simd_lt(0).to_bitmask() << first;
    }
    [!high & !low, !high & low, high & !low, high & low]
}
