//! Images as EXR files: `R`, `G`, `B`, then perhaps `A`, `albedo.R/G/B`, `normal.X/Y/Z` and `Z`, all 32-bit floats.

use std::io::Cursor;

use exr::prelude::*;

use super::picture::{self, Passes};
use super::view::View;
use crate::error::Cause;
use crate::limits;

/// The attribute that names a colour space.
pub const INTEROP_ID: &str = "colorInteropID";

pub type FlatImage = Image<Layers<AnyChannels<FlatSamples>>>;
pub type FlatLayer = Layer<AnyChannels<FlatSamples>>;

/// The attribute that holds a part's record.
const NOTE: &str = "ivyray";

const COLOR: [&str; 3] = ["R", "G", "B"];
const ALBEDO: [&str; 3] = ["albedo.R", "albedo.G", "albedo.B"];
const NORMAL: [&str; 3] = ["normal.X", "normal.Y", "normal.Z"];

/// Encodes an image as an EXR file. `note` must be ASCII.
pub fn encode(image: &picture::Image, note: Option<&str>) -> Result<Vec<u8>> {
    let mut channels: Vec<(&str, Vec<f32>)> = image.alpha.iter().map(|alpha| ("A", alpha.clone())).collect();
    let mut triples = vec![(COLOR, &image.pixels)];
    if let Some(passes) = &image.passes {
        triples.extend([(ALBEDO, &passes.albedo), (NORMAL, &passes.normal)]);
        channels.push(("Z", passes.depth.clone()));
    }
    for (names, pixels) in triples {
        channels.extend((0..3).map(|k| (names[k], pixels.iter().map(|pixel| pixel[k]).collect())));
    }
    let channels = channels.into_iter().map(|(name, values)| AnyChannel::new(name, FlatSamples::F32(values)));
    let mut attributes = LayerAttributes::default();
    attributes.other.extend(note.map(|note| (NOTE.into(), AttributeValue::Text(note.into()))));
    let space = if image.view == View::RAW { "data" } else { image.view.space.interop_id() };
    attributes.other.insert(INTEROP_ID.into(), AttributeValue::Text(space.into()));

    // Noisy floats barely compress.
    let size = (image.width as usize, image.height as usize);
    let layer = Layer::new(size, attributes, Encoding::UNCOMPRESSED, AnyChannels::sort(channels.collect()));
    let mut tagged = Image::from_layer(layer);
    let [red, green, blue, white] = image.view.space.primaries().0.map(|xy| Vec2(xy.x, xy.y));
    tagged.attributes.chromaticities = Some(attribute::Chromaticities { red, green, blue, white });

    let mut file = Cursor::new(Vec::new());
    tagged.write().non_parallel().to_buffered(&mut file)?;
    Ok(file.into_inner())
}

/// The reverse of [`encode`], for a file with a note.
pub fn decode(bytes: &[u8]) -> std::result::Result<(picture::Image, String), Cause> {
    let layer = read_image(bytes)?.layer_data.swap_remove(0);
    let Some(AttributeValue::Text(note)) = layer.attributes.other.get(&Text::from(NOTE)) else {
        return Err("it was not made by `ivyray render --part`".into());
    };
    let channel = |name: &str| {
        let found = layer.channel_data.list.iter().find(|channel| channel.name == *name)?;
        Some(found.sample_data.values_as_f32().collect::<Vec<_>>())
    };
    let triples = |[a, b, c]: [&str; 3]| {
        Some(channel(a)?.into_iter().zip(channel(b)?).zip(channel(c)?).map(|((a, b), c)| [a, b, c]).collect())
    };
    let passes = || Some(Passes { albedo: triples(ALBEDO)?, normal: triples(NORMAL)?, depth: channel("Z")? });
    let image =
        picture::Image::new(layer.size.width() as u32, triples(COLOR).ok_or("it has no colour")?, View::default());
    Ok((picture::Image { alpha: channel("A"), passes: passes(), ..image }, note.to_string()))
}

/// Reads every layer of an EXR file; there is at least one.
pub fn read_image(bytes: &[u8]) -> std::result::Result<FlatImage, Cause> {
    for header in MetaData::read_from_buffered(bytes, false)?.headers {
        limits::check_texture_size(header.layer_size.width() as u64, header.layer_size.height() as u64)?;
    }
    let reader = read().no_deep_data().largest_resolution_level().all_channels().all_layers();
    let image = reader.all_attributes().non_parallel().from_buffered(Cursor::new(bytes))?;
    if image.layer_data.is_empty() { Err("it has no layers".into()) } else { Ok(image) }
}
