//! The arguments of every command that loads a scene.

use std::path::PathBuf;

use clap::Args;

use crate::error::Result;
use crate::scene::{DEFAULT_IVY, Scene};

/// The scene, and changes to it.
#[derive(Args, Clone)]
pub struct SceneOptions {
    /// A scene file, or an OBJ file to frame and light
    pub scene: PathBuf,
    /// Override any value, as in `--set materials.leaf.nodes.shape.angle1=95` or `--set lights.0.power=50`
    #[arg(long, value_name = "PATH=VALUE")]
    pub set: Vec<String>,
    /// Grow ivy on the model, or on a scene's first object. Change it as in `--set objects.0.ivy.0.seed=2`
    #[arg(long)]
    pub ivy: bool,
}

impl SceneOptions {
    pub fn load(&self) -> Result<Scene> {
        Scene::load_with(&self.scene, &self.overrides())
    }

    pub fn overrides(&self) -> Vec<String> {
        self.ivy.then(|| DEFAULT_IVY.to_owned()).into_iter().chain(self.set.iter().cloned()).collect()
    }
}
