//! A render as rounds of samples over the whole picture, shared among the threads.

use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use super::film::Film;
use super::integrator::Integrator;
use super::pilot::measure_faint;
use super::shade_surface::Faint;
use crate::error::Result;
use crate::image::{Denoiser, Image};
use crate::scene::Scene;
use crate::stats::{Stage, Stats};
use crate::vm::interruptibly;

/// The paths that a thread traces together: enough to fill its batches, and few enough to stay in its cache.
const WAVE: usize = 2048;
/// The same where shaders have loops. A wave's last batches are nearly empty, and those then cost the most.
const LONG_WAVE: usize = 16 * WAVE;
/// The samples that a pixel gets before the next pixel's turn. They fill one vector, whose look-ups then agree.
const ROUND: u32 = 16;

impl Scene {
    /// Renders all samples, on rayon's current thread pool. The result is the same for any number of threads.
    pub fn render(&self) -> Result<Image> {
        let denoiser = self.settings.denoise.then(Denoiser::load).and_then(Result::ok);
        let film = Film::new(self.camera.size, 0, self.settings.passes || denoiser.is_some())?;
        let mut render = Render::new(self, film, self.settings.samples);
        while !render.is_finished() {
            let _ = render.round(&|_| ControlFlow::Continue(()));
            self.check()?;
        }
        let mut image = render.film.image(&self.settings);
        denoiser.map_or(Ok(()), |denoiser| denoiser.apply(&mut image))?;
        image.passes.take_if(|_| !self.settings.passes);
        Ok(image)
    }
}

/// A render in progress. It goes over the whole picture again and again, so it can be stopped at any time.
pub struct Render<'a> {
    pub scene: &'a Scene,
    pub film: Film,
    /// The samples that each pixel is to get.
    pub samples: u32,
    /// Starts with rounds of a few samples, to have a whole picture soon.
    pub eager: bool,
    /// Raising it ends a round even in the middle of a slow shader. The samples under way are dropped.
    pub interrupt: Arc<AtomicBool>,
    pub stats: Stats,
    faint: Faint,
}

impl<'a> Render<'a> {
    pub fn new(scene: &'a Scene, film: Film, samples: u32) -> Self {
        Self {
            scene,
            film,
            samples,
            faint: measure_faint(scene),
            eager: false,
            interrupt: Arc::default(),
            stats: Stats::default(),
        }
    }

    pub fn is_finished(&self) -> bool {
        self.next_samples().is_none()
    }

    /// Those of the next round, if there is one.
    fn next_samples(&self) -> Option<Range<u32>> {
        let start = self.film.least_samples().filter(|&least| least < self.samples)?;
        let end = match start {
            0 if self.eager => 1,
            1..4 if self.eager => 3 * start + 1,
            _ => (start + 1).next_multiple_of(ROUND),
        };
        Some(start..end.min(self.samples))
    }

    /// Adds a round of samples. After each strip, `progress` is told how many samples that settled, and can break off.
    pub fn round(&mut self, progress: &(dyn Fn(usize) -> ControlFlow<()> + Sync)) -> ControlFlow<()> {
        let Some(samples) = self.next_samples() else { return ControlFlow::Continue(()) };

        // Each thread takes strips of one wave's size until there are none left.
        let wave = self.wave_size(samples.len());
        let strips = Mutex::new(self.film.strips(wave / samples.len()));
        let stopped = AtomicBool::new(false);
        let next_strip = || strips.lock().ok().filter(|_| !stopped.load(Ordering::Relaxed))?.next();
        let work = || {
            let mut integrator = Integrator::new(self.scene, self.faint);
            let mut wanted = Vec::new();
            while let Some(mut strip) = next_strip() {
                strip.list_wanted(samples.end, &mut wanted);
                let traced = interruptibly(&self.interrupt, || integrator.trace(&wanted, strip.has_passes()));
                if self.interrupt.load(Ordering::Relaxed) {
                    stopped.store(true, Ordering::Relaxed);
                    break;
                }
                strip.add(samples.end, traced);
                Stage::Film.lap();
                // A round that was stopped before has to get past what it had done.
                if progress(strip.len() * samples.len()).is_break() && !wanted.is_empty() {
                    stopped.store(true, Ordering::Relaxed);
                }
            }
        };
        self.stats = rayon::broadcast(|_| Stats::of(work)).into_iter().fold(self.stats, Stats::plus);
        drop(strips);

        self.retire_converged(samples.end);
        if stopped.into_inner() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// For a round of this many `samples`.
    fn wave_size(&self, samples: usize) -> usize {
        // So that the threads finish at about the same time.
        const WAVES_EACH: usize = 8;

        let has_loop = self.scene.materials.iter().any(|material| material.has_loop);
        let paths = self.film.size.element_product() as usize * samples;
        if has_loop { (paths / (WAVES_EACH * rayon::current_num_threads())).clamp(WAVE, LONG_WAVE) } else { WAVE }
    }

    /// Adaptive sampling decides only between whole rounds, so that a stop in the middle of one changes nothing.
    fn retire_converged(&mut self, samples: u32) {
        let threshold = self.scene.settings.noise_threshold;
        let is_due = threshold > 0.0 && samples >= 2 * ROUND && samples.is_multiple_of(ROUND);
        if is_due && self.film.least_samples() == Some(samples) {
            self.film.retire_converged(threshold);
        }
    }
}
