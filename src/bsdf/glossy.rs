//! Reflection from GGX facets.

use super::fresnel::Fresnel;
use super::ggx::{Ggx, reflect};
use super::lobe::{BsdfEval, Lobe, LobeSample};
use crate::simd::{Float, Real, Simd, Vector};

#[inline(always)]
pub fn evaluate<S: Simd>(
    lobe: &Lobe<Float<S>>,
    fresnel: Fresnel,
    view: Vector<S>,
    direction: Vector<S>,
) -> BsdfEval<S> {
    let facet = (view + direction).normalize();
    let facets = Ggx::of(lobe).evaluate(facet, view, direction);

    // Reflection spreads the normals' solid angle by four times the cosine.
    let pdf = (facets.pdf_over_cos * 0.25).if_else(lobe.normal.dot(direction).above(0.0), 0.0);
    let reflectance = fresnel.reflectance(lobe.tint, lobe.ior, facet.dot(view));
    BsdfEval { value: reflectance * (pdf * facets.unshadowed), pdf }
}

#[inline(always)]
pub fn sample<S: Simd>(
    lobe: &Lobe<Float<S>>,
    fresnel: Fresnel,
    view: Vector<S>,
    random: [Float<S>; 2],
) -> LobeSample<S> {
    let ggx = Ggx::of(lobe);
    LobeSample {
        direction: reflect(view, ggx.sample_visible(view, random)),
        transmitted: false.into(),
        singular: ggx.is_singular(),
        singular_weight: fresnel.reflectance(lobe.tint, lobe.ior, lobe.normal.dot(view)),
    }
}
