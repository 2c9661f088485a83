//! Reflection and refraction at GGX facets (Walter et al. 2007). As in Cycles, radiance is not scaled on crossing.

use super::{Draw, Lobe, dielectric, ggx, refract};
use crate::simd::{Float, Mask, Real, Simd, Triple, Vector};

/// Between equal media light goes straight on, however rough the border.
#[inline(always)]
fn is_invisible<S: Simd>(lobe: &Lobe<Float<S>>) -> Mask<S> {
    (lobe.ior - 1.0).abs().below(1e-4)
}

#[inline(always)]
pub fn evaluate<S: Simd>(lobe: &Lobe<Float<S>>, view: Vector<S>, direction: Vector<S>) -> (Vector<S>, Float<S>) {
    let transmitted = lobe.normal.dot(direction).below(0.0);
    let sum = direction.mul_add(lobe.ior.if_else(transmitted, 1.0), view);
    let facet = sum.normalize().negate_if(sum.dot(lobe.normal).below(0.0));
    let cos_view = facet.dot(view);
    let cos_light = facet.dot(direction);
    let (density, escaping) = lobe.facets(facet, view, direction);
    let reflected = dielectric(cos_view, lobe.ior);
    let refracted = reflected.one_minus() * lobe.ior.squared() * cos_view * -cos_light / sum.dot(sum);
    let possible = cos_view.above(0.0) & !is_invisible(lobe);
    let density = (density * refracted.if_else(transmitted, reflected * 0.25)).max(0.0).if_else(possible, 0.0);
    (Triple::splat(density * escaping), density)
}

#[inline(always)]
pub(super) fn sample<S: Simd>(
    lobe: &Lobe<Float<S>>,
    view: Vector<S>,
    random: [Float<S>; 2],
    choice: Float<S>,
) -> Draw<S> {
    let facet = lobe.visible_facet(view, random);
    let transmitted = choice.at_least(dielectric(facet.dot(view), lobe.ior));
    Draw {
        direction: refract(-view, facet, lobe.ior.recip()).if_else(transmitted, ggx::mirror(view, facet)),
        transmitted,
        singular: lobe.is_singular() | is_invisible(lobe),
        singular_weight: Triple::splat(1.0),
    }
}
