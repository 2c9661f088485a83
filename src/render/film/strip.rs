//! A run of pixels that one thread has to itself.

use super::pixel::{Pixel, PixelMut, columns};
use super::samples::{Purpose, Samples};

/// A sample that the film wants.
#[derive(Clone, Copy)]
pub struct PixelSample {
    pub x: u32,
    pub y: u32,
    pub index: u32,
}

pub struct Strip<'a> {
    /// The index of the strip's first pixel, counted row by row in a film that is `width` wide.
    pub(super) first_pixel: usize,
    pub(super) width: usize,
    pub(super) first_sample: u32,
    pub(super) passes: bool,
    pub(super) sums: &'a mut [f64],
}

impl Strip<'_> {
    pub fn len(&self) -> usize {
        self.sums.len() / columns(self.passes)
    }

    pub fn purpose(&self) -> Purpose {
        if self.passes { Purpose::LightAndFeatures } else { Purpose::Light }
    }

    /// Makes `wanted` the samples that the strip's pixels lack to have `goal` of them.
    pub fn list_wanted(&self, goal: u32, wanted: &mut Vec<PixelSample>) {
        wanted.clear();
        for (at, pixel) in (self.first_pixel..).zip(self.sums.chunks_exact(columns(self.passes)).map(Pixel)) {
            let x = (at % self.width) as u32;
            let y = (at / self.width) as u32;
            let first = self.first_sample + pixel.samples();
            wanted.extend((first..first + lacking(pixel, goal)).map(|index| PixelSample { x, y, index }));
        }
    }

    /// Adds the samples that [`Strip::list_wanted`] asked for.
    pub fn add(&mut self, goal: u32, samples: &Samples) {
        let mut first = 0;
        for sums in self.sums.chunks_exact_mut(columns(self.passes)) {
            let own = first..first + lacking(Pixel(sums), goal) as usize;
            first = own.end;
            let mut pixel = PixelMut(sums);
            pixel.add_samples(&samples.light[own.clone()]);
            pixel.add_features(samples.features.get(own).unwrap_or_default());
        }
    }
}

fn lacking(pixel: Pixel, goal: u32) -> u32 {
    if pixel.is_retired() { 0 } else { goal.saturating_sub(pixel.samples()) }
}
