//! Writes finished images.

use std::path::Path;

use glam::Vec3;
use image::codecs::{jpeg::JpegEncoder, png::PngEncoder};
use image::{ExtendedColorType, ImageEncoder};

use super::openexr;
use super::picture::Image;
use crate::error::{Cause, Error, Result};
use crate::files;

const JPEG_QUALITY: u8 = 92;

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
    /// Writes EXR, PNG or JPEG, as the extension says. An existing file is replaced only once the new one is whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        files::write(path, &self.encode(Format::of(path)?).map_err(|cause| Error::file("write", path, cause))?)
    }

    pub(crate) fn encode(&self, format: Format) -> Result<Vec<u8>, Cause> {
        let mut file = Vec::new();
        match format {
            Format::Exr => file = openexr::encode(self, None)?,
            Format::Png => self.encode_bytes(PngEncoder::new(&mut file), self.alpha.as_deref())?,
            // JPEG has no alpha, so it shows the picture over black.
            Format::Jpeg => self.encode_bytes(JpegEncoder::new_with_quality(&mut file, JPEG_QUALITY), None)?,
        }
        Ok(file)
    }

    /// Eight bits a channel, as the view shows them, and not premultiplied by `alpha`.
    fn encode_bytes(&self, encoder: impl ImageEncoder, alpha: Option<&[f32]>) -> image::ImageResult<()> {
        let mut bytes = Vec::new();
        for (index, &pixel) in self.pixels.iter().enumerate() {
            let coverage = alpha.map(|alpha| alpha[index]);
            let shown = self.view.show(Vec3::from(pixel) / coverage.unwrap_or(1.0).max(1e-6));
            bytes.extend(shown.to_array().into_iter().chain(coverage).map(|value| (value * 255.0).round() as u8));
        }
        let layout = if alpha.is_some() { ExtendedColorType::Rgba8 } else { ExtendedColorType::Rgb8 };
        encoder.write_image(&bytes, self.width, self.height, layout)
    }
}
