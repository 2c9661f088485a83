//! Cycles' pixel filters. Samples are drawn in proportion to one, so each belongs to one pixel and all weigh the same.

use std::f32::consts::{PI, TAU};
use std::sync::LazyLock;

use crate::scene::settings::Filter;
use crate::simd::{Float, Real, Simd};

const STEPS: usize = 1024;

/// The Blackman-Harris window is a sum of cosines with these weights.
const WINDOW: [f32; 4] = [0.35875, -0.48829, 0.14128, -0.01168];

/// The inverse of a filter's integral, from -1 to 1.
type Offsets = [f32; STEPS + 1];

static BLACKMAN_HARRIS: LazyLock<Offsets> = LazyLock::new(|| invert(window_integral));
static GAUSSIAN: LazyLock<Offsets> = LazyLock::new(|| invert(gaussian_integral));
static BOX: LazyLock<Offsets> = LazyLock::new(|| invert(|x| x));

/// Tabulates a filter's inverse. `integral` is that of the filter from 0 to its argument, over that from 0 to 1.
fn invert(integral: fn(f32) -> f32) -> Offsets {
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
}

fn window_integral(x: f32) -> f32 {
    let term = |k: usize| WINDOW[k] / k as f32 * (TAU * k as f32 * x).sin();
    x + (1..4).map(term).sum::<f32>() / (TAU * WINDOW[0])
}

/// The integral of a Gaussian with six standard deviations on each side, by Page's approximation (1977).
fn gaussian_integral(x: f32) -> f32 {
    let z = (x - 0.5) * 12.0;
    (1.0 + (-(8.0 / PI).sqrt() * z * (1.0 + 0.044_715 * z * z)).exp()).recip()
}

#[derive(Clone, Copy)]
pub struct PixelFilter {
    offsets: &'static Offsets,
    reach: f32,
}

impl PixelFilter {
    pub fn new(filter: Filter, width: f32) -> Self {
        match filter {
            Filter::BlackmanHarris => Self { offsets: &BLACKMAN_HARRIS, reach: width },
            Filter::Gaussian => Self { offsets: &GAUSSIAN, reach: width * 1.5 },
            Filter::Box => Self { offsets: &BOX, reach: width * 0.5 },
        }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_filter_has_the_spread_of_cycles() {
        for (filter, deviation) in [(Filter::BlackmanHarris, 0.4165), (Filter::Gaussian, 0.375), (Filter::Box, 0.433)] {
            let PixelFilter { offsets, reach } = PixelFilter::new(filter, 1.5);
            let variance = offsets[1..STEPS].iter().map(|x| (x * reach).powi(2)).sum::<f32>() / (STEPS - 1) as f32;
            assert!((variance.sqrt() - deviation).abs() < 0.006, "{}", variance.sqrt());
        }
    }
}
