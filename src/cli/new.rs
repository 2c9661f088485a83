use super::scene_options::SceneOptions;
use super::terminal::say;
use crate::error::{Error, Result};
use crate::scene::{Source, Staged};

/// Write a scene file beside a model, with the picture that `render` makes of it. No file is replaced
#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    scene: SceneOptions,
}

impl Options {
    pub fn run(&self) -> Result<()> {
        let model = &self.scene.scene;
        if Source::of(model) != Source::Model {
            return Err(Error::file("use", model, "it is no model").help("give a glTF, OBJ, PLY or STL file"));
        }
        say(Staged::save(model, &self.scene.overrides())?.display())
    }
}
