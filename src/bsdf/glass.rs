//! Reflection and refraction at microfacets (Walter et al. 2007). As in Cycles, radiance is not scaled on crossing.

use super::facets::{Facets, reflect};
use super::fresnel::{dielectric, refract};
use super::lobe::{BsdfEval, Lobe, LobeSample};
use crate::simd::{Float, Mask, Real, Simd, Triple, Vector};

/// What a glass lobe does with light.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ways {
    /// Light is reflected and refracted, each by its Fresnel share.
    Both,
    /// All light that can be refracted is, and the rest is lost.
    OnlyThrough,
}

impl Ways {
    #[inline(always)]
    fn reflectance<S: Simd>(self, cos: Float<S>, ior: Float<S>) -> Float<S> {
        match self {
            Self::Both => dielectric(cos, ior),
            Self::OnlyThrough => 0.0.into(),
        }
    }
}

/// The lanes in which both media are equal, so that light goes straight on however rough the interface is.
#[inline(always)]
fn is_invisible<S: Simd>(lobe: &Lobe<Float<S>>) -> Mask<S> {
    (lobe.ior - 1.0).abs().below(1e-4)
}

/// The share of light that is reflected or refracted. Each is sampled by its part of that, so dark glass mostly
/// reflects.
#[inline(always)]
fn leaving<S: Simd>(lobe: &Lobe<Float<S>>, reflectance: Float<S>) -> Float<S> {
    reflectance.one_minus().mul_add(mean_tint(lobe), reflectance)
}

/// The mean transmittance. It is never quite zero, so that the choice between reflection and refraction is defined.
#[inline(always)]
fn mean_tint<S: Simd>(lobe: &Lobe<Float<S>>) -> Float<S> {
    lobe.tint.mean().max(1e-6)
}

#[inline(always)]
pub fn evaluate<S: Simd>(facets: Facets<S>, ways: Ways, view: Vector<S>, direction: Vector<S>) -> BsdfEval<S> {
    // Find the facet that joins the two directions.
    let lobe = facets.lobe;
    let transmitted = lobe.normal.dot(direction).below(0.0);
    let half = direction.mul_add(lobe.ior.if_else(transmitted, 1.0), view);
    let facet = half.normalize().negate_if(half.dot(lobe.normal).below(0.0));
    let cos_view = facet.dot(view);
    let cos_light = facet.dot(direction);
    let found = facets.evaluate(facet, view, direction);

    // Reflection and refraction each have their Fresnel share, times the Jacobian from facets to directions.
    let reflectance = ways.reflectance(cos_view, lobe.ior);
    let reflected = reflectance * 0.25;
    let refracted = reflectance.one_minus() * lobe.ior.squared() * cos_view * -cos_light / half.dot(half);

    let possible = cos_view.above(0.0) & !is_invisible(lobe);
    let white_pdf = (found.pdf_over_cos * refracted.if_else(transmitted, reflected)).max(0.0).if_else(possible, 0.0);
    BsdfEval {
        value: lobe.tint.if_else(transmitted, Triple::splat(1.0)) * (white_pdf * found.weight),
        pdf: white_pdf * mean_tint(lobe).if_else(transmitted, 1.0) / leaving(lobe, reflectance),
    }
}

#[inline(always)]
pub fn sample<S: Simd>(
    facets: Facets<S>,
    ways: Ways,
    view: Vector<S>,
    random: [Float<S>; 2],
    branch: Float<S>,
) -> LobeSample<S> {
    let lobe = facets.lobe;
    let facet = facets.sample_visible(view, random);
    let reflectance = ways.reflectance(facet.dot(view), lobe.ior);
    let leaving = leaving(lobe, reflectance);
    let transmitted = (branch * leaving).at_least(reflectance);
    LobeSample {
        direction: refract(-view, facet, lobe.ior.recip()).if_else(transmitted, reflect(view, facet)),
        transmitted,
        singular: facets.is_singular() | is_invisible(lobe),
        singular_weight: (lobe.tint * mean_tint(lobe).recip()).if_else(transmitted, Triple::splat(1.0)) * leaving,
    }
}
