//! EXR, which may hold any channels under any names, in any primaries.

use std::collections::BTreeMap;

use exr::prelude::{AttributeValue, FlatSamples, Text};
use glam::{Vec2, Vec4};

use crate::error::{Cause, Result};
use crate::image::color_space::{ColorSpace, Primaries, Unsupported};
use crate::image::openexr::{FlatImage, FlatLayer, INTEROP_ID, read_image};
use crate::image::texture::Texture;

/// The names that three channels go by, in lower case, best first.
const TRIPLES: [[&str; 3]; 4] = [["r", "g", "b"], ["red", "green", "blue"], ["x", "y", "z"], ["u", "v", "w"]];
const ALPHAS: [&str; 2] = ["a", "alpha"];

/// Channels whose names differ only after the last dot, such as `diffuse.R` and `diffuse.G`.
struct Group<'a> {
    layer: &'a FlatLayer,
    prefix: String,
    channels: BTreeMap<String, &'a FlatSamples>,
}

impl<'a> Group<'a> {
    fn of(layer: &'a FlatLayer) -> impl Iterator<Item = Self> {
        let mut groups = BTreeMap::<String, BTreeMap<_, _>>::new();
        for channel in &layer.channel_data.list {
            let name = channel.name.to_string().to_lowercase();
            let (prefix, last) = name.rsplit_once('.').unwrap_or(("", &name));
            groups.entry(prefix.into()).or_default().insert(last.into(), &channel.sample_data);
        }
        groups.into_iter().map(move |(prefix, channels)| Self { layer, prefix, channels })
    }

    fn get(&self, name: &str) -> Option<&'a FlatSamples> {
        self.channels.get(name).copied()
    }

    /// The first of [`TRIPLES`] of which the group has at least two channels.
    fn triple(&self) -> Option<usize> {
        TRIPLES.iter().position(|names| names.iter().filter_map(|name| self.get(name)).count() >= 2)
    }

    /// The group's rank, which is lowest for the one that is most likely the picture.
    fn rank(&self) -> impl Ord + use<> {
        let is_color = self.triple().is_some_and(|triple| triple < 2);
        let is_combined =
            format!("{:?}{}", self.layer.attributes.layer_name, self.prefix).to_lowercase().contains("combined");
        (!is_color, !is_combined, !self.prefix.is_empty(), self.triple().is_none())
    }

    /// The group's red, green, blue and alpha. A lone channel is grey, whatever its name.
    fn rgba(&self) -> [Option<&'a FlatSamples>; 4] {
        let alpha = ALPHAS.iter().find_map(|name| self.get(name));
        if let Some(triple) = self.triple() {
            let [red, green, blue] = TRIPLES[triple].map(|name| self.get(name));
            return [red, green, blue, alpha];
        }
        let other = self.channels.iter().find(|(name, _)| !ALPHAS.contains(&name.as_str())).map(|(_, grey)| *grey);
        match self.get("y").or(other) {
            Some(grey) => [Some(grey), Some(grey), Some(grey), alpha],
            None => [alpha, alpha, alpha, None],
        }
    }
}

pub fn decode(bytes: &[u8]) -> Result<Texture, Cause> {
    let image = read_image(bytes)?;
    let group = image.layer_data.iter().flat_map(Group::of).min_by_key(Group::rank).ok_or("it has no channels")?;
    let mut texels = vec![Vec4::W; group.layer.size.area()];
    for (index, channel) in group.rgba().into_iter().enumerate() {
        let values = channel.into_iter().flat_map(FlatSamples::values_as_f32);
        texels.iter_mut().zip(values).for_each(|(texel, value)| texel[index] = value);
    }

    // Only colours have primaries: positions and normals do not.
    let mut texture = Texture::from_floats(group.layer.size.width(), texels).with_channels(group.channels.len().min(4));
    if group.triple().is_some_and(|triple| triple < 2) {
        texture.set_color_space(primaries(&image, group.layer).map(|found| ColorSpace::linear(found.to_rec709())));
    }
    Ok(texture)
}

/// The file's primaries: by the name of the Color Interop Forum, as Blender writes it, or else by the chromaticities.
fn primaries(image: &FlatImage, layer: &FlatLayer) -> Result<Primaries, Unsupported> {
    let key = Text::from(INTEROP_ID);
    let name = match layer.attributes.other.get(&key).or(image.attributes.other.get(&key)) {
        Some(AttributeValue::Text(name)) => name.to_string(),
        _ => String::new(),
    };
    match (name.as_str(), image.attributes.chromaticities) {
        ("lin_rec709_scene" | "data", _) => Ok(Primaries::REC_709),
        ("lin_ap0_scene", _) => Ok(Primaries::ACES_AP0),
        ("lin_ap1_scene", _) => Ok(Primaries::ACES_AP1),
        ("lin_p3d65_scene", _) => Ok(Primaries::DISPLAY_P3),
        ("lin_rec2020_scene", _) => Ok(Primaries::REC_2020),
        ("lin_adobergb_scene", _) => Ok(Primaries::ADOBE_RGB),
        (_, Some(given)) => {
            Ok(Primaries([given.red, given.green, given.blue, given.white].map(|xy| Vec2::new(xy.0, xy.1))))
        }
        ("" | "unknown", None) => Ok(Primaries::REC_709),
        (other, None) => Err(format!("it is tagged `{other}`")),
    }
}
