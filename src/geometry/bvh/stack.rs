//! The children that a ray has yet to visit.
//!
//! ```text
//!  0         16                           floor                    height
//!  ┌─────────┬──────────────────┬─────────┬────────────────────────┬╌╌╌╌╌╌╌╌╌┐
//!  │ padding │ children waiting │ padding │ children waiting       │ room    │
//!  │         │ in world space   │         │ in an instance         │         │
//!  └─────────┴──────────────────┴─────────┴────────────────────────┴╌╌╌╌╌╌╌╌╌┘
//!                                                └─ window: top 16 ┘
//! ```
//!
//! Nothing is sorted. A node's children are pushed with one vector store, and the nearest child is picked from the
//! *window* with one vector minimum. Each *frame* rests on sixteen entries that are farther than any ray reaches, so
//! the window never shows the frame below. Outside an instance there is only the first frame, and `floor` is 16.

use std::hint::select_unpredictable;

use super::tree::Child;
use crate::simd::{Float, LANES, Mask, Simd, Uint};

/// The distance of padding: as bits it is above all others, and as a float it is NaN, which is within no reach.
const PADDING: u32 = u32::MAX;

pub struct Stack {
    children: Vec<u32>,
    /// The bits of the distances to their boxes, which are not negative and so are ordered like the floats.
    distances: Vec<u32>,
    height: usize,
    /// Where the children of the top frame start.
    floor: usize,
}

impl Stack {
    pub fn new() -> Self {
        Self { children: vec![0; 4 * LANES], distances: vec![PADDING; 4 * LANES], height: LANES, floor: LANES }
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.height = LANES;
        self.floor = LANES;
    }

    /// Makes room for sixteen more.
    #[inline(always)]
    fn reserve(&mut self) {
        if self.height + LANES > self.children.len() {
            self.children.resize(2 * self.height, 0);
            self.distances.resize(2 * self.height, PADDING);
        }
    }

    /// Pushes a child whose distance is not known.
    #[inline(always)]
    pub fn push(&mut self, child: Child) {
        self.reserve();
        self.children[self.height] = child.0;
        self.distances[self.height] = 0;
        self.height += 1;
    }

    /// Pushes the lanes that are in `mask`.
    #[inline(always)]
    pub fn push_lanes<S: Simd>(&mut self, children: Uint<S>, distances: Float<S>, mask: Mask<S>) {
        self.reserve();
        children.compress(mask).store(&mut self.children[self.height..]);
        distances.bits().compress(mask).store(&mut self.distances[self.height..]);
        self.height += mask.bits().count_ones() as usize;
    }

    /// Takes the nearest child in the window, or gives [`Child::ABSENT`] if that is beyond `reach`.
    #[inline(always)]
    pub fn pop_nearest<S: Simd>(&mut self, _: S, reach: f32) -> Child {
        let start = self.height - LANES;
        let window = Uint::<S>::load(&self.distances[start..]);
        let nearest = window.smallest();
        let at = start + window.equals(nearest).bits().trailing_zeros() as usize;
        let child = Child(self.children[at]);
        let found = f32::from_bits(nearest) <= reach;

        // The top entry fills the hole. If nothing is taken, it is copied onto itself.
        let top = self.height - 1;
        let hole = select_unpredictable(found, at, top);
        self.children[hole] = self.children[top];
        self.distances[hole] = self.distances[top];
        self.height -= usize::from(found);
        select_unpredictable(found, child, Child::ABSENT)
    }

    /// Takes the top child, or gives [`Child::ABSENT`] if the frame is empty.
    #[inline(always)]
    pub fn pop(&mut self) -> Child {
        let child = Child(self.children[self.height - 1]);
        let found = self.height > self.floor;
        self.height -= usize::from(found);
        select_unpredictable(found, child, Child::ABSENT)
    }

    /// Drops a window in which nothing was within reach, if the frame has more below it. Tells whether it has.
    #[inline(always)]
    pub fn drop_window(&mut self) -> bool {
        let has_more = self.height > self.floor + LANES;
        self.height -= if has_more { LANES } else { 0 };
        has_more
    }

    /// Starts the frame of an instance.
    #[inline(always)]
    pub fn push_frame(&mut self) {
        self.reserve();
        self.distances[self.height..][..LANES].fill(PADDING);
        self.height += LANES;
        self.floor = self.height;
    }

    /// Returns to the frame of world space.
    #[inline(always)]
    pub fn pop_frame(&mut self) {
        self.height = self.floor - LANES;
        self.floor = LANES;
    }
}
