//! Answers the page.

use std::io::Read;

use serde::de::DeserializeOwned;
use serde_json::json;
use tiny_http::{Header, Method, Request, Response};

use super::controls::{idle, subject_of};
use super::edits::{Edit, KeyPath, Layout};
use super::state::{Choices, Shared};
use crate::asset::{Asset, glb};
use crate::cli::scene_options::SceneOptions;
use crate::error::Error;
use crate::limits;
use crate::render::pick;
use crate::scene::{Source, Staged};

/// The camera's keys that the page may change, each with its count of numbers.
const MOVES: [(&str, usize); 4] = [("position", 3), ("look_at", 3), ("ortho_width", 1), ("focus_distance", 1)];
const LONGEST_BODY: u64 = 1 << 16;

/// The longest body whose request is answered in the usual way.
const LONGEST_SKIPPED: u64 = 1 << 24;

struct Answer {
    status: u16,
    kind: &'static str,
    body: Vec<u8>,
}

impl Answer {
    fn ok(kind: &'static str, body: impl Into<Vec<u8>>) -> Self {
        Self { status: 200, kind, body: body.into() }
    }

    fn bare(status: u16) -> Self {
        Self { status, kind: "text/plain; charset=utf-8", body: Vec::new() }
    }
}

pub fn answer(mut request: Request, shared: &Shared) {
    if request.body_length().is_some_and(|length| length as u64 > LONGEST_SKIPPED) {
        // To drop a request, `tiny_http` allocates as much as its body claims to have left. So this one is never dropped.
        return std::mem::forget(request.upgrade("", Response::empty(413)));
    }
    let Answer { status, kind, body } = route(&mut request, shared).unwrap_or(Answer::bare(400));

    // No other site may show the page in a frame, and so steer a click to Save.
    let headers = [("Content-Type", kind), ("Cache-Control", "no-store"), ("X-Frame-Options", "DENY")];
    let headers = headers.into_iter().flat_map(|(name, value)| Header::from_bytes(name, value));
    let _ = request.respond(headers.fold(Response::from_data(body).with_status_code(status), Response::with_header));
}

/// Answers a request by its method and URL, unless it makes no sense.
fn route(request: &mut Request, shared: &Shared) -> Option<Answer> {
    // Other sites' pages can reach loopback too, under a name of their own. A browser says whose page sends a change.
    let header = |name: &'static str| {
        request.headers().iter().find(|header| header.field.equiv(name)).map(|header| header.value.as_str())
    };
    let host = header("Host").unwrap_or_default();
    let is_from_page = header("Origin").map(|origin| origin.strip_prefix("http://") == Some(host));
    if !matches!(host.split(':').next(), Some("127.0.0.1" | "localhost")) || is_from_page == Some(false) {
        return Some(Answer::bare(403));
    }

    Some(match (request.method(), request.url().split('?').next()?) {
        (Method::Get, "/") => Answer::ok("text/html; charset=utf-8", include_str!("page.html")),
        (Method::Get, "/page.js") => Answer::ok("text/javascript; charset=utf-8", include_str!("page.js")),
        (Method::Get, "/state") => Answer::ok("application/json", serde_json::to_vec(&*shared.state()).ok()?),
        (Method::Get, "/image.png") => Answer::ok("image/png", shared.state().png.clone()),
        (Method::Get, "/ivy.glb") => plant(shared).unwrap_or(Answer::bare(404)),
        (Method::Post, "/idle") => {
            let name: String = body(request)?;
            let controls = shared.state().subjects.iter().find(|subject| subject.name == name)?.controls.clone();
            Answer::ok("application/json", json!(idle(shared.scene().as_ref()?, &name, &controls)).to_string())
        }
        (Method::Post, "/show") => {
            let socket = body(request)?;
            shared.change_choices(|choices| choices.showing = socket);
            Answer::bare(204)
        }
        (Method::Post, "/pick") => {
            let place: [f32; 2] = body(request)?;
            let scene = shared.scene();
            let scene = scene.as_ref().filter(|_| place.iter().all(|x| (0.0..=1.0).contains(x)))?;
            let picked = pick(scene, place.into());
            let found =
                picked.map(|at| { let is_ivy = scene.ivies.iter().any(|ivy| ivy.objects.contains(&at.object));
 let position = (at.position.as_dvec3() + scene.origin).to_array();
 json!({ "subject": subject_of(scene, at.object, at.material), "depth": at.depth, "position": position, "is_ivy": is_ivy }) });
            Answer::ok("application/json", json!(found).to_string())
        }
        (Method::Post, "/edit" | "/save" | "/revert") if is_from_page.is_none() => Answer::bare(403),
        (Method::Post, "/edit") => edit(body(request)?, shared)?,
        (Method::Post, "/save") => save(shared),
        (Method::Post, "/revert") => forget_edits(shared),
        _ => Answer::bare(404),
    })
}

