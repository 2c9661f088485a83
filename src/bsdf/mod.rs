//! How a surface scatters light: a weighted sum of lobes, each of which can be evaluated and sampled.
//!
//! All directions point away from the surface, and a lobe's value includes the cosine.

pub mod albedo;
mod diffuse;
mod fresnel;
mod ggx;
mod glass;
mod glossy;
mod normals;
#[cfg(test)]
mod tests;

pub use diffuse::rough_diffuse_tint;
pub use fresnel::{Fresnel, dielectric, dielectric_average, reflectance_at_normal, refract};
pub use normals::reflecting_normal;

use crate::simd::{Float, Mask, Real, Simd, Triple, Uint, Vector, record};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Diffuse,
    /// Oren-Nayar.
    RoughDiffuse,
    Translucent,
    Glossy(Fresnel),
    Glass,
}

record! {
    #[derive(PartialEq)]
    pub struct Lobe {
        weight: Triple<F>,
        /// How often to sample this lobe, against the others.
        share: F,
        normal: Triple<F>,
        /// GGX's alpha, or Oren-Nayar's sigma.
        roughness: F,
        /// The index of refraction beyond the surface, over that on this side.
        ior: F,
        /// The reflectance at normal incidence, or Oren-Nayar's multiple scattering.
        tint: Triple<F>,
    }
}

/// The bits that tell what kind of ray a path is on.
pub mod ray {
    pub const CAMERA: u32 = 1;
    pub const SHADOW: u32 = 2;
    pub const DIFFUSE: u32 = 4;
    pub const GLOSSY: u32 = 8;
    /// From a perfect mirror or smooth glass.
    pub const SINGULAR: u32 = 16;
    pub const REFLECTION: u32 = 32;
    pub const TRANSMISSION: u32 = 64;
}

/// The scattering at sixteen points of one material.
pub struct Bsdf<'a, S: Simd> {
    pub lobes: &'a [(Kind, Lobe<Float<S>>)],
    /// Towards the viewer.
    pub view: Vector<S>,
    /// The smooth normal before any bump, and the triangle's own. Both are on the viewer's side.
    pub normal: Vector<S>,
    pub true_normal: Vector<S>,
}

pub struct Sample<S: Simd> {
    pub direction: Vector<S>,
    /// The value over the density; zero for a failed sample.
    pub weight: Vector<S>,
    pub density: Float<S>,
    /// Bits from [`ray`].
    pub kind: Uint<S>,
}

/// A direction from one lobe.
struct Draw<S: Simd> {
    direction: Vector<S>,
    transmitted: Mask<S>,
    /// Where the lobe is too sharp to evaluate, and what it then passes on.
    singular: Mask<S>,
    singular_weight: Vector<S>,
}

