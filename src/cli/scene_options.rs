//! The arguments of every command that loads a scene.

use std::path::PathBuf;

use clap::Args;

use super::terminal::with_spinner;
use crate::error::Result;
use crate::scene::{DEFAULT_IVY, Scene};

/// The scene, and changes to it.
#[derive(Args, Clone, Default)]
pub struct SceneOptions {
    /// A scene file, or a model (glTF, OBJ, PLY or STL) to frame and light
    pub scene: PathBuf,
    /// Override any value, as in `--set materials.leaf.nodes.shape.angle1=95` or `--set lights.0.power=50`
    #[arg(long, value_name = "PATH=VALUE")]
    pub set: Vec<String>,
    /// Grow ivy on the model, or on a scene's first object. Change it as in `--set ivy.kind=creeper`
    #[arg(long)]
    pub ivy: bool,
    /// The up axis of the model, or of a scene's first object [default: y for glTF and OBJ, z for PLY and STL]
    #[arg(long, value_name = "AXIS", value_parser = ["y", "z"], ignore_case = true)]
    pub up: Option<String>,
}

impl SceneOptions {
    pub fn load(&self) -> Result<Scene> {
        self.load_with(&self.overrides())
    }

    /// Loads the scene with these `overrides` in place of its own, and shows that it is at work if that takes long.
    pub fn load_with(&self, overrides: &[String]) -> Result<Scene> {
        with_spinner(&format!("loading {}", self.scene.display()), || Scene::load_with(&self.scene, overrides))
    }

    pub fn overrides(&self) -> Vec<String> {
        let up = self.up.as_ref().map(|axis| format!("objects.0.up={:?}", axis.to_lowercase()));
        self.ivy.then(|| DEFAULT_IVY.to_owned()).into_iter().chain(up).chain(self.set.iter().cloned()).collect()
    }
}
