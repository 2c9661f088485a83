//! Images to read: textures and skies.

use std::{io::Cursor, path::Path};

use exr::prelude::{AnyChannels, FlatSamples, Layer, ReadChannels, ReadLayers};
use glam::{IVec2, Vec2, Vec3, Vec4};
use image::{DynamicImage, ImageDecoder, ImageReader};

use crate::error::{Error, Result};
use crate::{files, limits};

/// Texels as the file has them, top row first.
pub struct Texture {
    pub width: usize,
    pub height: usize,
    texels: Texels,
    /// Whether the file's kind holds linear light rather than sRGB.
    pub linear: bool,
    /// The texels that were NaN or infinite, and have been replaced.
    repaired: usize,
}

enum Texels {
    Bytes(Vec<[u8; 4]>),
    Floats(Vec<Vec4>),
}

#[derive(Clone, Copy, Hash, PartialEq)]
pub enum Interpolation {
    Closest,
    Linear,
    Cubic,
}

#[derive(Clone, Copy, Hash)]
pub enum Extension {
    Repeat,
    Extend,
    Clip,
    Mirror,
}

type Decoded<T> = std::result::Result<T, Box<dyn std::error::Error>>;

impl Texture {
    pub fn read(path: &Path) -> Result<Self> {
        let bytes = files::read(path)?;
        let decoded = if bytes.starts_with(b"v/1\x01") { decode_exr(&bytes) } else { decode(&bytes, path) };
        decoded.map_err(|cause| Error::file("read the image", path, cause))
    }

    /// NaN becomes zero, and infinity the brightest finite value: a sun that overflowed half floats stays a sun.
    pub fn from_floats(width: usize, mut texels: Vec<Vec4>) -> Self {
        let finite = texels.iter().filter(|texel| texel.is_finite());
        let brightest = finite.fold(0.0, |most, texel| texel.truncate().max_element().max(most));
        let repair = |value: f32| if value.is_finite() { value } else { f32::from(value > 0.0) * brightest };
        let repaired =
            texels.iter_mut().filter(|texel| !texel.is_finite()).map(|texel| *texel = texel.map(repair)).count();
        Self { width, height: texels.len() / width, texels: Texels::Floats(texels), linear: true, repaired }
    }

    #[inline(always)]
    pub fn texel(&self, index: usize) -> Vec4 {
        match &self.texels {
            Texels::Bytes(bytes) => Vec4::from(bytes[index].map(f32::from)) / 255.0,
            Texels::Floats(floats) => floats[index],
        }
    }

    pub fn warning(&self, path: &Path) -> Option<String> {
        (self.repaired > 0)
            .then(|| format!("{}: replaced {} texels that were NaN or infinite", path.display(), self.repaired))
    }

    /// The colours as they are stored, over black.
    pub fn colors(&self) -> impl Iterator<Item = Vec3> {
        // Linear files are premultiplied already.
        (0..self.width * self.height)
            .map(|index| self.texel(index))
            .map(|texel| texel.truncate() * if self.linear { 1.0 } else { texel.w })
    }

    /// The colours in linear light.
    pub fn linear_colors(&self) -> impl Iterator<Item = Vec3> {
        self.colors().map(|color| if self.linear { color } else { color.map(crate::color::decode_srgb) })
    }

    /// The filtered texel at `uv`, whose origin is at the bottom left. With `premultiply`, alpha weighs the colours.
    #[inline]
    pub fn sample(&self, uv: Vec2, interpolation: Interpolation, extension: Extension, premultiply: bool) -> Vec4 {
        let size = IVec2::new(self.width as i32, self.height as i32);
        let at = (uv * size.as_vec2()).max(Vec2::splat(-1e9)).min(Vec2::splat(1e9));
        let texel = |cell: IVec2| {
            let inside = cell.cmpge(IVec2::ZERO).all() && cell.cmplt(size).all();
            let cell = match extension {
                _ if inside => cell,
                Extension::Repeat => cell.rem_euclid(size),
                Extension::Extend => cell.clamp(IVec2::ZERO, size - 1),
                Extension::Mirror => cell.rem_euclid(size * 2).min((-cell - 1).rem_euclid(size * 2)),
                Extension::Clip => return Vec4::ZERO,
            };
            let texel = self.texel((size.y - 1 - cell.y) as usize * self.width + cell.x as usize);
            if premultiply { (texel * texel.w).with_w(texel.w) } else { texel }
        };
        let cell = (at - 0.5).floor().as_ivec2();
        let t = (at - 0.5).fract_gl();
        let filter = |weights: &[Vec2], first: IVec2| {
            let row =
                |y: i32| (0..).zip(weights).map(|(x, weight)| texel(first + IVec2::new(x, y)) * weight.x).sum::<Vec4>();
            (0..).zip(weights).map(|(y, weight)| row(y) * weight.y).sum()
        };
        match interpolation {
            Interpolation::Closest => texel(at.floor().as_ivec2()),
            Interpolation::Linear => filter(&[1.0 - t, t], cell),
            Interpolation::Cubic => {
                let outer = |t: Vec2| t * t * t / 6.0;
                let inner = |t: Vec2| (t * 0.5 - 1.0) * t * t + 2.0 / 3.0;
                filter(&[outer(1.0 - t), inner(t), inner(1.0 - t), outer(t)], cell - 1)
            }
        }
    }
}

