//! Splits triangles into leaves of eight, by the surface area heuristic over bins (Wald 2007).
//!
//! A leaf costs a ray the same however full it is, so a split is charged by the leaves that each side needs.

use glam::{Vec3A, Vec4};
use rayon::prelude::*;

use crate::geometry::bounds::Bounds;
use crate::simd::eight::WIDTH;

const BINS: usize = 16;

/// The fewest triangles that are worth sharing among threads.
const LEAST_SHARED: usize = 1 << 14;

/// The most triangles that choose a split. More are represented by an even sample.
const MOST_SAMPLED: usize = 512;

/// The depth from which triangles are left to be halved by count. Only absurd meshes get there.
const MOST_DEPTH: usize = 96;

/// An inner node of a binary tree.
#[derive(Clone, Copy, Default)]
pub struct Fork {
    /// How many primitives the first child has.
    pub first_count: u32,
    /// For each child, how far on in the list its fork is, or 0 if it has none.
    pub steps: [u32; 2],
    /// The children's surface areas, in any unit.
    pub areas: [f32; 2],
}

/// A triangle's box, with its index in the last bytes.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
struct Item {
    low: [f32; 4],
    high: [f32; 3],
    index: u32,
}

#[derive(Clone, Copy)]
struct Extent {
    low: Vec3A,
    high: Vec3A,
}

impl Item {
    #[inline(always)]
    fn extent(&self) -> Extent {
        Extent { low: Vec3A::from_vec4(Vec4::from(self.low)), high: self.high.into() }
    }
}

impl Extent {
    const EMPTY: Self = Self { low: Vec3A::INFINITY, high: Vec3A::NEG_INFINITY };

    #[inline(always)]
    fn with(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// Twice the centre.
    #[inline(always)]
    fn middle(self) -> Vec3A {
        self.low + self.high
    }

    #[inline(always)]
    fn half_area(self) -> f32 {
        let size = (self.high - self.low).max(Vec3A::ZERO);
        size.dot(Vec3A::new(size.y, size.z, size.x))
    }
}

/// The triangles whose centres lie in one slice of a node.
#[derive(Clone, Copy)]
struct Bin {
    extent: Extent,
    count: usize,
}

impl Bin {
    const EMPTY: Self = Self { extent: Extent::EMPTY, count: 0 };

    #[inline(always)]
    fn with(self, other: Self) -> Self {
        Self { extent: self.extent.with(other.extent), count: self.count + other.count }
    }

    /// The work that the bin's triangles are expected to cause.
    #[inline(always)]
    fn cost(self) -> f32 {
        self.extent.half_area() * self.count.div_ceil(WIDTH) as f32
    }
}

/// A plane between two bins.
struct Split {
    axis: usize,
    /// Twice the plane's position on its axis.
    threshold: f32,
    areas: [f32; 2],
}

/// Builds a tree over the `chosen` ones of `boxes`, which lie within `bounds`. Gives its forks, with the root first,
/// and the primitives in the order of their leaves.
pub fn split_into_leaves(boxes: &[Bounds], chosen: Vec<u32>, bounds: Bounds) -> (Vec<Fork>, Vec<u32>) {
    // The boxes are scaled, so that no area overflows.
    let scale = 1e6 / bounds.magnitude().max(1e-30);
    let item = |index: u32| {
        let Bounds { low, high } = boxes[index as usize];
        Item { low: (low * scale).extend(0.0).into(), high: (high * scale).into(), index }
    };
    let mut items: Vec<_> = chosen.into_par_iter().map(item).collect();
    let mut forks = Vec::new();
    add_forks(&mut items, 0, &mut forks);
    (forks, items.iter().map(|item| item.index).collect())
}

/// Sorts `items` into leaves, and adds the forks over those.
fn add_forks(items: &mut [Item], depth: usize, forks: &mut Vec<Fork>) {
    if items.len() <= WIDTH || depth == MOST_DEPTH {
        // The triangles of a face stay neighbours, by which a shadow ray along their edge counts them as one.
        items.sort_unstable_by_key(|item| item.index);
        return;
    }

    // Triangles whose centres cannot be told apart are halved.
    let is_shared = items.len() >= LEAST_SHARED;
    let found = best_split(items).map(|split| (partition(items, &split), split.areas));
    let found = found.filter(|&(first_count, _)| (1..items.len()).contains(&first_count));
    let (first_count, areas) = found.unwrap_or((items.len() / 2, [0.0; 2]));
    let (first, second) = items.split_at_mut(first_count);

    // The first child's forks follow this one, and the second child's follow those.
    let own = forks.len();
    forks.push(Fork::default());
    let second_start;
    if is_shared {
        let mut later = Vec::new();
        rayon::join(|| add_forks(first, depth + 1, forks), || add_forks(second, depth + 1, &mut later));
        second_start = forks.len();
        forks.append(&mut later);
    } else {
        add_forks(first, depth + 1, forks);
        second_start = forks.len();
        add_forks(second, depth + 1, forks);
    }
    let first_step = u32::from(second_start > own + 1);
    let second_step = if forks.len() > second_start { (second_start - own) as u32 } else { 0 };
    forks[own] = Fork { first_count: first_count as u32, steps: [first_step, second_step], areas };
}

fn best_split(items: &[Item]) -> Option<Split> {
    // Slice the range of the centres into bins along each axis. An odd step does not fall in with a mesh's rows.
    let sample = || items.iter().step_by((items.len() / MOST_SAMPLED) | 1).map(Item::extent);
    let centres = sample().map(Extent::middle).fold(Extent::EMPTY, |all, at| all.with(Extent { low: at, high: at }));
    let used = (items.len() / 2).min(BINS);
    let width = (centres.high - centres.low) / used as f32;
    let per_width = Vec3A::select(width.cmpgt(Vec3A::splat(1e-30)), width.recip(), Vec3A::ZERO);
    let mut bins = [[Bin::EMPTY; BINS]; 3];
    for extent in sample() {
        let slices = ((extent.middle() - centres.low) * per_width).min(Vec3A::splat(used as f32 - 1.0));
        for (row, slice) in bins.iter_mut().zip(slices.to_array()) {
            let bin = &mut row[slice as usize % BINS];
            *bin = bin.with(Bin { extent, count: 1 });
        }
    }

    // Sweep from above to price what lies beyond each plane, and then from below.
    let mut best = None;
    let mut least_cost = f32::INFINITY;
    for (axis, row) in bins.iter().enumerate() {
        let mut above = *row;
        for plane in (1..used - 1).rev() {
            above[plane] = above[plane].with(above[plane + 1]);
        }
        let mut below = Bin::EMPTY;
        for plane in 1..used {
            below = below.with(row[plane - 1]);
            let cost = below.cost() + above[plane].cost();
            if cost < least_cost && below.count > 0 && above[plane].count > 0 {
                least_cost = cost;
                let threshold = centres.low[axis] + width[axis] * plane as f32;
                best =
                    Some(Split { axis, threshold, areas: [below, above[plane]].map(|side| side.extent.half_area()) });
            }
        }
    }
    best
}

/// Moves the items below a plane to the front, without a branch to guess, and counts them.
fn partition(items: &mut [Item], split: &Split) -> usize {
    let mut below = 0;
    for index in 0..items.len() {
        let item = &items[index];
        let is_below = item.low[split.axis] + item.high[split.axis] < split.threshold;
        items.swap(below, index);
        below += usize::from(is_below);
    }
    below
}
