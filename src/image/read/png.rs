//! PNG, whose `cICP` chunk goes before its ICC profile.

use std::io::Cursor;

use image::ImageFormat;

use super::common;
use crate::error::{Cause, Result};
use crate::image::color_space::ColorSpace;
use crate::image::texture::Texture;

/// The chunk that ends a file. Viewers do without it.
const END: &[u8] = b"\0\0\0\0IEND\xae\x42\x60\x82";

pub fn decode(bytes: &[u8]) -> Result<Texture, Cause> {
    let mut texture = common::decode(&[bytes, END].concat(), ImageFormat::Png)?;
    let header = png::Decoder::new(Cursor::new(bytes)).read_info();
    if let Some(codes) = header.ok().and_then(|reader| reader.info().coding_independent_code_points) {
        texture.set_color_space(ColorSpace::from_code_points(codes.color_primaries, codes.transfer_function));
    }
    Ok(texture)
}
