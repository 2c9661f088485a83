//! DirectDraw surfaces, block-compressed or plain.

use std::io::Cursor;

use dds::header::ParseOptions;
use dds::{ColorFormat, Decoder, ImageViewMut, Precision};
use glam::Vec4;

use crate::error::{Cause, Result};
use crate::image::texture::Texture;
use crate::limits;

/// Decodes the file's first surface, at its full size.
pub fn decode(bytes: &[u8]) -> Result<Texture, Cause> {
    let options = ParseOptions::new_permissive(Some(bytes.len() as u64));
    let mut decoder = Decoder::new_with_options(Cursor::new(bytes), &options)?;
    let size = decoder.main_size();
    limits::check_texture_size(size.width.into(), size.height.into())?;

    let is_float = decoder.native_color().precision == Precision::F32;
    let format = if is_float { ColorFormat::RGBA_F32 } else { ColorFormat::RGBA_U8 };
    let mut buffer = vec![0; size.pixels() as usize * usize::from(format.bytes_per_pixel())];
    decoder.read_surface(ImageViewMut::new(&mut buffer, size, format).ok_or("it is damaged")?)?;

    let words = buffer.as_chunks::<4>().0;
    if is_float {
        let texels = words.as_chunks::<4>().0.iter().map(|texel| Vec4::from(texel.map(f32::from_ne_bytes)));
        return Ok(Texture::from_floats(size.width as usize, texels.collect()));
    }
    Ok(Texture::from_bytes(size.width as usize, words.to_vec()).without_unused_alpha())
}
