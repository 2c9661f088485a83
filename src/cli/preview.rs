//! Serves a page on loopback whose picture refines, and restarts when a file is saved.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use serde::Serialize;
use tiny_http::{Header, Method, Request, Response, Server};

use super::scene_options::SceneOptions;
use super::terminal::say;
use crate::error::{Error, Result};
use crate::image::Format;
use crate::render::Render;
use crate::render::film::Film;
use crate::scene::{Loader, Scene, SceneDescription};

/// Show a scene in the browser, refining as you watch and restarting when you save
#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    scene: SceneOptions,
    /// The port on 127.0.0.1; 0 takes any that is free
    #[arg(long, default_value_t = 7117)]
    port: u16,
}

/// A material's name, and a link in it.
type Socket = (String, String);

/// What the page is told.
#[derive(Default, Serialize)]
struct State {
    /// Counts the pictures so far, and the scenes that they were of.
    picture: u64,
    generation: u64,
    size: [u32; 2],
    samples: f64,
    finished: bool,
    error: Option<String>,
    warnings: Vec<String>,
    sockets: Vec<Socket>,
    showing: Option<Socket>,
    #[serde(skip)]
    png: Vec<u8>,
}

#[derive(Clone, Default)]
struct Shared(Arc<Mutex<State>>);

impl Shared {
    fn get(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The pixels of the first, quick picture.
const SKETCH_PIXELS: f32 = 40_000.0;
const POLL: Duration = Duration::from_millis(20);

impl Options {
    pub fn run(&self) -> Result<()> {
        crate::files::read(&self.scene.scene)?;
        let cannot_listen = |cause| {
            Error::new(format!("cannot listen on port {}: {cause}", self.port)).help("choose another with `--port`")
        };
        let server = Server::http(("127.0.0.1", self.port)).map_err(cannot_listen)?;
        let shared = Shared::default();
        say(format_args!("http://{}/", server.server_addr()))?;
        let served = shared.clone();
        std::thread::spawn(move || server.incoming_requests().for_each(|request| answer(request, &served)));
        loop {
            self.follow(&shared);
        }
    }

    /// Loads the scene and renders it, until a file or the choice of output changes.
    fn follow(&self, shared: &Shared) {
        let showing = shared.get().showing.clone();
        let began = SystemTime::now();
        let mut loader = Loader::default();
        let loaded =
            SceneDescription::read(&self.scene.scene, &self.scene.set, &mut loader).and_then(|mut description| {
                // The output that was shown may just have been renamed, or its material may have errors for now.
                if let Some((material, output)) = &showing
                    && description.show_only(material, output).is_err()
                    && loader.errors.check().is_ok()
                {
                    shared.get().showing = None;
                }
                Scene::build(description, &mut loader)
            });
        let files = loader.files;

        let seen = stamps(&files);
        // A file that was saved while it was being read may have been read half written.
        if seen.iter().flatten().any(|stamp| (began..=SystemTime::now()).contains(&stamp.0)) {
            return;
        }
        let checked = Mutex::new((Instant::now(), true));
        let current = || {
            let mut checked = checked.lock().unwrap_or_else(PoisonError::into_inner);
            if checked.1 && checked.0.elapsed() >= POLL {
                *checked = (Instant::now(), stamps(&files) == seen && shared.get().showing == showing);
            }
            checked.1
        };
        if let Err(error) = loaded.and_then(|scene| refine(scene, shared, &current)) {
            shared.get().error = Some(error.to_string());
        }
        while current() {
            std::thread::sleep(POLL);
        }
    }
}

fn stamps(files: &[PathBuf]) -> Vec<Option<(SystemTime, u64)>> {
    files
        .iter()
        .map(|file| file.metadata().ok().and_then(|found| Some((found.modified().ok()?, found.len()))))
        .collect()
}

fn sockets(scene: &Scene) -> Vec<Socket> {
    let mut sockets = Vec::new();
    for description in scene.materials[..scene.own_materials].iter().map(|material| &material.description) {
        for node in &description.graph.nodes {
            sockets.extend(
                node.kind
                    .outputs
                    .iter()
                    .map(|output| (description.name.clone(), format!("{}.{}", node.name, output.name))),
            );
        }
    }
    sockets
}

/// Publishes a small picture at once, and then ever better ones at full size.
fn refine(mut scene: Scene, shared: &Shared, current: &(dyn Fn() -> bool + Sync)) -> Result<()> {
    let generation = shared.get().generation + 1;
    let size = scene.camera.size;
    let shrink = (SKETCH_PIXELS / size.as_vec2().element_product()).sqrt().min(1.0);
    let sketch_size = (size.as_vec2() * shrink).ceil().as_uvec2();
    let progress = |_| if current() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };

    for (own_size, samples) in [(sketch_size, scene.settings.samples.min(2)), (size, scene.settings.samples)] {
        scene.camera.size = own_size;
        let mut render = Render::new(&scene, Film::new(own_size, 0, false)?, samples);
        render.eager = own_size == size;
        while !render.is_finished() && render.round(&progress).is_continue() {
            scene.check()?;
            let png = render.film.image(&scene.settings).encode(Format::Png);
            let png = png.map_err(|cause| Error::new(cause.to_string()))?;
            let mut state = shared.get();
            *state = State {
                picture: state.picture + 1,
                generation,
                size: size.into(),
                samples: render.film.mean_samples(),
                finished: own_size == size && render.is_finished(),
                error: None,
                warnings: scene.warnings(),
                sockets: sockets(&scene),
                showing: state.showing.take(),
                png,
            };
        }
    }
    Ok(())
}

fn answer(mut request: Request, shared: &Shared) {
    // Other sites' pages can reach loopback too, under a name of their own.
    let header = |name: &'static str| {
        request.headers().iter().find(|header| header.field.equiv(name)).map(|header| header.value.as_str())
    };
    let host = header("Host").unwrap_or_default();
    let local = matches!(host.split(':').next(), Some("127.0.0.1" | "localhost"))
        && header("Origin").is_none_or(|origin| origin.strip_prefix("http://") == Some(host));
    let (status, kind, body) = match (request.method(), request.url().split('?').next().unwrap_or_default()) {
        _ if !local => (403, "text/plain", Vec::new()),
        (Method::Get, "/") => (200, "text/html; charset=utf-8", include_bytes!("preview.html").into()),
        (Method::Get, "/state") => (200, "application/json", serde_json::to_vec(&*shared.get()).unwrap_or_default()),
        (Method::Get, "/image.png") => (200, "image/png", shared.get().png.clone()),
        (Method::Post, "/show") => match serde_json::from_reader(std::io::Read::take(request.as_reader(), 1 << 16)) {
            Ok(socket) => {
                shared.get().showing = socket;
                (204, "text/plain", Vec::new())
            }
            Err(_) => (400, "text/plain", Vec::new()),
        },
        _ => (404, "text/plain", Vec::new()),
    };
    let headers = [("Content-Type", kind), ("Cache-Control", "no-store")]
        .into_iter()
        .flat_map(|(name, value)| Header::from_bytes(name, value));
    let _ = request.respond(headers.fold(Response::from_data(body).with_status_code(status), Response::with_header));
}
