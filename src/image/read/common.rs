//! Reads a file through the `image` crate's decoders.

use std::io::Cursor;

use glam::Vec4;
use image::codecs::{bmp, jpeg, png, tga, tiff, webp};
use image::{ImageDecoder, ImageFormat, ImageReader, Limits};

use crate::error::{Cause, Result};
use crate::image::color_space::ColorSpace;
use crate::image::texture::Texture;
use crate::limits;

/// Decodes an image, with the colour space of its ICC profile if it has one.
pub fn decode(bytes: &[u8], format: ImageFormat) -> Result<Texture, Cause> {
    // The usual formats' decoders are named here, so that they are optimised with this crate. See Cargo.toml.
    let file = Cursor::new(bytes);
    let mut decoder: Box<dyn ImageDecoder> = match format {
        ImageFormat::Bmp => Box::new(bmp::BmpDecoder::new(file)?),
        ImageFormat::Jpeg => Box::new(jpeg::JpegDecoder::new(file)?),
        ImageFormat::Png => Box::new(png::PngDecoder::new(file)?),
        ImageFormat::Tga => Box::new(tga::TgaDecoder::new(file)?),
        ImageFormat::Tiff => Box::new(tiff::TiffDecoder::new(file)?),
        ImageFormat::WebP => Box::new(webp::WebPDecoder::new(file)?),
        _ => {
            let mut reader = ImageReader::with_format(file, format);
            reader.no_limits();
            Box::new(reader.into_decoder()?)
        }
    };
    decoder.set_limits(Limits::no_limits())?;

    let profile = decoder.icc_profile().ok().flatten();
    let mut texture = read(decoder)?;
    if let Some(profile) = profile {
        texture.set_color_space(ColorSpace::from_icc(&profile));
    }
    Ok(texture)
}

/// Makes a texture of a decoder's pixels. Integers are sRGB, and floats are linear.
pub fn read(decoder: Box<dyn ImageDecoder + '_>) -> Result<Texture, Cause> {
    let (width, height) = decoder.dimensions();
    limits::check_texture_size(width.into(), height.into())?;
    let color = decoder.color_type();
    let channels = usize::from(color.channel_count());
    let mut bytes = vec![0; decoder.total_bytes() as usize];
    decoder.read_image(&mut bytes)?;

    let values: Vec<f32> = match color.bytes_per_pixel() / color.channel_count() {
        1 => {
            let texels = match channels {
                3 => bytes.as_chunks().0.iter().map(|&[red, green, blue]| [red, green, blue, u8::MAX]).collect(),
                _ => bytes.chunks_exact(channels).map(|texel| to_rgba(texel, u8::MAX)).collect(),
            };
            return Ok(Texture::from_bytes(width as usize, texels).with_channels(channels));
        }
        2 => bytes.as_chunks().0.iter().map(|&word| f32::from(u16::from_ne_bytes(word)) / 65535.0).collect(),
        _ => bytes.as_chunks().0.iter().map(|&word| f32::from_ne_bytes(word)).collect(),
    };
    let mut texture = from_channels(width, &values, channels);
    texture.linear = color.bytes_per_pixel() == 4 * color.channel_count();
    Ok(texture)
}

/// Makes a linear texture of `values`, of which each texel has one to four `channels`.
pub fn from_channels(width: u32, values: &[f32], channels: usize) -> Texture {
    let texels = values.chunks_exact(channels).map(|texel| Vec4::from(to_rgba(texel, 1.0)));
    Texture::from_floats(width as usize, texels.collect()).with_channels(channels)
}

/// Widens a texel of one to four channels to red, green, blue and alpha.
#[inline]
fn to_rgba<T: Copy>(channels: &[T], opaque: T) -> [T; 4] {
    match *channels {
        [red, green, blue, alpha] => [red, green, blue, alpha],
        [red, green, blue] => [red, green, blue, opaque],
        [grey, alpha] => [grey, grey, grey, alpha],
        _ => [channels[0], channels[0], channels[0], opaque],
    }
}
