//! How a surface scatters light: a weighted sum of lobes, each of which can be evaluated and sampled.
//!
//! All directions point away from the surface, and a lobe's value includes the cosine.

pub mod albedo;
mod diffuse;
mod fresnel;
mod ggx;
mod glass;
mod glossy;
mod kind;
mod lobe;
mod mixture;
mod normals;
pub mod ray_flag;
#[cfg(test)]
mod tests;

pub use diffuse::rough_diffuse_tint;
pub use fresnel::{Fresnel, dielectric, dielectric_average, reflectance_at_normal, refract};
pub use kind::LobeKind;
pub use lobe::Lobe;
pub use mixture::Bsdf;
pub use normals::reflecting_normal;
