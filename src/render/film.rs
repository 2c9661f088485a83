//! Sums of samples for each pixel.
//!
//! A pixel's samples are added one by one in their own order, whichever thread or run traced them. So the sums do
//! not depend on how the work was shared out or where it was interrupted.

use glam::{DVec3, UVec2, Vec3, Vec3A};

use crate::color::LUMINANCE;
use crate::error::{Error, Result};
use crate::image::{Image, Passes};
use crate::scene::Scene;

// A pixel's columns. Checkpoints store them as they are.
const SAMPLES: usize = 0;
const RADIANCE: usize = 1;
const CLEAR: usize = 4;
const SQUARED_LUMINANCE: usize = 5;
const RETIRED: usize = 6;
const ALBEDO: usize = 7;
const NORMAL: usize = 10;
/// The reciprocal of the least depth.
const NEARNESS: usize = 13;

pub struct Film {
    pub size: UVec2,
    /// The index of each pixel's first sample, which is above 0 for a part of a render.
    pub first_sample: u32,
    pub passes: bool,
    pub sums: Vec<f64>,
}

/// What one path found.
#[derive(Clone, Copy, Default)]
pub struct Sample {
    pub radiance: Vec3A,
    /// The share of the background that shows, if that is transparent.
    pub clear: f32,
}

/// What one path met first, cut-outs aside.
#[derive(Clone, Copy, Default)]
pub struct Features {
    pub albedo: Vec3,
    pub normal: Vec3,
    pub nearness: f32,
}

/// A run of pixels that one thread has to itself.
pub struct Strip<'a> {
    pub first_pixel: usize,
    pub passes: bool,
    first_sample: u32,
    sums: &'a mut [f64],
}

const fn columns(passes: bool) -> usize {
    if passes { NEARNESS + 1 } else { ALBEDO }
}

impl Film {
    pub fn new(scene: &Scene, first_sample: u32, passes: bool) -> Result<Self> {
        let size = scene.camera.size;
        let mut sums = Vec::new();
        let length = size.x as usize * size.y as usize * columns(passes);
        sums.try_reserve_exact(length)
            .map_err(|_| Error::new(format!("there is not enough memory for {} × {} pixels", size.x, size.y)))?;
        sums.resize(length, 0.0);
        Ok(Self { size, first_sample, passes, sums })
    }

    fn pixels(&self) -> std::slice::ChunksExact<'_, f64> {
        self.sums.chunks_exact(columns(self.passes))
    }

    /// The fewest samples of any pixel that has not retired.
    pub fn least_samples(&self) -> Option<u32> {
        self.pixels().filter(|pixel| pixel[RETIRED] == 0.0).map(|pixel| pixel[SAMPLES] as u32).min()
    }

    pub fn most_samples(&self) -> u32 {
        self.pixels().map(|pixel| pixel[SAMPLES] as u32).max().unwrap_or_default()
    }

    /// Whether sums that came from a file can be a film's.
    pub fn is_sound(&self) -> bool {
        self.sums.len() == self.size.x as usize * self.size.y as usize * columns(self.passes)
            && !self.sums.iter().any(|sum| sum.is_nan())
    }

    pub fn mean_samples(&self) -> f64 {
        self.pixels().map(|pixel| pixel[SAMPLES]).sum::<f64>() / self.pixels().len() as f64
    }

    pub fn strips(&mut self, pixels: usize) -> impl Iterator<Item = Strip<'_>> + Send {
        let Self { first_sample, passes, .. } = *self;
        let strips = self.sums.chunks_mut(pixels * columns(passes)).enumerate();
        strips.map(move |(index, sums)| Strip { first_pixel: index * pixels, passes, first_sample, sums })
    }

    /// Retires each pixel whose standard error, over the root of its brightness, is below `threshold`, as are those of
    /// its neighbours. A pixel's own few samples may all have missed a thin fibre.
    pub fn retire_converged(&mut self, threshold: f32) {
        let quiet: Vec<_> = (self.pixels())
            .map(|pixel| {
                let mean = DVec3::from_slice(&pixel[RADIANCE..]).dot(LUMINANCE.as_dvec3()) / pixel[SAMPLES];
                let variance = (pixel[SQUARED_LUMINANCE] / pixel[SAMPLES] - mean * mean) / pixel[SAMPLES];
                variance <= f64::from(threshold).powi(2) * mean.max(mean * mean).max(1e-4)
            })
            .collect();
        let width = self.size.x as usize;
        let height = self.size.y as usize;
        let around = |at: usize, size: usize| at.saturating_sub(1)..size.min(at + 2);
        for (index, pixel) in self.sums.chunks_exact_mut(columns(self.passes)).enumerate() {
            if around(index / width, height).all(|y| around(index % width, width).all(|x| quiet[y * width + x])) {
                pixel[RETIRED] = 1.0;
            }
        }
    }

    pub fn image(&self, scene: &Scene) -> Image {
        let mean = |pixel: &[f64], column: usize| (pixel[column] / pixel[SAMPLES].max(1.0)) as f32;
        let triples = |first: usize| self.pixels().map(|pixel| [0, 1, 2].map(|k| mean(pixel, first + k))).collect();
        let alpha = || {
            self.pixels().map(|pixel| (pixel[SAMPLES].min(1.0) as f32 - mean(pixel, CLEAR)).clamp(0.0, 1.0)).collect()
        };
        let depth = || self.pixels().map(|pixel| pixel[NEARNESS].recip().min(Passes::FAR.into()) as f32).collect();
        Image {
            width: self.size.x,
            height: self.size.y,
            pixels: triples(RADIANCE),
            alpha: scene.settings.transparent.then(alpha),
            passes: self.passes.then(|| Passes { albedo: triples(ALBEDO), normal: triples(NORMAL), depth: depth() }),
            view: scene.settings.display(),
        }
    }
}

impl Strip<'_> {
    pub fn len(&self) -> usize {
        self.sums.len() / columns(self.passes)
    }

    /// The indices of the samples that a pixel lacks to have `goal` of them.
    pub fn wanted(&self, pixel: usize, goal: u32) -> std::ops::Range<u32> {
        let pixel = &self.sums[pixel * columns(self.passes)..];
        self.first_sample + pixel[SAMPLES] as u32..if pixel[RETIRED] == 0.0 { self.first_sample + goal } else { 0 }
    }

    /// A sample that is not finite counts as black.
    #[inline]
    pub fn add(&mut self, pixel: usize, samples: &[Sample], features: &[Features]) {
        let pixel = &mut self.sums[pixel * columns(self.passes)..][..columns(self.passes)];
        let mut sums: [f64; RETIRED] = std::array::from_fn(|column| pixel[column]);
        for sample in samples {
            let radiance = if sample.radiance.is_finite() { sample.radiance.as_dvec3() } else { DVec3::ZERO };
            let clear = if sample.clear.is_finite() { sample.clear.into() } else { 0.0 };
            let values = [1.0, radiance.x, radiance.y, radiance.z, clear, radiance.dot(LUMINANCE.as_dvec3()).powi(2)];
            sums = std::array::from_fn(|column| sums[column] + values[column]);
        }
        pixel[..RETIRED].copy_from_slice(&sums);
        for features in features.iter().filter(|features| features.albedo.is_finite() && features.normal.is_finite()) {
            let values = [features.albedo.to_array(), features.normal.to_array()];
            pixel[ALBEDO..].iter_mut().zip(values.as_flattened()).for_each(|(sum, &value)| *sum += f64::from(value));
            pixel[NEARNESS] = pixel[NEARNESS].max(features.nearness.into());
        }
    }
}
