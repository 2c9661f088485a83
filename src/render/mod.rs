//! The path tracer: samples, waves of paths, and the film that they add up on.

mod bake;
pub mod checkpoint;
mod film;
mod filter;
mod groups;
mod integrator;
mod launch;
pub mod part;
mod path;
mod sampler;
mod shade;
mod shadow;

use std::ops::Range;
use std::sync::Mutex;

pub use bake::bake;
pub use film::Film;
use integrator::Integrator;

use crate::error::Result;
use crate::image::Image;
use crate::scene::Scene;
use crate::stats::Stats;

/// The paths that a thread traces together: enough to fill its batches, and few enough to stay in its cache.
const WAVE: usize = 1024;
/// The samples that a pixel gets before the next pixel's turn. They fill one vector, whose look-ups then agree.
const ROUND: u32 = 16;

impl Scene {
    /// Renders all samples, on rayon's current thread pool. The result is the same for any number of threads.
    pub fn render(&self) -> Result<Image> {
        let mut render = Render::new(self, Film::new(self, 0, self.settings.passes)?, self.settings.samples);
        while !render.is_finished() {
            render.round(&|_| true);
        }
        Ok(render.film.image(self))
    }
}

/// A render in progress. It goes over the whole picture again and again, so it can be stopped at any time.
pub struct Render<'a> {
    scene: &'a Scene,
    pub film: Film,
    /// The samples that each pixel is to get.
    pub samples: u32,
    /// Starts with rounds of a few samples, to have a whole picture soon.
    pub eager: bool,
    pub stats: Stats,
}

impl<'a> Render<'a> {
    pub fn new(scene: &'a Scene, film: Film, samples: u32) -> Self {
        Self { scene, film, samples, eager: false, stats: Stats::default() }
    }

    pub fn is_finished(&self) -> bool {
        self.film.least_samples().is_none_or(|least| least >= self.samples)
    }

    /// Adds a round of samples, and tells whether it got to the end. After each piece of work, `carry_on` is told
    /// how many samples that settled, and can stop the render.
    pub fn round(&mut self, carry_on: &(dyn Fn(usize) -> bool + Sync)) -> bool {
        let Some(least) = self.film.least_samples().filter(|&least| least < self.samples) else { return true };
        let goal = if self.eager && least < 4 { least * 3 + 1 } else { (least + 1).next_multiple_of(ROUND) };
        let scene = self.scene;
        let samples = least..goal.min(self.samples);
        let strips = Mutex::new(Some(self.film.strips(WAVE / samples.len())));
        let work = || {
            let mut integrator = Integrator::new(scene);
            while let Some(mut strip) = strips.lock().ok().and_then(|mut strips| strips.as_mut()?.next()) {
                // A round that was stopped before has to get past what it had done.
                let traced = integrator.trace(&mut strip, samples.end);
                if !carry_on(strip.len() * samples.len()) && traced > 0 {
                    strips.lock().map(|mut strips| *strips = None).unwrap_or_default();
                }
            }
        };
        self.stats = rayon::broadcast(|_| Stats::of(work)).into_iter().fold(self.stats, Stats::plus);
        let finished = strips.into_inner().is_ok_and(|strips| strips.is_some());
        self.settle(&samples);
        finished
    }

    /// Adaptive sampling decides only between whole rounds, so that a stop in the middle of one changes nothing.
    fn settle(&mut self, samples: &Range<u32>) {
        let threshold = self.scene.settings.noise_threshold;
        let whole = || self.film.least_samples() == Some(samples.end);
        if threshold > 0.0 && samples.end >= 2 * ROUND && samples.end.is_multiple_of(ROUND) && whole() {
            self.film.retire_converged(threshold);
        }
    }
}
