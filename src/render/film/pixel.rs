//! One pixel's sums.

use glam::{DVec3, Vec3};

use super::samples::{Features, Sample};
use crate::color::LUMINANCE;
use crate::simd::Packed;

// A pixel's columns. Checkpoints store them as they are.
const SAMPLES: usize = 0;
const RADIANCE: usize = 1;
const TRANSPARENCY: usize = 4;
const SQUARED_LUMINANCE: usize = 5;
/// The column that is 1 once adaptive sampling has stopped the pixel.
const RETIRED: usize = 6;
// Only a film with passes has the columns below.
const ALBEDO: usize = 7;
const NORMAL: usize = 10;
/// The column of the inverse depth, which holds the samples' largest and not their sum.
const INVERSE_DEPTH: usize = 13;

pub const fn columns(passes: bool) -> usize {
    if passes { INVERSE_DEPTH + 1 } else { ALBEDO }
}

#[derive(Clone, Copy)]
pub struct Pixel<'a>(pub &'a [f64]);

pub struct PixelMut<'a>(pub &'a mut [f64]);

impl Pixel<'_> {
    pub fn samples(self) -> u32 {
        self.0[SAMPLES] as u32
    }

    pub fn is_retired(self) -> bool {
        self.0[RETIRED] != 0.0
    }

    fn mean(self, column: usize) -> f32 {
        (self.0[column] / self.0[SAMPLES].max(1.0)) as f32
    }

    fn means(self, first: usize) -> [f32; 3] {
        [0, 1, 2].map(|channel| self.mean(first + channel))
    }

    pub fn radiance(self) -> [f32; 3] {
        self.means(RADIANCE)
    }

    /// The pixel's alpha, which is zero without samples.
    pub fn alpha(self) -> f32 {
        (self.0[SAMPLES].min(1.0) as f32 - self.mean(TRANSPARENCY)).clamp(0.0, 1.0)
    }

    pub fn albedo(self) -> [f32; 3] {
        self.means(ALBEDO)
    }

    pub fn normal(self) -> [f32; 3] {
        self.means(NORMAL)
    }

    pub fn depth(self) -> f64 {
        self.0[INVERSE_DEPTH].recip()
    }

    /// Whether the standard error of the pixel's luminance is below `threshold`: against the root of that luminance up
    /// to 1, much as a display shows it, and against the luminance itself above.
    pub fn has_converged(self, threshold: f32) -> bool {
        const DARKEST: f64 = 1e-4;
        let samples = self.0[SAMPLES];
        let mean = DVec3::from_slice(&self.0[RADIANCE..]).dot(LUMINANCE.as_dvec3()) / samples;
        let variance = (self.0[SQUARED_LUMINANCE] / samples - mean * mean) / samples;
        variance <= f64::from(threshold).powi(2) * mean.max(mean * mean).max(DARKEST)
    }
}

impl PixelMut<'_> {
    pub fn retire(&mut self) {
        self.0[RETIRED] = 1.0;
    }

    /// Adds samples to the sums. One that is not finite counts as black.
    #[inline]
    pub fn add_samples(&mut self, samples: &[Sample]) {
        // Sum in a copy, which stays in registers.
        let mut sums: [f64; RETIRED] = std::array::from_fn(|column| self.0[column]);
        for sample in samples {
            let radiance = if sample.radiance.is_finite() { sample.radiance.as_dvec3() } else { DVec3::ZERO };
            let transparency = if sample.transparency.is_finite() { sample.transparency.into() } else { 0.0 };
            let luminance = radiance.dot(LUMINANCE.as_dvec3());
            let values = [1.0, radiance.x, radiance.y, radiance.z, transparency, luminance.powi(2)];
            sums = std::array::from_fn(|column| sums[column] + values[column]);
        }
        self.0[..RETIRED].copy_from_slice(&sums);
    }

    pub fn add_features(&mut self, features: &[Packed<Features>]) {
        for Features { albedo, normal, inverse_depth, .. } in features.iter().map(Packed::get) {
            if Vec3::from(albedo).is_finite() && Vec3::from(normal).is_finite() {
                let values = albedo.to_array().into_iter().chain(normal.to_array());
                self.0[ALBEDO..].iter_mut().zip(values).for_each(|(sum, value)| *sum += f64::from(value));
                self.0[INVERSE_DEPTH] = self.0[INVERSE_DEPTH].max(inverse_depth.into());
            }
        }
    }
}
