//! A render as rounds of samples over the whole picture, shared among the threads.

use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use super::film::Film;
use super::integrator::Integrator;
use super::pilot::tune_roulette;
use super::roulette::Roulette;
use crate::error::{Error, Result};
use crate::image::{Denoiser, Image};
use crate::scene::Scene;
use crate::stats::{Stage, Stats};
use crate::vm::interruptibly;

/// The paths that a thread traces together: enough to fill its batches, and few enough to stay in its cache.
const WAVE: usize = 2048;
/// The paths of a wave where shaders have loops. A wave's last batches are nearly empty, and those then cost the most.
const LONG_WAVE: usize = 16 * WAVE;
/// The samples that a pixel gets before the next pixel's turn. They fill one vector, whose look-ups then agree.
const ROUND: u32 = 16;

impl Scene {
    /// Renders all samples, on rayon's current thread pool. The result is the same for any number of threads.
    pub fn render(&self) -> Result<Image> {
        let denoiser = self.settings.denoise.then(Denoiser::load).and_then(Result::ok);
        let mut render = Render::new(self, 0..self.settings.samples, denoiser)?;
        render.run(&mut ())?;
        let (image, failure) = render.finish();
        failure.map_or(Ok(image), Err)
    }
}

/// Whoever waits for a render: is told of its progress, and can stop it.
pub trait Monitor: Sync {
    /// Asked before each round. Breaking ends the render.
    fn before_round(&mut self, _render: &Render) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// Told by each thread how many `samples` it has just added. Breaking cuts the round short.
    fn after_strip(&self, _samples: usize) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// Told of each round, and whether it went over the whole picture.
    fn after_round(&mut self, _render: &Render, _is_whole: bool) -> Result<()> {
        Ok(())
    }
}

/// Nobody watches.
impl Monitor for () {}

/// A render in progress. It goes over the whole picture again and again, so it can be stopped at any time.
pub struct Render<'a> {
    pub scene: &'a Scene,
    pub film: Film,
    /// The samples that each pixel is to get.
    pub samples: u32,
    /// Whether to start with rounds of a few samples, to have a whole picture soon.
    pub eager: bool,
    /// A flag that ends the render even in the middle of a slow shader. The samples under way are dropped.
    pub interrupt: Arc<AtomicBool>,
    pub stats: Stats,
    roulette: Roulette,
    denoiser: Option<Denoiser>,
}

impl<'a> Render<'a> {
    /// Prepares to render the `samples` with these indices of each pixel.
    pub fn new(scene: &'a Scene, samples: Range<u32>, denoiser: Option<Denoiser>) -> Result<Self> {
        Ok(Self {
            scene,
            film: Film::new(scene.camera.size, samples.start, scene.settings.passes || denoiser.is_some())?,
            samples: samples.len() as u32,
            eager: false,
            interrupt: Arc::default(),
            stats: Stats::default(),
            roulette: tune_roulette(scene),
            denoiser,
        })
    }

    /// Adds rounds until the render is finished, interrupted or stopped by its `monitor`, or a material fails.
    pub fn run(&mut self, monitor: &mut dyn Monitor) -> Result<()> {
        while !self.is_finished() && !self.interrupt.load(Ordering::Relaxed) && monitor.before_round(self).is_continue()
        {
            let is_whole = self.round(monitor).is_continue();
            self.scene.check()?;
            monitor.after_round(self, is_whole)?;
        }
        Ok(())
    }

    /// The picture as the scene asks for it. If the denoiser fails, that is the noisy one, with the error beside it.
    pub fn finish(&self) -> (Image, Option<Error>) {
        let mut image = self.film.image(&self.scene.settings);
        let failure = self.denoiser.as_ref().and_then(|denoiser| denoiser.apply(&mut image).err());
        if !self.scene.settings.passes {
            image.passes = None;
        }
        (image, failure)
    }

    pub fn is_finished(&self) -> bool {
        self.next_samples().is_none()
    }

    /// The samples of the next round, if there is one.
    fn next_samples(&self) -> Option<Range<u32>> {
        let start = self.film.least_samples().filter(|&least| least < self.samples)?;
        let end = match start {
            0 if self.eager => 1,
            1..4 if self.eager => 3 * start + 1,
            _ => (start + 1).next_multiple_of(ROUND),
        };
        Some(start..end.min(self.samples))
    }

    /// Adds a round of samples, and tells whether that was cut short.
    fn round(&mut self, monitor: &dyn Monitor) -> ControlFlow<()> {
        let Some(samples) = self.next_samples() else { return ControlFlow::Continue(()) };

        // Each thread takes strips of one wave's size until there are none left.
        let wave = self.wave_size(samples.len());
        let strips = Mutex::new(self.film.strips(wave / samples.len()));
        let stopped = AtomicBool::new(false);
        let next_strip = || strips.lock().ok().filter(|_| !stopped.load(Ordering::Relaxed))?.next();
        let Self { scene, roulette, ref interrupt, .. } = *self;
        let work = || {
            let mut integrator = Integrator::new(scene, roulette);
            let mut wanted = Vec::new();
            while let Some(mut strip) = next_strip() {
                strip.list_wanted(samples.end, &mut wanted);
                let traced = interruptibly(interrupt, || integrator.trace(&wanted, strip.purpose()));
                if interrupt.load(Ordering::Relaxed) {
                    stopped.store(true, Ordering::Relaxed);
                    break;
                }
                strip.add(samples.end, traced);
                Stage::Film.lap();
                // A round that was stopped before has to get past what it had done.
                let must_stop = monitor.after_strip(strip.len() * samples.len()).is_break() || scene.has_failed();
                if must_stop && !wanted.is_empty() {
                    stopped.store(true, Ordering::Relaxed);
                }
            }
        };
        self.stats = rayon::broadcast(|_| Stats::of(work)).into_iter().fold(self.stats, Stats::plus);
        drop(strips);

        self.retire_converged(samples.end);
        if stopped.into_inner() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// The paths in a wave, for a round of this many `samples`.
    fn wave_size(&self, samples: usize) -> usize {
        // The fewest waves for each thread, so that they finish at about the same time.
        const WAVES_EACH: usize = 8;

        // The paths that a wave should have for each material, since a vector holds only hits on one.
        const PATHS_FOR_MATERIAL: usize = 128;

        let materials = &self.scene.materials;
        let has_loop = materials.iter().any(|material| material.has_loop);
        let wanted = if has_loop { LONG_WAVE } else { (materials.len() * PATHS_FOR_MATERIAL).min(LONG_WAVE / 2) };
        let paths = self.film.size.element_product() as usize * samples;
        wanted.min(paths / (WAVES_EACH * rayon::current_num_threads())).max(WAVE)
    }

    /// Retires converged pixels, but only between whole rounds, so that a stop in the middle of one changes nothing.
    fn retire_converged(&mut self, samples: u32) {
        let threshold = self.scene.settings.noise_threshold;
        let is_due = threshold > 0.0 && samples >= 2 * ROUND && samples.is_multiple_of(ROUND);
        if is_due && self.film.least_samples() == Some(samples) {
            self.film.retire_converged(threshold);
        }
    }
}
