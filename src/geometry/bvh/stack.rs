//! The children that a ray has yet to visit.
//!
//! ```text
//!  0         8                            floor                    height
//!  ┌─────────┬──────────────────┬─────────┬────────────────────────┬╌╌╌╌╌╌╌╌╌┐
//!  │ padding │ children waiting │ padding │ children waiting       │ room    │
//!  │         │ in world space   │         │ in an instance         │         │
//!  └─────────┴──────────────────┴─────────┴────────────────────────┴╌╌╌╌╌╌╌╌╌┘
//!                                                 └─ window: top 8 ┘
//! ```
//!
//! Nothing is sorted. A node's children are pushed with one vector store, and the nearest child is picked from the
//! *window* with one vector minimum. Each *frame* rests on eight entries that are farther than any ray reaches, so
//! the window never shows the frame below. Outside an instance there is only the first frame, and `floor` is 8.

use std::hint::select_unpredictable;

use super::tree::{Child, MOST_DEPTH};
use crate::simd::eight::*;

/// The distance of padding, which as bits is above all others.
const PADDING: u32 = u32::MAX;

/// The height above which the top child is taken, not the nearest. The stack then grows only with the trees' depth.
const CROWDED: usize = 128;
const CAPACITY: usize = 512;
const _: () = assert!(CROWDED + 2 * (WIDTH + (WIDTH - 1) * MOST_DEPTH) + WIDTH <= CAPACITY);

#[repr(C)]
pub struct Stack {
    height: usize,
    /// The index at which the children of the top frame start.
    floor: usize,
    /// The waiting children. Every index is taken modulo the capacity, which changes none and spares the bounds checks.
    children: [u32; CAPACITY + WIDTH],
    /// The distance to each child's box, as bits.
    distances: [u32; CAPACITY + WIDTH],
}

impl Stack {
    pub fn new() -> Self {
        let children = [Child::ABSENT.0; CAPACITY + WIDTH];
        Self { children, distances: [PADDING; CAPACITY + WIDTH], height: WIDTH, floor: WIDTH }
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.height = WIDTH;
        self.floor = WIDTH;
    }

    /// Pushes a child whose distance is not known.
    #[inline(always)]
    pub fn push(&mut self, child: Child) {
        self.children[self.height % CAPACITY] = child.0;
        self.distances[self.height % CAPACITY] = 0;
        self.height += 1;
    }

    /// Pushes the lanes that are in `mask`. Their distances are needed only by [`Stack::pop_nearest`].
    #[inline(always)]
    pub fn push_lanes<S: Simd>(&mut self, children: u32x8<S>, distances: Option<u32x8<S>>, mask: mask32x8<S>) {
        let top = self.height % CAPACITY;
        children.compress(mask).store_slice(&mut self.children[top..top + WIDTH]);
        if let Some(distances) = distances {
            distances.compress(mask).store_slice(&mut self.distances[top..top + WIDTH]);
        }
        self.height += mask.to_bitmask().count_ones() as usize;
    }

    /// Takes the nearest child in the window, or gives [`Child::ABSENT`] if that is beyond the bits of `reach`.
    #[inline(always)]
    pub fn pop_nearest<S: Simd>(&mut self, simd: S, reach: u32) -> Child {
        if self.height > CROWDED {
            return self.pop();
        }

        // With its lane in the lowest bits, the least distance tells which child it belongs to.
        let start = (self.height - WIDTH) % CAPACITY;
        let window = u32x8::from_slice(simd, &self.distances[start..start + WIDTH]);
        let nearest = ((window | 7) ^ u32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7])).reduce_min();
        let at = start + (!nearest % 8) as usize;
        let found = nearest <= reach | 7;
        let child = Child(self.children[at]);

        // The top entry fills the hole. If nothing is taken, it is copied onto itself.
        let top = start + WIDTH - 1;
        let hole = select_unpredictable(found, at, top);
        self.children[hole] = self.children[top];
        self.distances[hole] = self.distances[top];
        self.height -= usize::from(found);
        select_unpredictable(found, child, Child::ABSENT)
    }

    /// Takes the top child, or gives [`Child::ABSENT`] if the frame is empty.
    #[inline(always)]
    pub fn pop(&mut self) -> Child {
        let child = Child(self.children[(self.height - 1) % CAPACITY]);
        self.height -= usize::from(self.height > self.floor);
        child
    }

    /// Drops a window in which nothing was within reach, if the frame has more below it. Tells whether it has.
    #[inline(always)]
    pub fn drop_window(&mut self) -> bool {
        let has_more = self.height > self.floor + WIDTH;
        self.height -= if has_more { WIDTH } else { 0 };
        has_more
    }

    /// Starts the frame of an instance.
    #[inline(always)]
    pub fn push_frame(&mut self) {
        let top = self.height % CAPACITY;
        self.children[top + WIDTH - 1] = Child::ABSENT.0;
        self.distances[top..top + WIDTH].fill(PADDING);
        self.height += WIDTH;
        self.floor = self.height;
    }

    /// Returns to the frame of world space.
    #[inline(always)]
    pub fn pop_frame(&mut self) {
        self.height = self.floor - WIDTH;
        self.floor = WIDTH;
    }
}
