use std::path::PathBuf;

use glam::DVec3;

use super::scene_options::SceneOptions;
use super::terminal::{say, warn};
use crate::error::{Error, Result};
use crate::files;
use crate::geometry::obj;
use crate::scene::Source;

/// Grow ivy on a model, or take a scene's, and write its stems and its leaves' cards with their UVs
#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    scene: SceneOptions,
    /// The OBJ file to write [default: NAME_ivy.obj, here]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

impl Options {
    pub fn run(&self) -> Result<()> {
        let mut name = self.scene.scene.file_stem().unwrap_or_default().to_owned();
        name.push("_ivy.obj");
        let output = self.output.clone().unwrap_or(name.into());
        if files::extension(&output) != "obj" {
            return Err(Error::file("write", &output, "its name must end in .obj"));
        }
        files::check_output(&output, std::slice::from_ref(&self.scene.scene))?;

        let is_model = Source::of(&self.scene.scene) == Source::Model;
        let scene = SceneOptions { ivy: self.scene.ivy || is_model, ..self.scene.clone() }.load()?;
        files::check_output(&output, &scene.files)?;
        warn(scene.warnings());
        if scene.ivies.is_empty() {
            return Err(
                Error::file("use", &self.scene.scene, "it has no ivy").help("add `[[objects.ivy]]`, or `--ivy`")
            );
        }

        // Y is up, as in the files that we read.
        let meshes: Vec<_> = scene.ivies.iter().flat_map(|ivy| ivy.objects).map(|at| scene.geometry.mesh(at)).collect();
        files::write_with(&output, |file| obj::write(file, &meshes, scene.origin, |v| DVec3::new(v.x, v.z, -v.y)))?;
        say(format_args!("{}: {} leaves", output.display(), scene.leaves()))
    }
}
