//! Finished images: their files, their denoising and their comparison.

pub mod compare;
pub mod denoise;
mod flip;
pub mod openexr;
mod view;

use std::{io::Cursor, path::Path};

use glam::Vec3;
use image::ImageEncoder;
use image::codecs::{jpeg::JpegEncoder, png::PngEncoder};
pub(crate) use view::View;

use crate::error::{Error, Result};
use crate::files;

/// A rendered image, in linear Rec. 709.
#[derive(Clone)]
pub struct Image {
    pub(crate) width: u32,
    pub(crate) height: u32,
    /// Premultiplied by alpha.
    pub(crate) pixels: Vec<[f32; 3]>,
    pub(crate) alpha: Option<Vec<f32>>,
    pub(crate) passes: Option<Passes>,
    pub(crate) view: View,
}

/// What the camera sees first, cut-outs aside.
#[derive(Clone)]
pub struct Passes {
    pub albedo: Vec<[f32; 3]>,
    /// In world space.
    pub normal: Vec<[f32; 3]>,
    /// Along the camera's axis: the least of the pixel's samples, since a mean would float between two surfaces.
    pub depth: Vec<f32>,
}

impl Passes {
    /// The depth of the background, as in Cycles.
    pub const FAR: f32 = 1e10;
}

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Exr,
    Png,
    Jpeg,
}

impl Format {
    pub fn of(path: &Path) -> Result<Self> {
        match files::extension(path).as_str() {
            "exr" => Ok(Self::Exr),
            "png" => Ok(Self::Png),
            "jpg" | "jpeg" => Ok(Self::Jpeg),
            _ => {
                Err(Error::file("write", path, "its extension names no known format")
                    .help("use `.exr`, `.png` or `.jpg`"))
            }
        }
    }
}

impl Image {
    pub(crate) fn new(width: u32, pixels: Vec<[f32; 3]>, view: View) -> Self {
        Self { width, height: pixels.len() as u32 / width, pixels, alpha: None, passes: None, view }
    }

    /// In pixels.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// In pixels.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// Red, green and blue, row by row from the top left.
    pub fn pixels(&self) -> &[[f32; 3]] {
        &self.pixels
    }

    /// Writes EXR, PNG or JPEG, as the extension says. An existing file is replaced only once the new one is whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        files::write(path, &self.encode(Format::of(path)?).map_err(|cause| Error::file("write", path, cause))?)
    }

    pub(crate) fn encode(&self, format: Format) -> std::result::Result<Vec<u8>, Box<dyn std::error::Error>> {
        // JPEG has no alpha, so it shows the picture over black.
        let alpha = self.alpha.as_ref().filter(|_| format == Format::Png);
        let layout = if alpha.is_some() { image::ExtendedColorType::Rgba8 } else { image::ExtendedColorType::Rgb8 };
        let mut bytes = Vec::new();
        let mut file = Cursor::new(Vec::new());
        for (index, &pixel) in self.pixels.iter().enumerate().filter(|_| format != Format::Exr) {
            let cover = alpha.map(|alpha| alpha[index]);
            let shown = self.view.show(Vec3::from(pixel) / cover.unwrap_or(1.0).max(1e-6)).to_array();
            bytes.extend(shown.into_iter().chain(cover).map(|value| (value * 255.0).round() as u8));
        }
        match format {
            Format::Exr => return Ok(openexr::encode(self, None)?),
            Format::Png => PngEncoder::new(&mut file).write_image(&bytes, self.width, self.height, layout)?,
            Format::Jpeg => {
                JpegEncoder::new_with_quality(&mut file, 92).write_image(&bytes, self.width, self.height, layout)?
            }
        }
        Ok(file.into_inner())
    }
}
