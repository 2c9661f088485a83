//! Tells from its texels what a texture is for, where its statement can mean several things.

use glam::{DVec3, Vec3Swizzles, Vec4};

use crate::image::Texture;

/// The most texels that are looked at, which is enough to judge by.
const MOST_TEXELS: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    Grey,
    Normals,
    Colors,
}

pub fn content(texture: &Texture) -> Content {
    // An odd step does not keep to a few columns. Between the islands of an atlas, texels are black or clear.
    let count = texture.width * texture.height;
    let texels = (0..count).step_by((count / MOST_TEXELS) | 1).map(|index| texture.texel(index));
    let texels: Vec<Vec4> = texels.filter(|texel| texel.w > 0.0 && texel.truncate().max_element() > 0.02).collect();
    if texels.iter().all(|texel| texel.truncate().max_element() - texel.truncate().min_element() < 0.02) {
        return Content::Grey;
    }

    // Normals in tangent space point out of the surface. They are of unit length, or at least lean to no side.
    let vectors = texels.iter().map(|texel| texel.truncate().as_dvec3() * 2.0 - 1.0);
    let mean = vectors.clone().sum::<DVec3>() / texels.len() as f64;
    let units = vectors.filter(|vector| vector.z > -0.05 && (vector.length() - 1.0).abs() < 0.06).count();
    let is_upright = mean.z > 0.6 && mean.xy().length() < 0.12;
    if is_upright || units * 10 >= texels.len() * 9 { Content::Normals } else { Content::Colors }
}

pub fn has_alpha(texture: &Texture) -> bool {
    texture.texels().any(|texel| texel.w < 1.0)
}

pub fn is_same_picture(a: &Texture, b: &Texture) -> bool {
    a.width == b.width && a.texels().eq(b.texels())
}
