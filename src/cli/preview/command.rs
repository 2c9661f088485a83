//! Loads and renders whatever the files and the page ask for.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use glam::{DVec3, UVec2};
use tiny_http::Server;

use super::controls::{View, subjects};
use super::edits::Edits;
use super::server::answer;
use super::state::{Shared, Socket, Wish};
use crate::cli::scene_options::SceneOptions;
use crate::cli::terminal::say;
use crate::error::{Error, Result};
use crate::files;
use crate::image::Format;
use crate::render::Render;
use crate::render::film::Film;
use crate::scene::{Loader, Scene, SceneDescription};

/// Show a scene in the browser: orbit it, change its materials and ivy, and see it refine as you save its files
#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    scene: SceneOptions,
    /// The port on 127.0.0.1; 0 takes any that is free
    #[arg(long, default_value_t = 7117)]
    port: u16,
}

/// The pixels of the first, quick picture.
const SKETCH_PIXELS: f32 = 30_000.0;
const POLL: Duration = Duration::from_millis(10);

impl Options {
    pub fn run(&self) -> Result<()> {
        files::read(&self.scene.scene)?;
        let cannot_listen = |cause| {
            Error::new(format!("cannot listen on port {}: {cause}", self.port)).help("choose another with `--port`")
        };
        let server = Server::http(("127.0.0.1", self.port)).map_err(cannot_listen)?;
        let shared = Arc::new(Shared::default());
        say(format_args!("http://{}/", server.server_addr()))?;

        let served = shared.clone();
        let file = self.scene.scene.clone();
        std::thread::spawn(move || server.incoming_requests().for_each(|request| answer(request, &served, &file)));
        loop {
            self.follow(&shared);
        }
    }

    /// Loads the scene and renders it from wherever the camera is moved to, until anything else changes.
    fn follow(&self, shared: &Shared) {
        let mut wish = shared.take_wish();
        let began = SystemTime::now();
        let mut loader = Loader::default();
        let mut outcome = self.load(&wish, shared, &mut loader);
        let is_loaded = outcome.is_ok();
        let Some(watch) = Watch::new(loader.files, began) else { return };

        loop {
            if let Err(error) = outcome.and_then(|()| refine(shared, &watch)) {
                shared.state().error = Some(error.to_string());
            }
            while watch.is_current() && shared.state().wish == wish {
                std::thread::sleep(POLL);
            }

            let last = std::mem::replace(&mut wish, shared.take_wish());
            if !is_loaded || !watch.is_current() || wish != (Wish { moves: wish.moves.clone(), ..last }) {
                return;
            }
            outcome = shared.scene_mut().as_mut().map_or(Ok(()), |scene| move_camera(scene, &wish.moves));
        }
    }

    fn load(&self, wish: &Wish, shared: &Shared, loader: &mut Loader) -> Result<()> {
        let path = &self.scene.scene;
        let bytes = if files::extension(path) == "obj" { Vec::new() } else { files::read(path).unwrap_or_default() };
        let overrides: Vec<_> = self.scene.overrides().into_iter().chain(wish.all_edits().overrides()).collect();
        let mut description = SceneDescription::read(path, &overrides, loader)?;

        // The output that was shown may just have been renamed, or its material may have errors for now.
        if let Some((material, output)) = &wish.showing
            && description.show_only(material, output).is_err()
            && loader.errors.check().is_ok()
        {
            shared.change_wish(|wish| wish.showing = None);
        }
        let scene = Scene::build(description, loader)?;

        let mut state = shared.state();
        state.loads += 1;
        state.sockets = sockets(&scene);
        state.subjects = subjects(&scene, &files::to_text(&bytes));
        if wish.all_edits().0.is_empty() {
            state.unedited = bytes;
        }
        drop(state);
        *shared.scene_mut() = Some(scene);
        Ok(())
    }
}

