//! Cycles' pixel filter. Samples are drawn in proportion to it, so each belongs to one pixel and all weigh the same.

use std::f32::consts::TAU;
use std::sync::LazyLock;

use crate::simd::{Float, Real, Simd};

const STEPS: usize = 1024;

/// The inverse of the Blackman-Harris window's integral, from -1 to 1.
static OFFSETS: LazyLock<[f32; STEPS + 1]> = LazyLock::new(|| {
    let integral = |x: f32| {
        x + [-0.48829, 0.14128 / 2.0, -0.01168 / 3.0]
            .iter()
            .zip([1.0, 2.0, 3.0])
            .map(|(a, k)| a * (TAU * k * x).sin())
            .sum::<f32>()
            / (TAU * 0.35875)
    };
    std::array::from_fn(|step| {
        // The lower half is solved, where the integral is small and keeps its precision.
        let goal = step.min(STEPS - step) as f32 / STEPS as f32;
        let x = (2..16)
            .fold(0.0, |x, level| Some(x + 0.5_f32.powi(level)).filter(|&next| integral(next) <= goal).unwrap_or(x));
        (1.0 - 2.0 * x).copysign(step as f32 - STEPS as f32 / 2.0)
    })
});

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
