use super::{SceneOptions, say, warn};
use crate::error::Result;

/// Report all errors in a scene without rendering it
#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    scene: SceneOptions,
}

impl Options {
    pub fn run(&self) -> Result<()> {
        let scene = self.scene.load()?;
        warn(scene.warnings());
        let objects = 0..scene.geometry.objects.len() as u32;
        let triangles: usize = objects.clone().map(|object| scene.geometry.mesh(object).triangles.len()).sum();
        let counts =
            format!("objects: {}, triangles: {triangles}, materials: {}", objects.len(), scene.materials.len());
        say(format_args!("{}: no errors ({counts})", self.scene.scene.display()))
    }
}
