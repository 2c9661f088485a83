//! The ways in: from a path to a description, and on to a scene.

use std::path::Path;

use super::compiled::Scene;
use super::description::SceneDescription;
use super::loader::Loader;
use super::model;
use super::toml::{self, Document};
use crate::error::Result;
use crate::files;

impl Scene {
    /// Reads a scene file, or an OBJ file, which is then framed and lit.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with(path, &[] as &[&str])
    }

    /// Like [`Scene::load`], with values replaced as by `--set`, such as `"render.samples=16"`.
    pub fn load_with(path: impl AsRef<Path>, overrides: &[impl AsRef<str>]) -> Result<Self> {
        let mut loader = Loader::default();
        let description = SceneDescription::read(path.as_ref(), overrides, &mut loader)?;
        Self::build(description, &mut loader)
    }
}

impl SceneDescription {
    /// Reads a scene or a model. It fails only if there is nothing to describe. Other errors are left in `loader`, for
    /// [`Scene::build`] to report.
    pub fn read(path: &Path, overrides: &[impl AsRef<str>], loader: &mut Loader) -> Result<Self> {
        loader.note_file(path);
        if files::extension(path) == "obj" {
            let has_ivy = overrides.iter().any(|change| change.as_ref().starts_with("objects.0.ivy"));
            let mut scene = toml::describe(model::scene_around(path, has_ivy), overrides, loader)?;
            if has_ivy {
                model::set_ground(&mut scene)?;
            }
            return Ok(scene);
        }
        Self::parse(files::read_text(path)?, path, overrides, loader)
    }

    /// Like [`SceneDescription::read`], for the `text` of the scene file at `path`.
    pub fn parse(text: String, path: &Path, overrides: &[impl AsRef<str>], loader: &mut Loader) -> Result<Self> {
        toml::describe(Document::parse(text, path)?, overrides, loader)
    }
}
