//! What a render did and where its time went. Each thread counts for itself.

use std::cell::Cell;
use std::time::{Duration, Instant};

#[derive(Clone, Copy)]
pub enum Counter {
    Paths,
    Rays,
    ShadowRays,
    MaterialEvaluations,
    SplinedistSolves,
    CacheHits,
    CacheMisses,
}

#[derive(Clone, Copy)]
pub enum Stage {
    Camera,
    Intersect,
    Materials,
    /// Sampling lights and lobes.
    Shading,
    World,
    Shadows,
    Film,
}

const COUNTERS: usize = Counter::ALL.len();
const STAGES: usize = Stage::ALL.len();

thread_local! {
    static COUNTS: [Cell<u64>; COUNTERS] = const { [const { Cell::new(0) }; COUNTERS] };
    static TIMES: [Cell<Duration>; STAGES] = const { [const { Cell::new(Duration::ZERO) }; STAGES] };
    static LAST_LAP: Cell<Instant> = Cell::new(Instant::now());
}

impl Counter {
    /// Every counter, with its name in reports.
    pub const ALL: [(Self, &str); 7] = [
        (Self::Paths, "paths"),
        (Self::Rays, "rays"),
        (Self::ShadowRays, "shadow_rays"),
        (Self::MaterialEvaluations, "material_evaluations"),
        (Self::SplinedistSolves, "splinedist_solves"),
        (Self::CacheHits, "cache_hits"),
        (Self::CacheMisses, "cache_misses"),
    ];

    #[inline]
    pub fn add(self, amount: usize) {
        COUNTS.with(|counts| counts[self as usize].update(|count| count + amount as u64));
    }
}

impl Stage {
    /// Every stage, with its name in reports.
    pub const ALL: [(Self, &str); 7] = [
        (Self::Camera, "camera"),
        (Self::Intersect, "intersect"),
        (Self::Materials, "materials"),
        (Self::Shading, "scatter"),
        (Self::World, "world"),
        (Self::Shadows, "shadows"),
        (Self::Film, "film"),
    ];

    /// Charges the time since this thread's last lap to this stage.
    pub fn lap(self) {
        let now = Instant::now();
        let elapsed = now - LAST_LAP.replace(now);
        TIMES.with(|times| times[self as usize].update(|time| time + elapsed));
    }
}

#[derive(Clone, Copy, Default)]
pub struct Stats {
    counts: [u64; COUNTERS],
    times: [Duration; STAGES],
}

impl Stats {
    /// What this thread counts while it does `work`.
    pub fn of(work: impl FnOnce()) -> Self {
        Self::take();
        LAST_LAP.set(Instant::now());
        work();
        Self::take()
    }

    fn take() -> Self {
        Self {
            counts: COUNTS.with(|counts| counts.each_ref().map(Cell::take)),
            times: TIMES.with(|times| times.each_ref().map(Cell::take)),
        }
    }

    pub fn count(&self, counter: Counter) -> u64 {
        self.counts[counter as usize]
    }

    /// The time spent in a stage, summed over the threads.
    pub fn time(&self, stage: Stage) -> Duration {
        self.times[stage as usize]
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            counts: std::array::from_fn(|index| self.counts[index] + other.counts[index]),
            times: std::array::from_fn(|index| self.times[index] + other.times[index]),
        }
    }
}
