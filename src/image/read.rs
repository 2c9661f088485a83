//! Reads image files as textures.

use std::io::Cursor;
use std::path::Path;

use glam::Vec4;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};

use super::openexr::{self, FlatLayer};
use super::texture::Texture;
use crate::error::{Cause, Error, Result};
use crate::{files, limits};

impl Texture {
    pub fn read(path: &Path) -> Result<Self> {
        let bytes = files::read(path)?;
        let decoded = if bytes.starts_with(openexr::MAGIC) { decode_exr(&bytes) } else { decode(&bytes, path) };
        decoded.map_err(|cause| Error::file("read the image", path, cause))
    }
}

fn decode(bytes: &[u8], path: &Path) -> Result<Texture, Cause> {
    // The contents tell the format, and failing that the name.
    let mut reader = ImageReader::new(Cursor::new(bytes));
    if let Ok(format) = ImageFormat::from_path(path) {
        reader.set_format(format);
    }
    reader.no_limits();
    let reader = reader.with_guessed_format()?;

    // The JPEG decoder fills a missing end with grey. The end mark must follow the last scan.
    let last = |mark: &[u8]| memchr::memmem::rfind(bytes, mark);
    if reader.format() == Some(ImageFormat::Jpeg) && last(b"\xff\xd9") < last(b"\xff\xda") {
        return Err("it is cut short".into());
    }
    let decoder = reader.into_decoder()?;
    let (width, height) = decoder.dimensions();
    limits::check_texture_size(width.into(), height.into())?;

    let image = DynamicImage::from_decoder(decoder)?;
    let bytes_per_channel = image.color().bytes_per_pixel() / image.color().channel_count();
    if bytes_per_channel == 1 {
        return Ok(Texture::from_bytes(width as usize, image.into_rgba8().as_chunks().0.to_vec()));
    }
    let texels = image.into_rgba32f().pixels().map(|pixel| Vec4::from(pixel.0)).collect();
    let mut texture = Texture::from_floats(width as usize, texels);
    texture.linear = bytes_per_channel == 4;
    Ok(texture)
}

/// Takes the plain RGB channels, else those of Blender's combined pass, else any layer's, else a grey channel.
fn decode_exr(bytes: &[u8]) -> Result<Texture, Cause> {
    let layers = openexr::read_layers(bytes)?;
    let channels = (layers.iter())
        .flat_map(|layer| layer.channel_data.list.iter().map(move |channel| (layer, channel.name.to_string())));
    let rank = |(layer, name): &(&FlatLayer, String)| {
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
