//! The passes that the Blender add-on gets at the end of a render. Its flags and its file are not promised to stay.
//!
//! The file starts with a line of JSON, which lists the passes with their channels, and the materials by name. Each
//! pass follows as little-endian floats, pixel by pixel from the top left.

use std::path::PathBuf;

use glam::Vec3;
use serde_json::json;

use crate::error::Result;
use crate::files;
use crate::image::Passes;
use crate::render::{Mist, Render, Surveyed, survey};
use crate::scene::Scene;

#[derive(clap::Args)]
pub struct LivePasses {
    /// The file to write
    #[arg(long = "live-passes", hide = true)]
    pub file: Option<PathBuf>,
    #[arg(long, hide = true, default_value = "5")]
    mist_start: f32,
    #[arg(long, hide = true, default_value = "25")]
    mist_depth: f32,
    #[arg(long, hide = true, default_value = "2")]
    mist_falloff: f32,
    #[arg(long, hide = true, default_value = "0.5")]
    alpha_threshold: f32,
}

impl LivePasses {
    /// Writes the passes under Cycles' names, if a file is asked for. An object or a material is given by its index, and
    /// is -1 for the background.
    pub fn write(&self, Render { scene, film, .. }: &Render) -> Result<()> {
        let Some(file) = &self.file else { return Ok(()) };
        let noisy = film.image(&scene.settings);
        let mut passes = vec![("Noisy Image", noisy.to_rgba())];
        if let Some(guides) = noisy.passes.as_ref().filter(|_| scene.settings.passes) {
            passes.extend(self.data_passes(scene, guides));
        }
        let header = json!({
                    "passes": Vec::from_iter(passes.iter().map(|(name, values)| (name, values.len() / noisy.pixels.len()))),
                    "materials": Vec::from_iter(scene.materials.iter().map(|material| &material.description.name)),
        });
        let numbers = passes.iter().flat_map(|(_, values)| values).flat_map(|value| value.to_le_bytes());
        files::write(file, &Vec::from_iter(format!("{header}\n").bytes().chain(numbers)))
    }

    /// All passes but the noisy image. They come only with `--passes`.
    fn data_passes(&self, scene: &Scene, guides: &Passes) -> [(&'static str, Vec<f32>); 9] {
        let mist = Mist { start: self.mist_start, depth: self.mist_depth, falloff: self.mist_falloff };
        let pixels = survey(scene, mist, self.alpha_threshold);
        let numbers = |get: fn(&Surveyed) -> f32| Vec::from_iter(pixels.iter().map(get));
        let vectors =
            |get: fn(&Surveyed) -> Vec3| Vec::from_iter(pixels.iter().flat_map(|pixel| get(pixel).to_array()));
        let to_camera = |&normal: &[f32; 3]| scene.camera.axes.map(|axis| axis.dot(normal.into()));
        [
            ("Denoising Albedo", guides.albedo.concat()),
            ("Denoising Normal", guides.normal.iter().flat_map(to_camera).collect()),
            ("Denoising Depth", numbers(|pixel| pixel.denoising_depth)),
            ("Depth", numbers(|pixel| pixel.depth)),
            ("Mist", numbers(|pixel| pixel.mist)),
            ("Position", vectors(|pixel| pixel.position)),
            ("Normal", vectors(|pixel| pixel.normal)),
            ("Object Index", numbers(|pixel| pixel.object.map_or(-1.0, |index| index as f32))),
            ("Material Index", numbers(|pixel| pixel.material.map_or(-1.0, |index| index as f32))),
        ]
    }
}
