//! How a surface scatters light: a weighted sum of lobes, each of which can be evaluated and sampled.
//!
//! All directions point away from the surface, and a lobe's value includes the cosine.

pub mod albedo;
mod diffuse;
mod facets;
mod fresnel;
mod glass;
mod glossy;
mod kind;
mod lobe;
mod mixture;
mod normals;
pub mod ray_flag;
pub mod sheen;
#[cfg(test)]
mod tests;
mod visibility;

pub use diffuse::rough_diffuse_tint;
pub use facets::FacetKind;
pub use fresnel::{Fresnel, dielectric, dielectric_average, dip_depth, reflectance_at_normal, refract};
pub use glass::Ways;
pub use kind::LobeKind;
pub use lobe::Lobe;
pub use mixture::Bsdf;
pub use normals::reflecting_normal;
pub use visibility::HiddenFrom;