impl<S: Simd> Bsdf<'_, S> {
    #[inline(always)]
    pub fn total_share(&self) -> Float<S> {
        let mut total = Float::from(0.0);
        for (_, lobe) in self.lobes {
            total += lobe.share;
        }
        total
    }

    /// The value for light from `direction`, and the density with which [`Bsdf::sample`] chooses that.
    #[inline(always)]
    pub fn evaluate(&self, direction: Vector<S>) -> (Vector<S>, Float<S>) {
        let mut sum = Triple::splat(0.0);
        let mut density = Float::from(0.0);
        for (kind, lobe) in self.lobes {
            let present = lobe.share.above(0.0);
            if !present.any() {
                continue;
            }
            let (value, own_density) = match *kind {
                Kind::Diffuse => diffuse::evaluate(lobe.normal, direction),
                Kind::RoughDiffuse => diffuse::evaluate_rough(lobe, self.view, direction),
                Kind::Translucent => diffuse::evaluate(-lobe.normal, direction),
                Kind::Glossy(fresnel) => glossy::evaluate(lobe, fresnel, self.view, direction),
                Kind::Glass => glass::evaluate(lobe, self.view, direction),
            };
            let unshadowed = normals::bump_shadowing(self.normal, lobe.normal, direction, kind.is_diffuse());
            let counts = present & own_density.above(0.0);
            sum = (value * lobe.weight).mul_add(unshadowed, sum).if_else(counts, sum);
            density = own_density.mul_add(lobe.share, density).if_else(counts, density);
        }
        (sum, density.safe_div(self.total_share()))
    }

    /// Chooses a lobe and a direction from three uniform numbers.
    #[inline(always)]
    pub fn sample(&self, [u, v, w]: [Float<S>; 3]) -> Sample<S> {
        let total = self.total_share();
        let nothing = Triple::splat(0.0);
        let mut sample = Sample { direction: self.normal, weight: nothing, density: 0.0.into(), kind: Uint::from(0) };
        let mut rest = u * total;
        let mut valid = Mask::from(false);
        for (kind, lobe) in self.lobes {
            let chosen = rest.at_least(0.0) & rest.below(lobe.share);
            // What is left of `u` after the choice is as uniform, and as well spread, as `u` was.
            let random = [rest / lobe.share, v];
            rest = rest - lobe.share;
            if !chosen.any() {
                continue;
            }
            let draw = match *kind {
                Kind::Diffuse | Kind::RoughDiffuse => diffuse::sample(lobe.normal, random, false),
                Kind::Translucent => diffuse::sample(-lobe.normal, random, true),
                Kind::Glossy(fresnel) => glossy::sample(lobe, fresnel, self.view, random),
                Kind::Glass => glass::sample(lobe, self.view, random, w),
            };
            let on_its_side = (draw.direction.dot(self.true_normal).negate_if(draw.transmitted)).above(0.0)
                & draw.direction.dot(lobe.normal).negate_if(draw.transmitted).above(0.0);
            let bits = Uint::from(ray::TRANSMISSION).if_else(draw.transmitted, ray::REFLECTION)
                | Uint::from(ray::SINGULAR).if_else(draw.singular, 0)
                | if kind.is_diffuse() { ray::DIFFUSE } else { ray::GLOSSY };
            valid = valid | (chosen & on_its_side);
            sample.direction = draw.direction.if_else(chosen, sample.direction);
            sample.kind = bits.if_else(chosen, sample.kind);
            if (chosen & draw.singular).any() {
                sample.weight =
                    (draw.singular_weight * lobe.weight * (total / lobe.share)).if_else(chosen, sample.weight);
            }
        }
        let (value, density) = self.evaluate(sample.direction);
        let singular = sample.kind.has(ray::SINGULAR);
        let weight = sample.weight.if_else(singular, value * density.recip());
        Sample { weight: weight.only_if(valid & (singular | density.above(0.0))), density, ..sample }
    }
}

impl Kind {
    #[inline(always)]
    pub fn is_diffuse(self) -> bool {
        matches!(self, Self::Diffuse | Self::RoughDiffuse | Self::Translucent)
    }
}

/// The point at `radius` from the Z axis and `turns` around it.
#[inline(always)]
pub fn polar<R: Real>(radius: R, turns: R, z: R) -> Triple<R> {
    let (sin, cos) = (turns * std::f32::consts::TAU).sin_cos();
    Triple::new(radius * cos, radius * sin, z)
}

/// A uniform point in the unit disc, by the concentric map of Shirley and Chiu (1997), which keeps strata compact.
#[inline(always)]
pub fn disc<R: Real>([u, v]: [R; 2]) -> Triple<R> {
    let x = u.mul_add(2.0, -1.0);
    let y = v.mul_add(2.0, -1.0);
    let wide = x.abs().above(y.abs());
    let radius = x.if_else(wide, y);
    let other = y.if_else(wide, x);
    let point = polar(radius, other.safe_div(radius) * 0.125, 0.0.into());
    Triple::new(point.x.if_else(wide, point.y), point.y.if_else(wide, point.x), 0.0)
}
