//! Russian roulette (Arvo and Kirk 1990): rays that would bring little light are dropped at random, and the survivors
//! are weighted up by as much, so that the mean stays.
//!
//! Paths play it, and so do shadow rays. Cycles' own roulette is never played here, but [`clamp`](super::clamp) keeps
//! track of it.

use crate::simd::{Float, Float3, Real, Simd};

/// The throughput below which a path plays.
const PATH_THRESHOLD: f32 = 0.125;

#[derive(Clone, Copy)]
pub struct Roulette {
    /// The contribution below which a shadow ray plays. The [`pilot`](super::pilot) measures it.
    pub shadow_threshold: f32,
}

impl Roulette {
    /// The roulette in which every shadow ray survives.
    pub const PATHS_ONLY: Self = Self { shadow_threshold: 0.0 };

    /// The chance that a path with this `throughput` goes on after `depth` bounces. Its first bounce is always traced.
    #[inline(always)]
    pub fn path_survival<S: Simd>(self, throughput: Float3<S>, depth: Float<S>) -> Float<S> {
        (throughput.largest() * PATH_THRESHOLD.recip()).min(1.0).if_else(depth.above(0.0), 1.0)
    }

    /// The chance that a shadow ray is traced, which would bring about this much `light`.
    #[inline(always)]
    pub fn shadow_survival<S: Simd>(self, light: Float<S>) -> Float<S> {
        (light / self.shadow_threshold).min(1.0)
    }
}
