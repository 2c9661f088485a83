//! What a render did and where its time went. Each thread counts for itself.

use std::{cell::Cell, time::Instant};

#[derive(Clone, Copy)]
pub enum Counter {
    Paths,
    Rays,
    ShadowRays,
    MaterialEvaluations,
    SplinedistSolves,
    CacheHits,
    CacheMisses,
    // Nanoseconds in each stage, summed over the threads.
    Camera,
    Intersect,
    Materials,
    Scatter,
    World,
    Shadows,
    Film,
}

const COUNTERS: usize = Counter::Film as usize + 1;

thread_local!(static COUNTS: [Cell<u64>; COUNTERS] = const { [const { Cell::new(0) }; COUNTERS] });
thread_local!(static LAP: Cell<Instant> = Cell::new(Instant::now()));

impl Counter {
    pub const COUNTS: [(Self, &str); 7] = [
        (Self::Paths, "paths"),
        (Self::Rays, "rays"),
        (Self::ShadowRays, "shadow_rays"),
        (Self::MaterialEvaluations, "material_evaluations"),
        (Self::SplinedistSolves, "splinedist_solves"),
        (Self::CacheHits, "cache_hits"),
        (Self::CacheMisses, "cache_misses"),
    ];
    pub const STAGES: [(Self, &str); 7] = [
        (Self::Camera, "camera"),
        (Self::Intersect, "intersect"),
        (Self::Materials, "materials"),
        (Self::Scatter, "scatter"),
        (Self::World, "world"),
        (Self::Shadows, "shadows"),
        (Self::Film, "film"),
    ];

    #[inline]
    pub fn add(self, amount: usize) {
        COUNTS.with(|counts| counts[self as usize].update(|count| count + amount as u64));
    }

    /// Charges the time since this thread's last lap to this stage.
    pub fn lap(self) {
        let now = Instant::now();
        self.add((now - LAP.replace(now)).as_nanos() as usize);
    }
}

#[derive(Clone, Copy, Default)]
pub struct Stats([u64; COUNTERS]);

impl Stats {
    /// What this thread counts while it does `work`.
    pub fn of(work: impl FnOnce()) -> Self {
        COUNTS.with(|counts| counts.iter().for_each(|count| count.set(0)));
        LAP.set(Instant::now());
        work();
        Self(COUNTS.with(|counts| counts.each_ref().map(Cell::get)))
    }

    pub fn get(&self, counter: Counter) -> u64 {
        self.0[counter as usize]
    }

    pub fn plus(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] + other.0[index]))
    }
}
