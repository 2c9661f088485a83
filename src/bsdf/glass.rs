//! Reflection and refraction at microfacets (Walter et al. 2007). As in Cycles, radiance is not scaled on crossing.

use super::facets::{Facets, reflect};
use super::fresnel::{dielectric, refract};
use super::lobe::{BsdfEval, Glass, LobeSample};
use crate::simd::{Float, Float3, Mask, Real, Simd, Triple};

/// What a glass lobe does with light.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum GlassMode {
    /// Light is reflected and refracted, each by its Fresnel share.
    ReflectAndRefract,
    /// All light that can be refracted is, and the rest is lost.
    RefractOnly,
    /// Light is refracted by its Fresnel share. Another lobe sees to the reflection.
    RefractUnreflected,
}

/// The refractions that count when a direction is evaluated.
#[derive(Clone, Copy, PartialEq)]
pub enum Refractions {
    Possible,
    /// Cycles also counts those through facets that face away, which no bounce can take. Under a small lamp they add
    /// little. They add a tenth to a room whose window has all of the sky sampled through it.
    AsInCycles,
}

/// The shares of light that a facet reflects, and that it lets in.
#[derive(Clone, Copy)]
struct Shares<S: Simd> {
    reflected: Float<S>,
    passed: Float<S>,
}

impl GlassMode {
    #[inline(always)]
    fn shares<S: Simd>(self, cos: Float<S>, ior: Float<S>) -> Shares<S> {
        let fresnel = if self == Self::RefractOnly { 0.0.into() } else { dielectric(cos, ior) };
        Shares {
            reflected: if self == Self::ReflectAndRefract { fresnel } else { 0.0.into() },
            passed: fresnel.one_minus(),
        }
    }
}

/// The lanes in which both media are equal, so that light goes straight on however rough the interface is.
#[inline(always)]
fn is_invisible<S: Simd>(glass: &Glass<Float<S>>) -> Mask<S> {
    (glass.ior - 1.0).abs().below(1e-4)
}

/// The share of light that is reflected or refracted. Each is sampled by its part of that, so dark glass mostly
/// reflects.
#[inline(always)]
fn leaving<S: Simd>(glass: &Glass<Float<S>>, shares: Shares<S>) -> Float<S> {
    shares.passed.mul_add(mean_transmittance(glass), shares.reflected)
}

/// The mean transmittance. It is never quite zero, so that the choice between reflection and refraction is defined.
#[inline(always)]
fn mean_transmittance<S: Simd>(glass: &Glass<Float<S>>) -> Float<S> {
    glass.transmittance.mean().max(1e-6)
}

#[inline(always)]
pub fn evaluate<S: Simd>(
    facets: Facets<S>,
    mode: GlassMode,
    refractions: Refractions,
    view: Float3<S>,
    direction: Float3<S>,
) -> BsdfEval<S> {
    // Find the facet that joins the two directions.
    let glass: &Glass<_> = &facets.lobe.parameters();
    let transmitted = facets.lobe.normal.dot(direction).below(0.0);
    let half = direction.mul_add(glass.ior.if_else(transmitted, 1.0), view);
    let facet = half.normalize().negate_if(half.dot(facets.lobe.normal).below(0.0));
    let cos_view = facet.dot(view);
    let cos_light = facet.dot(direction);
    let found = facets.evaluate(facet, view, direction);

    // Reflection and refraction each have their Fresnel share, times the Jacobian from facets to directions.
    let shares = mode.shares(cos_view, glass.ior);
    let reflected = shares.reflected * 0.25;
    let refracted = shares.passed * glass.ior.squared() * cos_view * -cos_light / half.dot(half);

    let counts_anyway = transmitted & (refractions == Refractions::AsInCycles);
    let refracted = refracted.abs().if_else(counts_anyway, refracted);
    let possible = (cos_view.above(0.0) | counts_anyway) & !is_invisible(glass);
    let white_pdf = (found.pdf_over_cos * refracted.if_else(transmitted, reflected)).max(0.0).if_else(possible, 0.0);
    BsdfEval {
        value: glass.transmittance.if_else(transmitted, Triple::splat(1.0)) * (white_pdf * found.weight),
        pdf: white_pdf * mean_transmittance(glass).if_else(transmitted, 1.0) / leaving(glass, shares),
    }
}

#[inline(always)]
pub fn sample<S: Simd>(
    facets: Facets<S>,
    mode: GlassMode,
    view: Float3<S>,
    random: [Float<S>; 2],
    branch: Float<S>,
) -> LobeSample<S> {
    let glass: &Glass<_> = &facets.lobe.parameters();
    let facet = facets.sample_visible(view, random);
    let shares = mode.shares(facet.dot(view), glass.ior);
    let leaving = leaving(glass, shares);
    let transmitted = (branch * leaving).at_least(shares.reflected);
    LobeSample {
        direction: refract(-view, facet, glass.ior.recip()).if_else(transmitted, reflect(view, facet)),
        transmitted,
        singular: facets.is_singular() | is_invisible(glass),
        singular_weight: (glass.transmittance * mean_transmittance(glass).recip())
            .if_else(transmitted, Triple::splat(1.0))
            * leaving,
    }
}
