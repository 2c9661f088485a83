//! One mesh of an asset, with its baked material.

use glam::{DVec3, Vec3, Vec4};

use crate::color::encode_srgb;
use crate::error::{Error, Result};
use crate::geometry::Mesh;

pub struct Part {
    /// The mesh in world space. Its only slot names the part, and each vertex has its own normal, UV and colour. That
    /// colour is a tint, which multiplies the texture's.
    pub mesh: Mesh,
    pub paint: Paint,
}

pub struct Paint {
    /// The colour and opacity, if the tints are not all.
    pub color: Option<Map>,
    /// The normal in tangent space, and the roughness in green.
    pub normal: Option<Map>,
    pub roughness_map: Option<Map>,
    pub roughness: f32,
    pub specular: f32,
    pub is_cut_out: bool,
}

/// A square texture, top row first.
pub struct Map {
    pub side: usize,
    pub texels: Vec<Vec4>,
    pub is_color: bool,
}

impl Part {
    pub fn name(&self) -> &str {
        &self.mesh.slots[0]
    }
}

impl Map {
    /// The texture as a PNG file. Colours are multiplied by `gain`, and are sRGB.
    pub fn png(&self, gain: Vec3) -> Result<Vec<u8>> {
        let encoded = |texel: &Vec4| match self.is_color {
            true => (texel.truncate() * gain).map(encode_srgb).extend(texel.w),
            false => *texel,
        };
        let bytes =
            self.texels.iter().flat_map(|texel| encoded(texel).to_array().map(|value| (value * 255.0).round() as u8));
        let encode = |file: &mut Vec<u8>| {
            let mut encoder = png::Encoder::new(file, self.side as u32, self.side as u32);
            encoder.set_color(png::ColorType::Rgba);
            let mut writer = encoder.write_header()?;
            writer.write_image_data(&bytes.collect::<Vec<_>>())?;
            writer.finish()
        };
        let mut file = Vec::new();
        encode(&mut file).map_err(|cause| Error::new(format!("cannot encode a texture: {cause}")))?;
        Ok(file)
    }
}

/// Turns a vector whose up is Z into one whose up is Y, as glTF and OBJ files have it.
pub fn y_up(vector: DVec3) -> DVec3 {
    DVec3::new(vector.x, vector.z, -vector.y)
}
