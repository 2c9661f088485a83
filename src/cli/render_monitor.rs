//! Watches over `ivyray render`: shows its progress, keeps its checkpoint, and holds it to its time limit.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::checkpoint_file::CheckpointFile;
use super::live::Live;
use crate::error::Result;
use crate::render::{Monitor, Render};

/// The least time between two checkpoints, so that some work gets done however often they are asked for.
const SHORTEST_RUN: Duration = Duration::from_millis(20);

pub struct Schedule {
    /// The time at which the command started, which the time limit counts from.
    pub start: Instant,
    pub time_limit: Option<Duration>,
    pub checkpoint_every: Duration,
}

pub struct RenderMonitor<'a> {
    schedule: Schedule,
    checkpoint: &'a mut CheckpointFile,
    last_checkpoint: Instant,
    live: Option<Live<'a>>,
    bar: ProgressBar,
    /// Whether every pixel has a sample. The time limit waits for that.
    has_picture: bool,
}

impl<'a> RenderMonitor<'a> {
    pub fn new(
        render: &Render,
        schedule: Schedule,
        checkpoint: &'a mut CheckpointFile,
        live: Option<Live<'a>>,
    ) -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%  {elapsed}, {eta} left");
        let bar =
            ProgressBar::new(paths(render, render.samples)).with_style(style.unwrap_or(ProgressStyle::default_bar()));
        bar.set_position(paths(render, least_samples(render)));
        bar.reset_eta();
        Self { schedule, checkpoint, last_checkpoint: Instant::now(), live, bar, has_picture: false }
    }

    fn is_out_of_time(&self) -> bool {
        self.has_picture && self.schedule.time_limit.is_some_and(|limit| self.schedule.start.elapsed() >= limit)
    }
}

impl Monitor for RenderMonitor<'_> {
    fn before_round(&mut self, render: &Render) -> ControlFlow<()> {
        self.has_picture = least_samples(render) > 0;
        self.bar.set_position(paths(render, least_samples(render)));
        if self.is_out_of_time() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn after_strip(&self, samples: usize) -> ControlFlow<()> {
        self.bar.inc(samples as u64);
        if let Some(live) = &self.live {
            live.progress(&self.bar);
        }
        let is_checkpoint_due = self.last_checkpoint.elapsed() >= self.schedule.checkpoint_every.max(SHORTEST_RUN);
        if is_checkpoint_due || self.is_out_of_time() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn after_round(&mut self, render: &Render, _: bool) -> Result<()> {
        if let Some(live) = &mut self.live {
            live.picture(render);
        }
        if self.last_checkpoint.elapsed() >= self.schedule.checkpoint_every && !render.is_finished() {
            self.bar.suspend(|| self.checkpoint.write(&render.film));
            self.last_checkpoint = Instant::now();
        }
        Ok(())
    }
}

impl Drop for RenderMonitor<'_> {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

/// The samples that every pixel has by now.
fn least_samples(render: &Render) -> u32 {
    render.film.least_samples().unwrap_or(render.samples)
}

/// The paths that it takes to give every pixel this many `samples`.
fn paths(render: &Render, samples: u32) -> u64 {
    render.film.size.as_u64vec2().element_product() * u64::from(samples)
}