fn move_camera(scene: &mut Scene, moves: &Edits) -> Result<()> {
    let mut settings = scene.camera_settings.clone();
    for (path, numbers) in &moves.0 {
        match (path[1].as_str(), &numbers[..]) {
            ("position", &[x, y, z]) => settings.position = Some(DVec3::new(x, y, z)),
            ("look_at", &[x, y, z]) => settings.look_at = Some(DVec3::new(x, y, z)),
            ("ortho_width", &[width]) => settings.ortho_width = width.max(1e-9) as f32,
            ("focus_distance", &[distance]) => settings.focus_distance = Some(distance.max(1e-9) as f32),
            _ => {}
        }
    }
    scene.set_camera(settings)
}

/// Tells whether any of a scene's files has changed.
struct Watch {
    files: Vec<PathBuf>,
    stamps: Vec<Stamp>,
    /// When it last looked, and whether they were all the same.
    last_look: Mutex<(Instant, bool)>,
}

type Stamp = Option<(SystemTime, u64)>;

impl Watch {
    /// None if one was saved since they `began` to be read, and so may have been read half written.
    fn new(files: Vec<PathBuf>, began: SystemTime) -> Option<Self> {
        let stamps = stamps(&files);
        let is_sound = !stamps.iter().flatten().any(|stamp| (began..=SystemTime::now()).contains(&stamp.0));
        is_sound.then(|| Self { files, stamps, last_look: Mutex::new((Instant::now(), true)) })
    }

    fn is_current(&self) -> bool {
        let mut look = self.last_look.lock().unwrap_or_else(PoisonError::into_inner);
        if look.1 && look.0.elapsed() >= 2 * POLL {
            *look = (Instant::now(), stamps(&self.files) == self.stamps);
        }
        look.1
    }
}

fn stamps(files: &[PathBuf]) -> Vec<Stamp> {
    files
        .iter()
        .map(|file| file.metadata().ok().and_then(|found| Some((found.modified().ok()?, found.len()))))
        .collect()
}

fn sockets(scene: &Scene) -> Vec<Socket> {
    let mut sockets = Vec::new();
    for material in scene.materials[..scene.own_materials].iter().map(|material| &material.description) {
        for node in &material.graph.nodes {
            let outputs = node.kind.outputs.iter();
            sockets.extend(outputs.map(|output| (material.name.clone(), format!("{}.{}", node.name, output.name))));
        }
    }
    sockets
}

/// Publishes a small picture at once, and then ever better ones at full size.
fn refine(shared: &Shared, watch: &Watch) -> Result<()> {
    let generation = shared.state().generation + 1;
    for is_sketch in [true, false] {
        let Some(size) = shared.scene_mut().as_mut().map(|scene| resize(scene, is_sketch)) else { break };
        let Some(scene) = &*shared.scene() else { break };
        let mut render =
            Render::new(scene, Film::new(size, 0, false)?, if is_sketch { 1 } else { scene.settings.samples });

        // No wish stops a sketch, or none would ever be seen during a drag.
        render.eager = true;
        if !is_sketch {
            render.interrupt = shared.interrupt.clone();
        }
        let progress = |_| if watch.is_current() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
        while !render.is_finished() && render.round(&progress).is_continue() {
            scene.check()?;
            let png = render.film.image(&scene.settings).encode(Format::Png);
            let png = png.map_err(|cause| Error::new(cause.to_string()))?;

            let mut state = shared.state();
            state.picture += 1;
            state.generation = generation;
            state.size = scene.settings.size().into();
            state.samples = render.film.mean_samples();
            state.finished = !is_sketch && render.is_finished();
            state.error = None;
            state.warnings = scene.warnings();
            state.view = Some(View::of(scene));
            state.png = png;
        }
    }
    Ok(())
}

fn resize(scene: &mut Scene, is_sketch: bool) -> UVec2 {
    let size = scene.settings.size().as_vec2();
    let shrink = if is_sketch { (SKETCH_PIXELS / size.element_product()).sqrt().min(1.0) } else { 1.0 };
    scene.camera.size = (size * shrink).ceil().as_uvec2();
    scene.camera.size
}
