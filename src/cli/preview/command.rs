//! Loads and renders whatever the files and the page ask for.

use std::sync::Arc;
use std::time::SystemTime;

use glam::DVec3;
use tiny_http::Server;

use super::controls::subjects;
use super::edits::Edits;
use super::refine::refine;
use super::server::answer;
use super::state::{Choices, Shared, Socket};
use super::watch::{POLL, Watch};
use crate::cli::scene_options::SceneOptions;
use crate::cli::terminal::say;
use crate::error::{Error, Result};
use crate::files;
use crate::scene::{Loader, Scene, SceneDescription, Source};

/// Show a scene in the browser: orbit it, change its materials and ivy, and see it refine as you save its files
#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    scene: SceneOptions,
    /// The port on 127.0.0.1; 0 takes any that is free
    #[arg(long, default_value_t = 7117)]
    port: u16,
}

/// A reason to start the picture again.
enum Change {
    /// Only the camera or the shading has changed, which needs no loading. It has the shading as it was.
    Look(Edits),
    /// A file has been saved, or the page has changed something else.
    Scene,
}

impl Options {
    pub fn run(&self) -> Result<()> {
        files::read(&self.scene.scene)?;
        let cannot_listen = |cause| {
            Error::new(format!("cannot listen on port {}: {cause}", self.port)).help("choose another with `--port`")
        };
        let server = Server::http(("127.0.0.1", self.port)).map_err(cannot_listen)?;

        // One thread answers the page, and this one renders.
        let shared = Arc::new(Shared::default());
        say(format_args!("http://{}/", server.server_addr()))?;

        shared.state().source = self.scene.clone();
        let served = shared.clone();
        std::thread::spawn(move || server.incoming_requests().for_each(|request| answer(request, &served)));
        loop {
            follow(&shared);
        }
    }
}

/// Loads the scene and renders it from wherever the camera is moved to, until anything else changes.
fn follow(shared: &Shared) {
    // Load the scene. If a file was saved meanwhile, start over.
    let mut choices = shared.take_choices();
    let began = SystemTime::now();
    let mut loader = Loader::default();
    let loaded = load(&choices, shared, &mut loader);
    let Some(watch) = Watch::new(loader.files, began) else { return };

    // A scene with errors leaves the last picture up, until anything changes.
    if let Err(error) = loaded {
        shared.state().error = Some(error.to_string());
        wait_for_change(shared, &watch, &mut choices);
        return;
    }

    let mut outcome = refine(shared, &watch);
    loop {
        if let Err(error) = outcome {
            shared.state().error = Some(error.to_string());
        }
        outcome = match wait_for_change(shared, &watch, &mut choices) {
            Change::Look(before) => retouch(shared, &before, &choices.touches)
                .and_then(|()| move_camera(shared, &choices.moves))
                .and_then(|()| refine(shared, &watch)),
            Change::Scene => return,
        };
    }
}

/// Builds the scene with the page's `choices`, and publishes it with its controls.
fn load(choices: &Choices, shared: &Shared, loader: &mut Loader) -> Result<()> {
    let source = shared.state().source.clone();
    let path = &source.scene;
    let bytes = match Source::of(path) {
        Source::SceneFile => files::read(path).unwrap_or_default(),
        Source::Model => Vec::new(),
    };
    let overrides: Vec<_> = source.overrides().into_iter().chain(choices.all_edits().overrides()).collect();
    let mut description = SceneDescription::read(path, &overrides, loader)?;

    // The output that was shown may just have been renamed, or its material may have errors for now.
    if let Some((material, output)) = &choices.showing
        && description.show_only(material, output).is_err()
        && loader.errors.check().is_ok()
    {
        shared.change_choices(|choices| choices.showing = None);
    }
    let scene = Scene::build(description, loader)?;

    let mut state = shared.state();
    state.loads += 1;
    state.file = path.display().to_string();
    state.is_model = scene.source == Source::Model;
    state.sockets = sockets(&scene);
    state.subjects = subjects(&scene, &files::to_text(&bytes));
    if choices.all_edits().0.is_empty() {
        state.unedited = bytes;
    }
    drop(state);
    *shared.scene_mut() = Some(scene);
    Ok(())
}

/// Waits until a file is saved or the page differs from `choices`, and then brings those up to date.
fn wait_for_change(shared: &Shared, watch: &Watch, choices: &mut Choices) -> Change {
    while watch.is_current() && shared.state().choices == *choices {
        std::thread::sleep(POLL);
    }
    let old = std::mem::replace(choices, shared.take_choices());
    let needs_no_loading =
        *choices == Choices { moves: choices.moves.clone(), touches: choices.touches.clone(), ..old.clone() };
    if needs_no_loading && watch.is_current() { Change::Look(old.touches) } else { Change::Scene }
}

/// Gives the scene's nodes those of the `touches` that differ from what they were `before`.
fn retouch(shared: &Shared, before: &Edits, touches: &Edits) -> Result<()> {
    let mut changes = Vec::new();
    for (path, edit) in touches.0.iter().filter(|&(path, edit)| before.0.get(path) != Some(edit)) {
        let inputs = shared.state().control(path).map(|control| control.inputs.clone()).unwrap_or_default();
        changes.extend(inputs.into_iter().map(|input| (input, edit.setting())));
    }
    shared.scene_mut().as_mut().map_or(Ok(()), |scene| scene.retouch(&changes))
}

fn move_camera(shared: &Shared, moves: &Edits) -> Result<()> {
    let mut scene = shared.scene_mut();
    let Some(scene) = scene.as_mut() else { return Ok(()) };
    let mut settings = scene.camera_settings.clone();
    for (path, edit) in &moves.0 {
        match (path[1].as_str(), &edit.numbers[..]) {
            ("position", &[x, y, z]) => settings.position = Some(DVec3::new(x, y, z)),
            ("look_at", &[x, y, z]) => settings.look_at = Some(DVec3::new(x, y, z)),
            ("ortho_width", &[width]) => settings.ortho_width = width.max(1e-9) as f32,
            ("focus_distance", &[distance]) => settings.focus_distance = Some(distance.max(1e-9) as f32),
            _ => {}
        }
    }
    scene.set_camera(settings)
}

/// Every output of the scene file's own nodes, any of which the page can show.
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
