//! Tells a file's format, and hands it to that format's reader.

use std::path::Path;

use image::ImageFormat;

use super::{common, dds, jpeg, openexr, png, radiance, tiff};
use crate::error::{Cause, Error, Result};
use crate::files;
use crate::image::texture::Texture;

impl Texture {
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(&files::read(path)?, path)
    }

    /// Decodes the `bytes` of the image at `path`.
    pub fn parse(bytes: &[u8], path: &Path) -> Result<Self> {
        // Decoders are large, and not ours. One that gives up by a panic has still only met a bad file.
        let decoded = std::panic::catch_unwind(|| decode(bytes, path).map_err(|cause| cause.to_string()));
        let decoded = decoded.unwrap_or_else(|_| Err("it is damaged".into()));
        decoded.map_err(|cause| Error::file("read the image", path, cause))
    }
}

fn decode(bytes: &[u8], path: &Path) -> Result<Texture, Cause> {
    if bytes.is_empty() {
        return Err("it is empty".into());
    }
    if bytes.starts_with(b"version https://git-lfs") {
        return Err("it is a Git LFS pointer, for which `git lfs pull` fetches the image".into());
    }
    if bytes.starts_with(b"#?") {
        return radiance::decode(bytes);
    }

    // The contents tell the format, since names are often wrong. TGA has no mark, and may start like an icon.
    let marked = image::guess_format(bytes).ok().filter(|format| *format != ImageFormat::Ico);
    match marked.or(ImageFormat::from_path(path).ok()) {
        Some(ImageFormat::OpenExr) => openexr::decode(bytes),
        Some(ImageFormat::Dds) => dds::decode(bytes),
        Some(ImageFormat::Jpeg) => jpeg::decode(bytes),
        Some(ImageFormat::Png) => png::decode(bytes),
        Some(ImageFormat::Tiff) => tiff::decode(bytes),
        Some(format @ (ImageFormat::Tga | ImageFormat::Bmp)) => {
            common::decode(bytes, format).map(Texture::without_unused_alpha)
        }
        Some(format) if format.reading_enabled() => common::decode(bytes, format),
        _ => Err("it is none of PNG, JPEG, TIFF, WebP, TGA, BMP, DDS, GIF, PNM, QOI, EXR and Radiance HDR".into()),
    }
}
