//! The scene around a bare model.

use std::path::Path;

use super::description::{SceneDescription, Source};
use super::loader::Loader;
use super::stage;
use super::toml::{self, Document, Entry, Value};
use crate::error::Result;

/// Describes the scene around the model at `path`, with a stage for ivy if the `overrides` ask for any.
pub fn describe(path: &Path, overrides: &[impl AsRef<str>], loader: &mut Loader) -> Result<SceneDescription> {
    let plain = scene_around(path).with_overrides(overrides)?;
    let objects = plain.root().get("objects").and_then(Entry::list).unwrap_or_default();
    let has_ivy = objects.iter().any(|object| object.get("ivy").is_some());
    if !has_ivy {
        return Ok(SceneDescription { source: Source::Model, ..toml::describe(&plain, loader) });
    }

    let document = scene_around(path).with_overrides(&stage::SETTINGS)?.with_overrides(overrides)?;
    let mut scene = SceneDescription { source: Source::Model, ..toml::describe(&document, loader) };
    let has_size =
        ["width", "height"].iter().any(|side| plain.root().get("render").and_then(|render| render.get(side)).is_some());
    stage::set_up(&mut scene, has_size, loader)?;
    Ok(scene)
}

/// The model under daylight. Without a camera it frames itself.
///
/// These are the values that a scene file would have, so that `--set` and checkpoints work as they do with one.
fn scene_around(model: &Path) -> Document {
    let name = model.file_name().unwrap_or_default().to_string_lossy();
    let object = Value::table([("mesh", Value::Text(name.into()))]);
    let world = Value::table([
        ("sky", Value::Text("daylight".into())),
        // The sun stands over the camera's left shoulder.
        ("sun_azimuth", Value::Number(-110.0)),
        ("haze", Value::Number(4.0)),
    ]);
    let objects = Value::List(vec![object.into()]);

    Document::new(model, Value::table([("objects", objects), ("world", world)]))
}
