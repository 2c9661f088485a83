//! TIFF. The `image` crate reads most; height maps of one float, half floats and premultiplied alpha are seen to here.

use std::io::Cursor;

use glam::Vec4;
use image::ImageFormat;
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;

use super::common;
use crate::error::{Cause, Result};
use crate::image::texture::Texture;
use crate::limits;

/// Values of the tags `SampleFormat`, `ExtraSamples` and `PlanarConfiguration`.
const FLOAT: u16 = 3;
const PREMULTIPLIED: u16 = 1;
const PLANAR: u16 = 2;

pub fn decode(bytes: &[u8]) -> Result<Texture, Cause> {
    let mut decoder = Decoder::new(Cursor::new(bytes))?.with_limits(Limits::unlimited());
    let mut has = |tag: Tag, value: u16| {
        decoder.find_tag_unsigned_vec::<u16>(tag).ok().flatten().is_some_and(|values| values.first() == Some(&value))
    };
    let is_premultiplied = has(Tag::ExtraSamples, PREMULTIPLIED);
    if has(Tag::SampleFormat, FLOAT) && !has(Tag::PlanarConfiguration, PLANAR) {
        return read_floats(decoder);
    }
    let mut texture = common::decode(bytes, ImageFormat::Tiff)?;
    if is_premultiplied && !texture.linear {
        texture.edit(|texel| if texel.w > 0.0 { (texel / texel.w).with_w(texel.w) } else { texel });
    }
    Ok(texture)
}

fn read_floats(mut decoder: Decoder<Cursor<&[u8]>>) -> Result<Texture, Cause> {
    let (width, height) = decoder.dimensions()?;
    limits::check_texture_size(width.into(), height.into())?;
    let channels = usize::from(decoder.colortype()?.num_samples());
    if !(1..=4).contains(&channels) {
        return Err(format!("it has {channels} channels").into());
    }
    let values: Vec<f32> = match decoder.read_image()? {
        DecodingResult::F16(values) => values.into_iter().map(f32::from).collect(),
        DecodingResult::F32(values) => values,
        DecodingResult::F64(values) => values.into_iter().map(|value| value as f32).collect(),
        _ => return Err("it mixes floats and integers".into()),
    };
    let texel = |values: &[f32]| match *values {
        [red, green, blue, alpha] => Vec4::new(red, green, blue, alpha),
        [red, green, blue] => Vec4::new(red, green, blue, 1.0),
        [grey, alpha] => Vec4::splat(grey).with_w(alpha),
        _ => Vec4::splat(values[0]).with_w(1.0),
    };
    Ok(Texture::from_floats(width as usize, values.chunks_exact(channels).map(texel).collect()))
}
