//! Sums of samples for each pixel.
//!
//! A pixel's samples are added one by one in their own order, whichever thread or run traced them. So the sums do
//! not depend on how the work was shared out or where it was interrupted.

use glam::UVec2;

use super::pixel::{Pixel, PixelMut, columns};
use super::strip::Strip;
use crate::error::{Error, Result};
use crate::image::{Image, Passes};
use crate::scene::settings::RenderSettings;

pub struct Film {
    pub size: UVec2,
    /// The index of each pixel's first sample, which is above 0 for a part of a render.
    pub(super) first_sample: u32,
    pub(super) passes: bool,
    /// The columns of each [`Pixel`], row by row from the top left.
    pub(super) sums: Vec<f64>,
}

impl Film {
    pub fn new(size: UVec2, first_sample: u32, passes: bool) -> Result<Self> {
        let length = size.x as usize * size.y as usize * columns(passes);
        let mut sums = Vec::new();
        sums.try_reserve_exact(length)
            .map_err(|_| Error::new(format!("there is not enough memory for {} × {} pixels", size.x, size.y)))?;
        sums.resize(length, 0.0);
        Ok(Self { size, first_sample, passes, sums })
    }

    fn pixels(&self) -> impl ExactSizeIterator<Item = Pixel<'_>> {
        self.sums.chunks_exact(columns(self.passes)).map(Pixel)
    }

    /// The fewest samples of any pixel that has not retired.
    pub fn least_samples(&self) -> Option<u32> {
        self.pixels().filter(|pixel| !pixel.is_retired()).map(Pixel::samples).min()
    }

    pub fn most_samples(&self) -> u32 {
        self.pixels().map(Pixel::samples).max().unwrap_or_default()
    }

    pub fn mean_samples(&self) -> f64 {
        self.pixels().map(|pixel| f64::from(pixel.samples())).sum::<f64>() / self.pixels().len() as f64
    }

    /// Whether sums that came from a file can be a film's.
    pub(super) fn is_sound(&self) -> bool {
        self.sums.len() == self.size.x as usize * self.size.y as usize * columns(self.passes)
            && !self.sums.iter().any(|sum| sum.is_nan())
    }

    /// Cuts the film into strips of this many `pixels`.
    pub fn strips(&mut self, pixels: usize) -> impl Iterator<Item = Strip<'_>> + Send {
        let Self { size, first_sample, passes, .. } = *self;
        let width = size.x as usize;
        let strips = self.sums.chunks_mut(pixels * columns(passes)).enumerate();
        strips.map(move |(index, sums)| Strip { first_pixel: index * pixels, width, first_sample, passes, sums })
    }

    /// Retires each pixel that has converged, if its neighbours have too. A pixel's own few samples may all have
    /// missed a thin fibre.
    pub fn retire_converged(&mut self, threshold: f32) {
        let converged: Vec<_> = self.pixels().map(|pixel| pixel.has_converged(threshold)).collect();
        let width = self.size.x as usize;
        let height = self.size.y as usize;
        let around = |at: usize, size: usize| at.saturating_sub(1)..size.min(at + 2);
        for (index, sums) in self.sums.chunks_exact_mut(columns(self.passes)).enumerate() {
            if around(index / width, height).all(|y| around(index % width, width).all(|x| converged[y * width + x])) {
                PixelMut(sums).retire();
            }
        }
    }

    pub fn image(&self, settings: &RenderSettings) -> Image {
        let passes = || Passes {
            albedo: self.pixels().map(Pixel::albedo).collect(),
            normal: self.pixels().map(Pixel::normal).collect(),
            depth: self.pixels().map(|pixel| pixel.depth().min(Passes::FAR.into()) as f32).collect(),
        };
        Image {
            width: self.size.x,
            height: self.size.y,
            pixels: self
                .pixels()
                .map(|pixel| pixel.radiance().map(|channel| channel * settings.film_exposure))
                .collect(),
            alpha: settings.transparent.then(|| self.pixels().map(Pixel::alpha).collect()),
            passes: self.passes.then(passes),
            view: settings.display(),
        }
    }
}
