//! Radiance HDR. Its header is read here, since the decoder takes only one signature, format and orientation.

use image::codecs::hdr::HdrDecoder;

use super::common;
use crate::error::{Cause, Result};
use crate::image::color_space::{ColorSpace, xyz_to_rec709};
use crate::image::texture::Texture;
use crate::limits;

pub fn decode(bytes: &[u8]) -> Result<Texture, Cause> {
    // The header ends with a line such as `-Y 512 +X 1024`: 512 scan lines from the top, each 1024 from the left.
    let mut is_xyz = false;
    let mut pixels = bytes;
    let resolution = loop {
        let end = memchr::memchr(b'\n', pixels).ok_or("its header is cut short")?;
        let line = String::from_utf8_lossy(&pixels[..end]);
        pixels = &pixels[end + 1..];
        is_xyz |= line.trim() == "FORMAT=32-bit_rle_xyze";
        if ["-Y ", "+Y ", "-X ", "+X "].iter().any(|start| line.starts_with(start)) {
            break line;
        }
    };
    let [line_order, lines, pixel_order, length] = resolution.split_whitespace().collect::<Vec<_>>()[..] else {
        return Err(format!("`{}` is not a resolution", resolution.trim()).into());
    };
    limits::check_texture_size(length.parse()?, lines.parse()?)?;

    // Decode the scan lines as if they were the usual ones, and then turn the image.
    let header = format!("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {lines} +X {length}\n");
    let stored = common::read(Box::new(HdrDecoder::new(std::io::Read::chain(header.as_bytes(), pixels))?))?;
    let is_transposed = line_order.ends_with('X');
    let is_bottom_up = [line_order, pixel_order].contains(&"+Y");
    let is_right_to_left = [line_order, pixel_order].contains(&"-X");
    let [width, height] = if is_transposed { [stored.height, stored.width] } else { [stored.width, stored.height] };
    let texel = |index: usize| {
        let x = if is_right_to_left { width - 1 - index % width } else { index % width };
        let y = if is_bottom_up { height - 1 - index / width } else { index / width };
        stored.texel(if is_transposed { x * height + y } else { y * width + x })
    };

    let mut texture = Texture::from_floats(width, (0..width * height).map(texel).collect());
    if is_xyz {
        texture.set_color_space(Ok(ColorSpace::linear(xyz_to_rec709())));
    }
    Ok(texture)
}
