use std::path::PathBuf;

use clap::value_parser;
use serde_json::{Map, json};

use super::scene_options::SceneOptions;
use super::terminal::{say, warn, with_spinner};
use crate::asset::{self, Asset};
use crate::error::{Error, Result};
use crate::files;
use crate::scene::{GrownIvy, Source, export};

/// Grow ivy on a model, or take a scene's, and write it with its textures for Blender or a game
#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    scene: SceneOptions,
    /// The .glb or .obj file to write [default: NAME_ivy.obj, here]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The most triangles that the ivy may have. The stems give way first
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(100..))]
    triangles: Option<u32>,
    /// The width of the leaves' atlas, in pixels
    #[arg(long, value_name = "N", default_value_t = 1024, value_parser = value_parser!(u32).range(16..=4096))]
    texture_size: u32,
    /// Include the model that the ivy grows on
    #[arg(long)]
    with_model: bool,
    /// Print what was written, and each plant's keys, as JSON
    #[arg(long)]
    json: bool,
}

impl Options {
    pub fn run(&self) -> Result<()> {
        let mut name = self.scene.scene.file_stem().unwrap_or_default().to_owned();
        name.push("_ivy.obj");
        let output = self.output.clone().unwrap_or(name.into());
        let is_glb = files::extension(&output) == "glb";
        if !is_glb && files::extension(&output) != "obj" {
            return Err(Error::file("write", &output, "its name must end in .glb or .obj"));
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

        let options = asset::Options {
            triangles: self.triangles.map(|count| count as usize),
            texture_size: self.texture_size as usize,
            has_model: self.with_model,
            has_tints: is_glb,
        };
        let asset = with_spinner("baking", || Asset::of(&scene, options))?;
        if !is_glb {
            asset::obj::write(&asset, &output)?;
        } else if asset.parts.is_empty() {
            return Err(Error::file("write", &output, "nothing has grown"));
        } else {
            files::write(&output, &asset::glb::encode(&asset)?)?;
        }

        if self.json {
            let plants: Vec<_> = scene.ivies.iter().map(keys).collect();
            return say(json!({ "leaves": asset.leaves, "triangles": asset.triangles(), "plants": plants }));
        }
        say(format_args!("{}: {} leaves, {} triangles", output.display(), asset.leaves, asset.triangles()))
    }
}

/// The value that each of a plant's keys has had.
fn keys(ivy: &GrownIvy) -> Map<String, serde_json::Value> {
    let entry = |name: &str| Some((name.into(), export::setting(&ivy.setting(name)?)));
    ivy.settings.keys.iter().filter_map(|key| entry(key.name)).collect()
}