fn check_size(width: u64, height: u64) -> std::result::Result<(), String> {
    match width.saturating_mul(height) {
        pixels @ 1..=limits::TEXTURE_PIXELS if limits::memory_for(pixels * 8) => Ok(()),
        1..=limits::TEXTURE_PIXELS => Err(format!("its {width} × {height} pixels pass the limit of the memory")),
        _ => Err(format!("it is {width} × {height}, and the limit is 1 to {} pixels", limits::TEXTURE_PIXELS)),
    }
}

fn decode(bytes: &[u8], path: &Path) -> Decoded<Texture> {
    let mut reader = ImageReader::new(Cursor::new(bytes));
    image::ImageFormat::from_path(path).into_iter().for_each(|format| reader.set_format(format));
    reader.no_limits();
    let reader = reader.with_guessed_format()?;
    // The JPEG decoder fills a missing end with grey. The end mark must follow the last scan.
    let last = |mark: &[u8]| memchr::memmem::rfind(bytes, mark);
    if reader.format() == Some(image::ImageFormat::Jpeg) && last(b"\xff\xd9") < last(b"\xff\xda") {
        return Err("it is cut short".into());
    }
    let decoder = reader.into_decoder()?;
    let (width, height) = decoder.dimensions();
    check_size(width.into(), height.into())?;
    let image = DynamicImage::from_decoder(decoder)?;
    let width = width as usize;
    let height = height as usize;
    let depth = image.color().bytes_per_pixel() / image.color().channel_count();
    if depth == 1 {
        let texels = Texels::Bytes(image.into_rgba8().as_chunks().0.to_vec());
        return Ok(Texture { width, height, texels, linear: false, repaired: 0 });
    }
    let texels = image.into_rgba32f().pixels().map(|pixel| Vec4::from(pixel.0)).collect();
    Ok(Texture { linear: depth == 4, ..Texture::from_floats(width, texels) })
}

/// Every layer of an EXR file; there is at least one.
pub fn read_exr(bytes: &[u8]) -> Decoded<Vec<Layer<AnyChannels<FlatSamples>>>> {
    for header in exr::meta::MetaData::read_from_buffered(bytes, false)?.headers {
        check_size(header.layer_size.width() as u64, header.layer_size.height() as u64)?;
    }
    let reader = exr::prelude::read().no_deep_data().largest_resolution_level().all_channels().all_layers();
    let layers = reader.all_attributes().non_parallel().from_buffered(Cursor::new(bytes))?.layer_data;
    if layers.is_empty() { Err("it has no layers".into()) } else { Ok(layers.into_vec()) }
}

/// Takes the plain RGB channels, else those of Blender's combined pass, else any layer's, else a grey channel.
fn decode_exr(bytes: &[u8]) -> Decoded<Texture> {
    let layers = read_exr(bytes)?;
    let channels = (layers.iter())
        .flat_map(|layer| layer.channel_data.list.iter().map(move |channel| (layer, channel.name.to_string())));
    let rank = |(layer, name): &(&Layer<_>, String)| {
        let combined = format!("{:?}{name}", layer.attributes.layer_name).contains("Combined");
        (!name.ends_with('R'), !combined, name != "R", name != "Y")
    };
    let (layer, red) = channels.min_by_key(rank).ok_or("it has no channels")?;
    let mut texels = vec![Vec4::W; layer.size.area()];
    for (index, letter) in ["R", "G", "B", "A"].into_iter().enumerate() {
        let grey = if letter == "A" { letter } else { &red };
        let name = red.strip_suffix('R').map_or(grey.to_owned(), |prefix| format!("{prefix}{letter}"));
        for channel in layer.channel_data.list.iter().filter(|channel| channel.name == *name.as_str()) {
            texels.iter_mut().zip(channel.sample_data.values_as_f32()).for_each(|(texel, value)| texel[index] = value);
        }
    }
    Ok(Texture::from_floats(layer.size.width(), texels))
}
