//! Cycles' pixel filter. Samples are drawn in proportion to it, so each belongs to one pixel and all weigh the same.

use std::f32::consts::TAU;
use std::sync::LazyLock;

use crate::simd::{Float, Real, Simd};

const STEPS: usize = 1024;

/// The Blackman-Harris window is a sum of cosines with these weights.
const WINDOW: [f32; 4] = [0.35875, -0.48829, 0.14128, -0.01168];

/// The inverse of the window's integral, from -1 to 1.
static OFFSETS: LazyLock<[f32; STEPS + 1]> = LazyLock::new(|| {
    std::array::from_fn(|step| {
        // Bisect in the lower half, where the integral is small and keeps its precision.
        let goal = step.min(STEPS - step) as f32 / STEPS as f32;
        let mut x = 0.0;
        for level in 2..16 {
            let next = x + 0.5_f32.powi(level);
            x = if integral(next) <= goal { next } else { x };
        }
        (1.0 - 2.0 * x).copysign(step as f32 - STEPS as f32 / 2.0)
    })
});

/// Of the window from 0 to `x`, over that from 0 to 1.
fn integral(x: f32) -> f32 {
    let term = |k: usize| WINDOW[k] / k as f32 * (TAU * k as f32 * x).sin();
    x + (1..4).map(term).sum::<f32>() / (TAU * WINDOW[0])
}

#[derive(Clone, Copy)]
pub struct PixelFilter {
    offsets: &'static [f32; STEPS + 1],
    reach: f32,
}

impl PixelFilter {
    pub fn new(reach: f32) -> Self {
        Self { offsets: &OFFSETS, reach }
    }

    /// The distance from the pixel's centre, in pixels, for `u` in 0..1.
    #[inline(always)]
    pub fn offset<S: Simd>(&self, u: Float<S>) -> Float<S> {
        let at = u * STEPS as f32;
        let steps = at.to_int().to_array();
        let before = Float::from_fn(|lane| self.offsets[steps[lane] as usize % STEPS]);
        before.mix(Float::from_fn(|lane| self.offsets[steps[lane] as usize % STEPS + 1]), at.fract()) * self.reach
    }
}
