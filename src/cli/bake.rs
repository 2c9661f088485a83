use std::path::PathBuf;

use clap::value_parser;
use glam::uvec2;

use super::scene_options::SceneOptions;
use super::terminal::{say, warn};
use crate::error::{Error, Result};
use crate::image::{Format, Image, View};
use crate::schema::KeyKind;
use crate::{files, limits, render::bake};

/// Write a node's output over the UV square: a mask, a height map or a normal map
#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    scene: SceneOptions,
    /// The material that holds the node
    #[arg(long, value_name = "M")]
    material: String,
    /// The output to bake
    #[arg(long, value_name = "NODE.SOCKET")]
    output: String,
    /// The image to write. EXR holds the values; PNG and JPEG hold colours in sRGB, and normals mapped to 0..1
    #[arg(short = 'o', value_name = "OUT")]
    image: PathBuf,
    /// The image's width in pixels
    #[arg(long, visible_alias = "size", value_name = "N", default_value_t = 1024, value_parser = value_parser!(u32).range(1..=i64::from(limits::IMAGE_SIDE)))]
    width: u32,
    /// The image's height in pixels [default: the width]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=i64::from(limits::IMAGE_SIDE)))]
    height: Option<u32>,
    /// The points to average in each pixel
    #[arg(long, value_name = "N", default_value_t = 16, value_parser = value_parser!(u32).range(1..=4096))]
    samples: u32,
}

impl Options {
    pub fn run(&self) -> Result<()> {
        let scene = self.scene.load()?;
        let size = uvec2(self.width, self.height.unwrap_or(self.width));
        limits::check_image_size(size)?;
        files::check_output(&self.image, &scene.files)?;
        let eight_bits = Format::of(&self.image)? != Format::Exr;
        let names = scene.materials.iter().map(|material| material.description.name.as_str());
        let unknown = || Error::new(format!("there is no material `{}`", self.material)).suggest(&self.material, names);
        let material =
            scene.materials.iter().find(|material| material.description.name == self.material).ok_or_else(unknown)?;
        let link = material
            .description
            .graph
            .find_value(&self.output)
            .map_err(|error| error.within(&material.description.subject()))?;

        let socket = material.description.graph.output(link);
        let encode = |value: glam::Vec3| match socket.name.ends_with("normal") {
            true if eight_bits => value.normalize_or_zero() * 0.5 + 0.5,
            _ => value,
        };
        let pixels = bake(&material.compile_output(link)?, size, self.samples)
            .into_iter()
            .map(|value| encode(value).into())
            .collect();
        scene.check()?;
        Image::new(size.x, pixels, if socket.kind == KeyKind::Color { View::default() } else { View::RAW })
            .save(&self.image)?;
        warn(scene.warnings());
        say(format_args!(
            "{}: {} × {}, `{}` of {}",
            self.image.display(),
            size.x,
            size.y,
            self.output,
            material.description.subject()
        ))
    }
}
