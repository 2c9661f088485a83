//! The scene around a bare model.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use glam::Vec3;

use super::camera::Camera;
use super::description::{SceneDescription, Source};
use super::loader::Loader;
use super::settings::VERSION;
use super::stage;
use super::toml::{self, Document, Entry, Value};
use crate::error::{Error, Result};
use crate::files;

/// The scene that is made up around a model.
pub struct Staged {
    pub scene: SceneDescription,
    /// The values that it was described from, and the text of the stage's scenery if it has any.
    document: Document,
    scenery: String,
}

impl Staged {
    /// Describes the scene around the model at `path`, with a stage for ivy if the `overrides` ask for any.
    pub fn describe(path: &Path, overrides: &[impl AsRef<str>], loader: &mut Loader) -> Result<Self> {
        let plain = scene_around(path).with_overrides(overrides)?;
        let objects = plain.root().get("objects").and_then(Entry::list).unwrap_or_default();
        let has_ivy = objects.iter().any(|object| object.get("ivy").is_some());
        let has_size =
            plain.root().get("render").is_some_and(|render| render.get("width").or(render.get("height")).is_some());
        let document = if has_ivy {
            scene_around(path).with_overrides(&stage::SETTINGS)?.with_overrides(overrides)?
        } else {
            plain
        };

        let mut scene = SceneDescription { source: Source::Model, ..toml::describe(&document, loader) };
        let scenery = if has_ivy { stage::set_up(&mut scene, has_size, loader)? } else { String::new() };
        Ok(Self { scene, document, scenery })
    }

    /// Writes a scene file with the same picture beside the model at `path`, and gives its path. It replaces no file.
    pub fn save(path: &Path, overrides: &[impl AsRef<str>]) -> Result<PathBuf> {
        let mut loader = Loader::default();
        let staged = Self::describe(path, overrides, &mut loader)?;
        loader.errors.check()?;
        let text = staged.into_text()?;

        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let names = files::numbered(&stem).map(|stem| path.with_file_name(format!("{stem}.toml")));
        let target = names.into_iter().find(|name| name.symlink_metadata().is_err()).unwrap_or_default();
        let written = File::create_new(&target).and_then(|mut file| file.write_all(text.as_bytes()));
        written.map_err(|cause| Error::file("write", &target, cause))?;
        Ok(target)
    }

    fn into_text(self) -> Result<String> {
        // Write down what was worked out from the model.
        let Self { scene, document, scenery } = self;
        let camera = Camera::new(&scene.camera.settings, scene.render.size(), scene.bounds(), scene.origin)?;
        let point = |local: Vec3| (local.as_dvec3() + scene.origin).to_array();
        let mut values = vec![
            format!("render.width={}", scene.render.width),
            format!("render.height={}", scene.render.height),
            format!("camera.position={:?}", point(camera.position)),
            format!("camera.look_at={:?}", point(camera.target)),
            format!("camera.aperture={:?}", camera.aperture),
            format!("camera.focus_distance={:?}", camera.focus_distance),
        ];
        let mut materials = scene.objects[0].parts.iter().flat_map(|part| &part.model.materials);
        if !scenery.is_empty() && materials.all(|&material| scene.materials[material as usize].name == "stone") {
            values.push("objects.0.material=stone".into());
        }
        Ok(format!("version = {VERSION}\n{}\n{scenery}", document.with_overrides(&values)?.to_text()))
    }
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
