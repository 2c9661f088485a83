//! Figures for how two images differ.

use std::path::Path;

use glam::Vec3;
use serde::Serialize;

use super::flip::flip;
use super::picture::Image;
use super::texture::Texture;
use super::view::View;
use crate::error::{Error, Result};

#[derive(Serialize)]
pub struct Figures {
    pub rmse: f64,
    /// The mean of each squared error over the second image's squared value plus 0.01.
    pub relmse: f64,
    /// The PSNR for a peak of 1. It is infinite, which is `null` in JSON, for equal images.
    pub psnr: f64,
    /// The first image's mean over the second's.
    pub mean_ratio: f64,
    pub flip: f64,
}

pub struct Comparison {
    pub figures: Figures,
    /// The two images as they are displayed, and the heat map of FLIP.
    pub pictures: [Image; 3],
    pub warnings: Vec<String>,
}

/// Compares two images: in linear light if both are linear, and otherwise as displayed, which FLIP always does.
pub fn compare(paths: [&Path; 2]) -> Result<Comparison> {
    let textures = [Texture::read(paths[0])?, Texture::read(paths[1])?];
    let [first, second] =
        [0, 1].map(|k| format!("`{}` is {} × {}", paths[k].display(), textures[k].width, textures[k].height));
    if (textures[0].width, textures[0].height) != (textures[1].width, textures[1].height) {
        return Err(Error::new(format!("the images differ in size: {first}, and {second}")));
    }

    // Choose the values to compare.
    let stored = textures.each_ref().map(|texture| texture.colors().collect::<Vec<_>>());
    let shown = [0, 1].map(|k| -> Vec<_> {
        stored[k].iter().map(|&color| if textures[k].is_srgb() { color } else { View::default().show(color) }).collect()
    });
    let [a, b] = if textures.iter().all(|texture| texture.linear) { &stored } else { &shown };

    // Measure the errors.
    let mean = |term: fn(f64, f64) -> f64| {
        let pairs = a.iter().zip(b).flat_map(|(a, b)| a.to_array().into_iter().zip(b.to_array()));
        pairs.map(|(a, b)| term(a.into(), b.into())).sum::<f64>() / (3 * a.len()) as f64
    };
    let squared = mean(|a, b| (a - b).powi(2));
    let means = [mean(|a, _| a), mean(|_, b| b)];
    let errors = flip(&shown[0], &shown[1], textures[0].width);
    let figures = Figures {
        rmse: squared.sqrt(),
        relmse: mean(|a, b| (a - b).powi(2) / (b * b + 0.01)),
        psnr: -10.0 * squared.log10(),
        mean_ratio: if means[0] == means[1] { 1.0 } else { means[0] / means[1] },
        flip: errors.iter().map(|&error| f64::from(error)).sum::<f64>() / errors.len() as f64,
    };

    // Draw the heat map.
    let heat = errors
        .iter()
        .map(|&error| Vec3::from(colorous::MAGMA.eval_continuous(error.into()).as_array().map(f32::from)) / 255.0);
    let [first, second] = shown;
    let pictures = [first, second, heat.collect()]
        .map(|pixels| Image::new(textures[0].width as u32, pixels.into_iter().map(Into::into).collect(), View::RAW));
    Ok(Comparison {
        figures,
        pictures,
        warnings: textures.iter().zip(paths).flat_map(|(texture, path)| texture.warnings(path)).collect(),
    })
}
