//! Writes finished images.

use std::path::Path;

use glam::Vec3;
use image::codecs::jpeg::JpegEncoder;
use image::{ExtendedColorType, ImageEncoder};

use super::openexr;
use super::picture::Image;
use super::view::View;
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

    /// Encodes the image. Each format is tagged with its colour space, unless it holds raw data.
    pub(crate) fn encode(&self, format: Format) -> Result<Vec<u8>, Cause> {
        match format {
            Format::Exr => Ok(openexr::encode(self, None)?),
            Format::Png => self.encode_png(),
            Format::Jpeg => self.encode_jpeg(),
        }
    }

    fn encode_png(&self) -> Result<Vec<u8>, Cause> {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, self.width, self.height);
        encoder.set_color(if self.alpha.is_some() { png::ColorType::Rgba } else { png::ColorType::Rgb });
        encoder.set_compression(png::Compression::Fast);
        if self.view != View::RAW {
            encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
        }
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&self.to_bytes(self.alpha.as_deref()))?;
        writer.finish()?;
        Ok(file)
    }

    /// Encodes a JPEG file. It has no alpha, so it shows the picture over black.
    fn encode_jpeg(&self) -> Result<Vec<u8>, Cause> {
        let mut file = Vec::new();
        let mut encoder = JpegEncoder::new_with_quality(&mut file, JPEG_QUALITY);
        if self.view != View::RAW {
            // The profile's date is zeroed, so that the same render gives the same file.
            const DATE: std::ops::Range<usize> = 24..36;
            let mut profile = moxcms::ColorProfile::new_srgb().encode()?;
            profile[DATE].fill(0);
            encoder.set_icc_profile(profile)?;
        }
        encoder.write_image(&self.to_bytes(None), self.width, self.height, ExtendedColorType::Rgb8)?;
        Ok(file)
    }

    /// The image at eight bits a channel, as the view shows it, and not premultiplied by `alpha`.
    fn to_bytes(&self, alpha: Option<&[f32]>) -> Vec<u8> {
        let mut bytes = Vec::new();
        for (index, &pixel) in self.pixels.iter().enumerate() {
            let coverage = alpha.map(|alpha| alpha[index]);
            let shown = self.view.show(Vec3::from(pixel) / coverage.unwrap_or(1.0).max(1e-6));
            bytes.extend(shown.to_array().into_iter().chain(coverage).map(|value| (value * 255.0).round() as u8));
        }
        bytes
    }
}
