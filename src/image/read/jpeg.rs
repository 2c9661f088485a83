//! JPEG, whose decoder fills a missing end with grey and says nothing.
//!
//! The file's end is no guide: phones put depth maps and videos after the picture, and some writers leave the end mark
//! out. So a picture that lacks the mark or ends in grey is decoded again, with filler before its end.
//! A whole picture never reads that.

use glam::Vec3;
use image::ImageFormat;

use super::common;
use crate::error::{Cause, Result};
use crate::image::texture::Texture;

const END_OF_IMAGE: u8 = 0xd9;
const END: [u8; 2] = [0xff, END_OF_IMAGE];
const FILLER: [u8; 64] = [0x5a; 64];

pub fn decode(bytes: &[u8]) -> Result<Texture, Cause> {
    let picture = &bytes[..end_of_picture(bytes)];
    let decode_with = |filler: &[u8]| {
        common::decode(&[picture, filler, &END].concat(), ImageFormat::Jpeg).map_err(|cause| cause.to_string())
    };
    let plain = decode_with(&[])?;
    let last_color = plain.texel(plain.width * plain.height - 1).truncate();
    if bytes[picture.len()..].starts_with(&END) && !last_color.abs_diff_eq(Vec3::splat(0.5), 0.01) {
        return Ok(plain);
    }
    match decode_with(&FILLER) {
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
