//! Turns a glTF material's references to textures into nodes.

use glam::Vec3;
use rustc_hash::FxHashSet;

use crate::error::Result;
use crate::geometry::gltf::{Json, uv_set_name};
use crate::material::Graph;
use crate::schema::{ImageFile, Link, Setting};

/// OpenGL's numbers for the ways of wrapping, and for the filters that take the nearest texel.
const REPEAT: usize = 10497;
const CLAMP_TO_EDGE: usize = 33071;
const MIRRORED_REPEAT: usize = 33648;
const NEAREST: [usize; 3] = [9728, 9984, 9986];

/// What is read of a texture.
#[derive(Clone, Copy, PartialEq)]
pub enum Channel {
    Red,
    Green,
    Blue,
    Alpha,
    Color,
}

pub struct Images<'a> {
    /// Gives the image that a texture's source means, unless that cannot be read.
    pub read: &'a mut dyn FnMut(Json) -> Option<ImageFile>,
    /// The indices of the images that hold data. As in Blender, they are not decoded even where they give a colour.
    pub data: &'a FxHashSet<usize>,
}

/// The index of a texture's image.
pub fn source(texture: Json) -> Option<Json> {
    texture.get("source").or_else(|| texture.extension("EXT_texture_webp")?.get("source"))
}

/// The attribute that has the UVs of a texture's `reference`, unless they are the first.
pub fn uv_set(reference: Json) -> Result<Option<String>> {
    let transformed = reference.extension("KHR_texture_transform").and_then(|transform| transform.get("texCoord"));
    let set = transformed.or(reference.get("texCoord")).map_or(Ok(0), Json::as_whole)?;
    Ok((set > 0).then(|| uv_set_name(set)))
}

pub struct Nodes<'a> {
    pub graph: Graph,
    pub images: Images<'a>,
}

impl Nodes<'_> {
    /// Adds a node of the type `kind`, and gives its first output.
    pub fn add<'k>(&mut self, kind: &str, inputs: impl IntoIterator<Item = (&'k str, Setting)>) -> Result<Link> {
        self.graph.add(&format!("{kind}_{}", self.graph.nodes.len()), kind, inputs)
    }

    pub fn math(&mut self, operation: &str, a: impl Into<Setting>, b: impl Into<Setting>) -> Result<Setting> {
        Ok(self.add("math", [("operation", operation.into()), ("a", a.into()), ("b", b.into())])?.into())
    }

    /// Multiplies a colour by a `factor`, if there is one.
    pub fn tinted(&mut self, color: Setting, factor: Option<Link>) -> Result<Setting> {
        let Some(factor) = factor else { return Ok(color) };
        Ok(self.add("vector_math", [("operation", "multiply".into()), ("a", color), ("b", factor.into())])?.into())
    }

    /// Multiplies a number by a `factor`, if there is one.
    pub fn scaled(&mut self, number: Setting, factor: Option<Link>) -> Result<Setting> {
        factor.map_or(Ok(number.clone()), |factor| self.math("multiply", number, factor))
    }

    /// One `channel` of the texture that `owner` refers to under `key`, if it has one that can be read.
    pub fn texture(&mut self, owner: Json, key: &str, channel: Channel) -> Result<Option<Link>> {
        let Some(reference) = owner.get(key) else { return Ok(None) };
        let texture = reference.need("index")?.target("textures")?;
        let Some(source) = source(texture) else { return Ok(None) };
        let Some(image) = (self.images.read)(source) else { return Ok(None) };

        // Follow the sampler. An `image` wraps both axes alike, so otherwise they are folded first.
        let sampler = texture.get("sampler").map_or(texture.object("sampler"), |index| index.target("samplers"))?;
        let wraps = [sampler.whole_or("wrapS", REPEAT)?, sampler.whole_or("wrapT", REPEAT)?];
        let mut uv = self.coordinates(reference)?;
        let extension = match wraps {
            [CLAMP_TO_EDGE, CLAMP_TO_EDGE] => "extend",
            [MIRRORED_REPEAT, MIRRORED_REPEAT] => "mirror",
            [across, down] if across == down => "repeat",
            _ => {
                uv = self.folded(uv, wraps)?;
                "extend"
            }
        };
        let filters = ["minFilter", "magFilter"].into_iter().filter_map(|key| sampler.get(key));
        let filters = filters.map(Json::as_whole).collect::<Result<Vec<_>>>()?;
        let is_nearest = !filters.is_empty() && filters.iter().all(|filter| NEAREST.contains(filter));

        let is_data = self.images.data.contains(&source.as_whole()?);
        let inputs = [
            ("file", image.into()),
            ("vector", uv.into()),
            ("colorspace", if is_data { "linear" } else { "auto" }.into()),
            ("alpha_mode", "channel_packed".into()),
            ("extension", extension.into()),
            ("interpolation", if is_nearest { "closest" } else { "linear" }.into()),
        ];
        let color = self.add("image", inputs)?;
        Ok(Some(match channel {
            Channel::Color => color,
            Channel::Alpha => Link { output: 1, ..color },
            Channel::Red | Channel::Green | Channel::Blue => self.component(color, channel as usize)?,
        }))
    }

    pub fn component(&mut self, vector: Link, output: usize) -> Result<Link> {
        Ok(Link { output, ..self.add("separate_xyz", [("vector", vector.into())])? })
    }

    /// The UVs at which a `reference` looks its texture up.
    fn coordinates(&mut self, reference: Json) -> Result<Link> {
        let uv = match uv_set(reference)? {
            Some(name) => self.add("attribute", [("name", name.as_str().into())])?,
            None => self.graph.find("coords.uv")?,
        };
        let Some(transform) = reference.extension("KHR_texture_transform") else { return Ok(uv) };

        // The transform is about the image's top left corner, with V running down.
        let [across, down] = transform.numbers_or("offset", [0.0; 2])?.map(|offset| offset as f32);
        let [width, height] = transform.numbers_or("scale", [1.0; 2])?.map(|scale| scale as f32);
        let angle = transform.number_or("rotation", 0.0)?;
        let inputs = [
            ("vector", uv.into()),
            ("location", [across + height * angle.sin(), 1.0 - down - height * angle.cos()].into()),
            ("rotation", (Vec3::Z * angle.to_degrees()).into()),
            ("scale", [width, height, 1.0].into()),
        ];
        self.add("mapping", inputs)
    }

    /// Folds U and V into 0..1, each by its own way of wrapping.
    fn folded(&mut self, uv: Link, wraps: [usize; 2]) -> Result<Link> {
        let mut axes = Vec::new();
        for (axis, (name, wrap)) in ["x", "y"].into_iter().zip(wraps).enumerate() {
            let value = self.component(uv, axis)?;
            let folded = match wrap {
                CLAMP_TO_EDGE => value.into(),
                MIRRORED_REPEAT => self.math("pingpong", value, 1.0)?,
                _ => self.math("fract", value, 0.0)?,
            };
            axes.push((name, folded));
        }
        self.add("combine_xyz", axes)
    }
}
