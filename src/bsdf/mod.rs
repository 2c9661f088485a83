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

pub use diffuse::multiple_scattering;
pub use facets::FacetKind;
pub use fresnel::{Fresnel, dielectric, dielectric_average, dip_depth, reflectance_at_normal, refract};
pub use glass::{GlassMode, Refractions};
pub use kind::LobeKind;
pub use lobe::{Glass, Glossy, Lobe, OrenNayar, Roughness};
pub use mixture::Bsdf;
pub use normals::reflecting_normal;
pub use visibility::HiddenFrom;
