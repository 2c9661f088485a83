//! The ways in: from a path to a description, and on to a scene.

use std::path::Path;

use super::compiled::Scene;
use super::description::{SceneDescription, Source};
use super::loader::Loader;
use super::model::Staged;
use super::settings;
use super::toml::{self, Document};
use crate::error::Result;
use crate::files;

/// The override that `--ivy` stands for.
pub const DEFAULT_IVY: &str = "objects.0.ivy=[{ kind = 'common' }]";

impl Scene {
    /// Reads a scene file, or a model (glTF, OBJ, PLY or STL), which is then framed and lit.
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
        match Source::of(path) {
            Source::SceneFile => Self::parse(files::read_text(path)?, path, overrides, loader),
            Source::Model => Ok(Staged::describe(path, overrides, loader)?.scene),
        }
    }

    /// Like [`SceneDescription::read`], for the `text` of the scene file at `path`.
    pub fn parse(text: String, path: &Path, overrides: &[impl AsRef<str>], loader: &mut Loader) -> Result<Self> {
        let document = Document::parse(text, path)?;
        document.check_version(settings::VERSION)?;
        let first_object = document.root().get("objects").and_then(|objects| objects.list()?.first().copied());
        if let Some(ivy) = first_object.and_then(|object| object.get("ivy"))
            && overrides.iter().any(|each| each.as_ref() == DEFAULT_IVY)
        {
            loader.warn(format!("{}: `--ivy` replaces this plant; leave it out to keep the scene's own", ivy.place()));
        }
        Ok(toml::describe(&document.with_overrides(overrides)?, loader))
    }
}
