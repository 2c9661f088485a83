//! The progress and the pictures that `render --live` gives a front end, such as the Blender add-on. A failure to give
//! them does not end the render.

use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;

use super::terminal::say;
use crate::files;
use crate::image::Image;
use crate::render::Render;

/// The least time between two pictures.
const PAUSE: Duration = Duration::from_secs(1);

pub struct Live<'a> {
    file: &'a Path,
    percent: AtomicU64,
    last_picture: Option<Instant>,
}

impl<'a> Live<'a> {
    pub fn new(file: &'a Path) -> Self {
        Self { file, percent: AtomicU64::new(0), last_picture: None }
    }

    pub fn progress(&self, bar: &ProgressBar) {
        let percent = (bar.position() * 100).checked_div(bar.length().unwrap_or_default()).unwrap_or_default();
        if self.percent.fetch_max(percent, Ordering::Relaxed) < percent {
            let _ = say(format_args!("progress {}", percent as f32 / 100.0));
        }
    }

    /// Shows a render that is under way, unless that has just been done.
    pub fn picture(&mut self, render: &Render) {
        if render.is_finished() || self.last_picture.is_some_and(|last| last.elapsed() < PAUSE) {
            return;
        }
        self.show(&render.film.image(&render.scene.settings));
        self.last_picture = Some(Instant::now());
    }

    pub fn show(&self, image: &Image) {
        let bytes: Vec<_> = image.to_rgba().into_iter().flat_map(f32::to_le_bytes).collect();
        let _ = files::write(self.file, &bytes).and_then(|()| say("picture"));
    }
}