fn body<T: DeserializeOwned>(request: &mut Request) -> Option<T> {
    serde_json::from_reader(request.as_reader().take(LONGEST_BODY)).ok()
}

/// The scene's plants as a binary glTF file, if it has any.
fn plant(shared: &Shared) -> Option<Answer> {
    let asset = Asset::of(shared.scene().as_ref()?, Default::default()).ok().filter(|asset| asset.leaves > 0)?;
    Some(Answer::ok("model/gltf-binary", glb::encode(&asset).ok()?))
}

/// The way by which an edit gets into the picture.
enum Route {
    Move,
    Touch,
    Load,
}

/// Takes the page's changes, if each is to the camera or to a value that the page has a control for.
fn edit(changes: Vec<(KeyPath, Vec<f64>)>, shared: &Shared) -> Option<Answer> {
    let state = shared.state();
    let checked = |(path, numbers): (KeyPath, Vec<f64>)| {
        if !numbers.iter().all(|number| number.abs() <= limits::MAGNITUDE.into()) {
            return None;
        }
        if MOVES.iter().any(|&(key, count)| path == ["camera", key] && count == numbers.len()) {
            return Some((path, Edit { numbers, layout: Layout::Plain }, Route::Move));
        }

        // A number out of its range goes the long way, on which it gets its error.
        let control = state.control(&path)?;
        let is_in_range = numbers.iter().all(|number| (control.range[0]..=control.range[1]).contains(number));
        let needs_loading = control.inputs.is_empty()
            || !is_in_range
            || state.error.is_some()
            || state.choices.edits.0.contains_key(&path);
        let edit = Edit { numbers, layout: control.layout };
        edit.fits(&control.value).then_some((path, edit, if needs_loading { Route::Load } else { Route::Touch }))
    };
    let changes = changes.into_iter().map(checked).collect::<Option<Vec<_>>>()?;
    drop(state);

    shared.change_choices(|choices| {
        for (path, edit, effort) in changes {
            let edits = match effort {
                Route::Move => &mut choices.moves,
                Route::Touch => &mut choices.touches,
                Route::Load => &mut choices.edits,
            };
            edits.0.insert(path, edit);
        }
    });
    Some(Answer::bare(204))
}

/// Saves the edits into the scene file. A bare model gets one, which is shown from then on.
fn save(shared: &Shared) -> Answer {
    let mut state = shared.state();
    let file = state.source.scene.clone();
    let edits = state.choices.all_edits();
    let saved = match (&state.error, Source::of(&file)) {
        (Some(_), _) => Err(Error::new("the scene has an error, so it was not saved")),
        (None, Source::SceneFile) => edits.save(&file, &state.unedited),
        (None, Source::Model) => {
            let overrides: Vec<_> = state.source.overrides().into_iter().chain(edits.overrides()).collect();
            Staged::save(&file, &overrides).map(|scene| state.source = SceneOptions { scene, ..Default::default() })
        }
    };
    drop(state);
    match saved {
        Ok(()) => forget_edits(shared),
        Err(error) => Answer { body: error.to_string().into_bytes(), ..Answer::bare(409) },
    }
}

fn forget_edits(shared: &Shared) -> Answer {
    shared.change_choices(|choices| {
        *choices = Choices { showing: choices.showing.take(), edition: choices.edition + 1, ..Choices::default() }
    });
    Answer::bare(204)
}
