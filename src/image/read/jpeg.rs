//! JPEG, whose decoder fills a missing end with grey and says nothing.
//!
//! The file's end is no guide: phones put depth maps and videos after the picture, and some writers leave the end mark
//! out. So the picture is decoded with filler before its end, which a whole picture never reads. The filler is no
//! valid code, so the decoder gives up there. Whenever it may have, a second decoding without the filler has to agree.

use glam::Vec3;
use image::ImageFormat;

use super::common;
use crate::error::{Cause, Result};
use crate::image::texture::Texture;

const END_OF_IMAGE: u8 = 0xd9;
const END: [u8; 2] = [0xff, END_OF_IMAGE];
const PROGRESSIVE: [u8; 2] = [0xff, 0xc2];
/// Bits that are all set, which no Huffman code is.
const FILLER: [[u8; 2]; 32] = [[0xff, 0]; 32];

pub fn decode(bytes: &[u8]) -> Result<Texture, Cause> {
    let picture = &bytes[..end_of_picture(bytes)];
    let decode_with = |filler: &[u8]| {
        common::decode(&[picture, filler, &END].concat(), ImageFormat::Jpeg).map_err(|cause| cause.to_string())
    };
    let filled = decode_with(FILLER.as_flattened());

    // A progressive picture that is cut short is only blurred, and any other ends in grey.
    let is_progressive = memchr::memmem::find(picture, &PROGRESSIVE).is_some();
    let ends_in_grey = |texture: &Texture| {
        texture.texel(texture.width * texture.height - 1).truncate().abs_diff_eq(Vec3::splat(0.5), 0.01)
    };
    if !is_progressive && filled.as_ref().is_ok_and(|texture| !ends_in_grey(texture)) {
        return Ok(filled?);
    }
    let plain = decode_with(&[])?;
    match filled {
        Ok(filled) if filled.texels().eq(plain.texels()) => Ok(plain),
        _ => Err("it is cut short".into()),
    }
}

/// The offset of the first picture's end mark, or else of the end of its data.
fn end_of_picture(bytes: &[u8]) -> usize {
    let mut at = 0;
    while let Some(offset) = bytes.get(at..).and_then(|rest| memchr::memchr(0xff, rest)) {
        at += offset;
        match bytes[at + 1..] {
            [END_OF_IMAGE, ..] | [] => return at,
            // Skip a segment with a length, which may hold a thumbnail with marks of its own.
            [0xc0..=0xcf | 0xda..=0xfe, high, low, ..] => at += 2 + usize::from(u16::from_be_bytes([high, low])),
            // Skip padding, a byte of a scan, or a mark that stands alone.
            _ => at += 1,
        }
    }
    bytes.len()
}
