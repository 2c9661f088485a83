//! Reads a file through the `image` crate.

use std::io::Cursor;

use glam::Vec4;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};

use crate::error::{Cause, Result};
use crate::image::color_space::ColorSpace;
use crate::image::texture::Texture;
use crate::limits;

/// Decodes an image, with the colour space of its ICC profile if it has one.
pub fn decode(bytes: &[u8], format: ImageFormat) -> Result<Texture, Cause> {
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    reader.no_limits();
    let mut decoder = reader.into_decoder()?;
    let profile = decoder.icc_profile().ok().flatten();
    let mut texture = read(decoder)?;
    if let Some(profile) = profile {
        texture.set_color_space(ColorSpace::from_icc(&profile));
    }
    Ok(texture)
}

pub fn read(decoder: impl ImageDecoder) -> Result<Texture, Cause> {
    let (width, height) = decoder.dimensions();
    limits::check_texture_size(width.into(), height.into())?;
    Ok(to_texture(DynamicImage::from_decoder(decoder)?))
}

/// Makes a texture of a decoded image. Integers are sRGB, and floats are linear.
pub fn to_texture(image: DynamicImage) -> Texture {
    let width = image.width() as usize;
    let bytes_per_channel = image.color().bytes_per_pixel() / image.color().channel_count();
    if bytes_per_channel == 1 {
        return Texture::from_bytes(width, image.into_rgba8().as_chunks().0.to_vec());
    }
    let texels = image.into_rgba32f().pixels().map(|pixel| Vec4::from(pixel.0)).collect();
    let mut texture = Texture::from_floats(width, texels);
    texture.linear = bytes_per_channel == 4;
    texture
}
