//! Answers the page.

use std::io::Read;
use std::path::Path;

use serde::de::DeserializeOwned;
use serde_json::json;
use tiny_http::{Header, Method, Request, Response};

use super::controls::subject_of;
use super::edits::KeyPath;
use super::state::{Choices, Shared};
use crate::limits;
use crate::render::pick;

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

pub fn answer(mut request: Request, shared: &Shared, file: &Path) {
    if request.body_length().is_some_and(|length| length as u64 > LONGEST_SKIPPED) {
        // To drop a request, `tiny_http` allocates as much as its body claims to have left. So this one is never dropped.
        return std::mem::forget(request.upgrade("", Response::empty(413)));
    }
    let Answer { status, kind, body } = route(&mut request, shared, file).unwrap_or(Answer::bare(400));

    // No other site may show the page in a frame, and so steer a click to Save.
    let headers = [("Content-Type", kind), ("Cache-Control", "no-store"), ("X-Frame-Options", "DENY")];
    let headers = headers.into_iter().flat_map(|(name, value)| Header::from_bytes(name, value));
    let _ = request.respond(headers.fold(Response::from_data(body).with_status_code(status), Response::with_header));
}

/// Answers a request by its method and URL, unless it makes no sense.
fn route(request: &mut Request, shared: &Shared, file: &Path) -> Option<Answer> {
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
                picked.map(|at| json!({ "subject": subject_of(scene, at.object, at.material), "depth": at.depth }));
            Answer::ok("application/json", json!(found).to_string())
        }
        (Method::Post, "/edit" | "/save" | "/revert") if is_from_page.is_none() => Answer::bare(403),
        (Method::Post, "/edit") => edit(body(request)?, shared)?,
        (Method::Post, "/save") => save(shared, file),
        (Method::Post, "/revert") => forget_edits(shared),
        _ => Answer::bare(404),
    })
}

fn body<T: DeserializeOwned>(request: &mut Request) -> Option<T> {
    serde_json::from_reader(request.as_reader().take(LONGEST_BODY)).ok()
}

/// Takes the page's changes, if each is to the camera or to a value that the page has a control for.
fn edit(changes: Vec<(KeyPath, Vec<f64>)>, shared: &Shared) -> Option<Answer> {
    let is_move = |path: &KeyPath, count| MOVES.iter().any(|&(key, own)| *path == ["camera", key] && count == own);
    let has_control = |path: &KeyPath, count| {
        let state = shared.state();
        let mut controls = state.subjects.iter().flat_map(|subject| &subject.controls);
        controls.any(|control| control.path == *path && control.value.len() == count)
    };
    let is_allowed = |(path, numbers): &(KeyPath, Vec<f64>)| {
        numbers.iter().all(|number| number.abs() <= limits::MAGNITUDE.into())
            && (is_move(path, numbers.len()) || has_control(path, numbers.len()))
    };
    if !changes.iter().all(is_allowed) {
        return None;
    }

    shared.change_choices(|choices| {
        for (path, numbers) in changes {
            if is_move(&path, numbers.len()) { &mut choices.moves } else { &mut choices.edits }.0.insert(path, numbers);
        }
    });
    Some(Answer::bare(204))
}

fn save(shared: &Shared, file: &Path) -> Answer {
    let state = shared.state();
    let saved = match &state.error {
        Some(_) => Err("the scene has an error, so it was not saved".into()),
        None => state.choices.all_edits().save(file, &state.unedited).map_err(|error| error.to_string()),
    };
    drop(state);
    match saved {
        Ok(()) => forget_edits(shared),
        Err(cause) => Answer { body: cause.into_bytes(), ..Answer::bare(409) },
    }
}

fn forget_edits(shared: &Shared) -> Answer {
    shared.change_choices(|choices| {
        *choices = Choices { showing: choices.showing.take(), edition: choices.edition + 1, ..Choices::default() }
    });
    Answer::bare(204)
}
