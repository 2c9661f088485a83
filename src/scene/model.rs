//! The scene around a bare model.

use std::path::Path;

use super::toml::{Document, Value};

/// The model under daylight. Without a camera it frames itself.
///
/// These are the values that a scene file would have, so that `--set` and checkpoints work as they do with one.
pub fn scene_around(model: &Path) -> Document {
    let name = model.file_name().unwrap_or_default().to_string_lossy();
    let object = Value::table([("mesh", Value::Text(name.into()))]);
    let world = Value::table([
        ("sky", Value::Text("daylight".into())),
        // Over the camera's left shoulder.
        ("sun_azimuth", Value::Number(-110.0)),
        ("haze", Value::Number(4.0)),
    ]);
    Document::new(model, Value::table([("objects", Value::List(vec![object.into()])), ("world", world)]))
}
