//! Renders for the page: a small sketch at once, and then ever better pictures at full size.

use std::ops::ControlFlow;

use super::state::Shared;
use super::view::View;
use super::watch::Watch;
use crate::error::{Error, Result};
use crate::image::Format;
use crate::render::{Monitor, Render};

/// The most pixels of a sketch.
const SKETCH_PIXELS: f32 = 30_000.0;

#[derive(Clone, Copy, PartialEq)]
enum Quality {
    Sketch,
    Full,
}

/// Renders the shared scene until it is finished, a file is saved or the page changes anything.
pub fn refine(shared: &Shared, watch: &Watch) -> Result<()> {
    let generation = shared.state().generation + 1;
    for quality in [Quality::Sketch, Quality::Full] {
        resize(shared, quality);
        let Some(scene) = &*shared.scene() else { break };
        let samples = if quality == Quality::Sketch { 1 } else { scene.settings.samples };
        let mut render = Render::new(scene, 0..samples, None)?;
        render.eager = true;
        // The page cannot interrupt a sketch, or none would ever be seen during a drag.
        if quality == Quality::Full {
            render.interrupt = shared.interrupt.clone();
        }
        render.run(&mut Publisher { shared, watch, generation, quality })?;
    }
    Ok(())
}

/// Gives the shared scene's camera the size for this `quality`.
fn resize(shared: &Shared, quality: Quality) {
    if let Some(scene) = shared.scene_mut().as_mut() {
        let size = scene.settings.size().as_vec2();
        let shrink = match quality {
            Quality::Sketch => (SKETCH_PIXELS / size.element_product()).sqrt().min(1.0),
            Quality::Full => 1.0,
        };
        scene.camera.size = (size * shrink).ceil().as_uvec2();
    }
}

/// Hands each whole round to the page, for as long as the scene's files stay as they are.
struct Publisher<'a> {
    shared: &'a Shared,
    watch: &'a Watch,
    generation: u64,
    quality: Quality,
}

impl Publisher<'_> {
    fn while_current(&self) -> ControlFlow<()> {
        if self.watch.is_current() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}

impl Monitor for Publisher<'_> {
    fn before_round(&mut self, _: &Render) -> ControlFlow<()> {
        self.while_current()
    }

    fn after_strip(&self, _: usize) -> ControlFlow<()> {
        self.while_current()
    }

    fn after_round(&mut self, render: &Render, is_whole: bool) -> Result<()> {
        if !is_whole {
            return Ok(());
        }
        let scene = render.scene;
        let png = render.film.image(&scene.settings).encode(Format::Png);
        let png = png.map_err(|cause| Error::new(cause.to_string()))?;

        let mut state = self.shared.state();
        state.picture += 1;
        state.generation = self.generation;
        state.size = scene.settings.size().into();
        state.samples = render.film.mean_samples();
        state.finished = self.quality == Quality::Full && render.is_finished();
        state.error = None;
        state.warnings = scene.warnings();
        state.view = Some(View::of(scene));
        state.png = png;
        Ok(())
    }
}
