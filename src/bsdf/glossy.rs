//! Reflection from microfacets.

use super::facets::{Facets, reflect};
use super::fresnel::Fresnel;
use super::lobe::{BsdfEval, Glossy, LobeSample};
use crate::simd::{Float, Float3, Real, Simd};

#[inline(always)]
pub fn evaluate<S: Simd>(facets: Facets<S>, fresnel: Fresnel, view: Float3<S>, direction: Float3<S>) -> BsdfEval<S> {
    let lobe = facets.lobe;
    let Glossy { ior, f0, .. } = lobe.parameters();
    let facet = (view + direction).normalize();
    let found = facets.evaluate(facet, view, direction);

    // Reflection spreads the normals' solid angle by four times the cosine.
    let pdf = (found.pdf_over_cos * 0.25).if_else(lobe.normal.dot(direction).above(0.0), 0.0);
    let reflectance = fresnel.reflectance(f0, ior, facet.dot(view));
    BsdfEval { value: reflectance * (pdf * found.weight), pdf }
}

#[inline(always)]
pub fn sample<S: Simd>(facets: Facets<S>, fresnel: Fresnel, view: Float3<S>, random: [Float<S>; 2]) -> LobeSample<S> {
    let lobe = facets.lobe;
    let Glossy { ior, f0, .. } = lobe.parameters();
    LobeSample {
        direction: reflect(view, facets.sample_visible(view, random)),
        transmitted: false.into(),
        singular: facets.is_singular(),
        singular_weight: fresnel.reflectance(f0, ior, lobe.normal.dot(view)),
    }
}
