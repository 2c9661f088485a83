use super::scene_options::SceneOptions;
use super::terminal::{say, warn};
use crate::error::Result;

/// Report all errors in a scene without rendering it
#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    scene: SceneOptions,
    /// Also print the programs that each material compiles to, a step to a line
    #[arg(long)]
    programs: bool,
}

impl Options {
    pub fn run(&self) -> Result<()> {
        let scene = self.scene.load()?;
        warn(scene.warnings());
        for material in scene.materials.iter().filter(|_| self.programs) {
            for (name, program) in material.programs() {
                let steps = program.to_string().replace('\n', "\n  ");
                say(format_args!("{}, {name}:\n  {steps}\n", material.description.subject()))?;
            }
        }
        let objects = 0..scene.geometry.objects.len() as u32;
        let triangles: usize = objects.clone().map(|object| scene.geometry.mesh(object).triangles.len()).sum();
        let leaves = if scene.ivies.is_empty() { String::new() } else { format!(", leaves: {}", scene.leaves()) };
        let counts =
            format!("objects: {}, triangles: {triangles}, materials: {}{leaves}", objects.len(), scene.materials.len());
        say(format_args!("{}: no errors ({counts})", self.scene.scene.display()))
    }
}
