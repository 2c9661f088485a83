//! TIFF. The `image` crate reads most; palettes, floats, YCbCr and premultiplied alpha are seen to here.

use std::io::Cursor;

use glam::Vec4;
use image::ImageFormat;
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;

use super::common;
use crate::error::{Cause, Result};
use crate::image::texture::Texture;
use crate::limits;

/// Values of the tags `SampleFormat`, `ExtraSamples`, `PhotometricInterpretation` and `PlanarConfiguration`.
const FLOAT: u16 = 3;
const PREMULTIPLIED: u16 = 1;
const PALETTE: u16 = 3;
const YCBCR: u16 = 6;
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
    if has(Tag::PhotometricInterpretation, YCBCR) {
        return read_ycbcr(decoder);
    }
    if has(Tag::PhotometricInterpretation, PALETTE) {
        return read_indexed(bytes, &decoder.get_tag_u16_vec(Tag::ColorMap)?);
    }

    let mut texture = common::decode(bytes, ImageFormat::Tiff)?;
    if is_premultiplied && !texture.linear {
        texture.edit(|texel| if texel.w > 0.0 { (texel / texel.w).with_w(texel.w) } else { texel });
    }
    Ok(texture)
}

/// Reads a TIFF with a `palette` of all reds, greens and blues. The decoder knows no palettes, so it is told that the
/// indices are greys.
fn read_indexed(bytes: &[u8], palette: &[u16]) -> Result<Texture, Cause> {
    // The directory's entry: the tag, its type and count, and the value.
    let entry: fn(u8) -> [u8; 10] = match bytes[0] {
        b'I' => |value| [6, 1, 3, 0, 1, 0, 0, 0, value, 0],
        _ => |value| [1, 6, 0, 3, 0, 0, 0, 1, 0, value],
    };
    let at = memchr::memmem::find(bytes, &entry(PALETTE as u8)).filter(|_| palette.len() == 3 * 256);
    let at = at.ok_or("its palette is not one of 256 colours")?;
    let as_grey = [&bytes[..at], &entry(1), &bytes[at + 10..]].concat();

    let mut texture = common::decode(&as_grey, ImageFormat::Tiff)?;
    let channel =
        |index: f32, first: usize| f32::from(palette[first + (index * 255.0).round() as usize % 256]) / 65535.0;
    texture.edit(|texel| Vec4::new(channel(texel.x, 0), channel(texel.x, 256), channel(texel.x, 512), texel.w));
    Ok(texture)
}

/// Reads luma and chroma, which is what a TIFF with JPEG inside holds as a rule. The weights are those of ITU-R BT.601.
fn read_ycbcr(mut decoder: Decoder<Cursor<&[u8]>>) -> Result<Texture, Cause> {
    let (width, height) = decoder.dimensions()?;
    limits::check_texture_size(width.into(), height.into())?;
    let values = match decoder.read_image()? {
        DecodingResult::U8(values) if values.len() == 3 * width as usize * height as usize => values,
        _ => return Err("its YCbCr is not three bytes for each pixel".into()),
    };
    let to_rgba = |&[luma, blue, red]: &[u8; 3]| {
        let [blue, red] = [blue, red].map(|chroma| f32::from(chroma) - 128.0);
        let offsets = [1.402 * red, -0.344_136 * blue - 0.714_136 * red, 1.772 * blue, 255.0];
        offsets.map(|offset| (f32::from(luma) + offset).round() as u8)
    };
    Ok(Texture::from_bytes(width as usize, values.as_chunks().0.iter().map(to_rgba).collect()).with_channels(3))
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
    Ok(common::from_channels(width, &values, channels))
}
