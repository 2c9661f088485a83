//! Reflection from GGX facets.

use super::{Draw, Fresnel, Lobe, ggx};
use crate::simd::{Float, Real, Simd, Vector};

#[inline(always)]
pub fn evaluate<S: Simd>(
    lobe: &Lobe<Float<S>>,
    fresnel: Fresnel,
    view: Vector<S>,
    direction: Vector<S>,
) -> (Vector<S>, Float<S>) {
    let facet = (view + direction).normalize();
    let (density, escaping) = lobe.facets(facet, view, direction);
    let density = (density * 0.25).if_else(lobe.normal.dot(direction).above(0.0), 0.0);
    (fresnel.reflectance(lobe.tint, lobe.ior, facet.dot(view)) * (density * escaping), density)
}

#[inline(always)]
pub(super) fn sample<S: Simd>(
    lobe: &Lobe<Float<S>>,
    fresnel: Fresnel,
    view: Vector<S>,
    random: [Float<S>; 2],
) -> Draw<S> {
    Draw {
        direction: ggx::mirror(view, lobe.visible_facet(view, random)),
        transmitted: false.into(),
        singular: lobe.is_singular(),
        singular_weight: fresnel.reflectance(lobe.tint, lobe.ior, lobe.normal.dot(view)),
    }
}
