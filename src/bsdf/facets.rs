//! Distributions of microfacets: GGX (Walter et al. 2007) and Beckmann's, with Heitz' height-correlated masking (2014).

use std::f32::consts::{LN_2, LOG2_E, PI};

use super::lobe::{Lobe, Roughness};
use crate::sampling::{disc, spherical_cap};
use crate::simd::{Float, Float3, Mask, Real, Simd, Triple};

/// The square of alpha up to which a surface is a perfect mirror, as in Cycles.
const SINGULAR_ALPHA2: f32 = 2e-10;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FacetKind {
    pub is_beckmann: bool,
    /// Whether the roughness differs along the tangent and across it.
    pub is_anisotropic: bool,
}

impl FacetKind {
    pub const GGX: Self = Self { is_beckmann: false, is_anisotropic: false };
}

pub struct Facets<'a, S: Simd> {
    pub kind: FacetKind,
    pub lobe: &'a Lobe<Float<S>>,
}

/// What the distribution says of one facet.
pub struct FacetEval<S: Simd> {
    /// The pdf with which the facet is sampled, over its cosine with the view.
    pub pdf_over_cos: Float<S>,
    /// The facet's light over that pdf, which is about the share that no other facet shadows.
    pub weight: Float<S>,
}

impl<S: Simd> Facets<'_, S> {
    /// The roughness alpha along the tangent, and across it.
    #[inline(always)]
    fn alphas(&self) -> [Float<S>; 2] {
        let Roughness { alpha, alpha_across, .. } = self.lobe.roughness();
        [alpha, if self.kind.is_anisotropic { alpha_across } else { alpha }]
    }

    /// The tangent, the bitangent and the normal.
    #[inline(always)]
    fn frame(&self) -> [Float3<S>; 3] {
        let [x, y, normal] = self.lobe.normal.basis();
        if !self.kind.is_anisotropic {
            return [x, y, normal];
        }
        let (sin, cos) = self.lobe.roughness().tangent_angle.sin_cos();
        [x.mul_add(cos, y * sin), y.mul_add(cos, x * -sin), normal]
    }

    /// The lanes in which the lobe is a perfect mirror, and too sharp to evaluate.
    #[inline(always)]
    pub fn is_singular(&self) -> Mask<S> {
        let [along, across] = self.alphas();
        (along * across).at_most(SINGULAR_ALPHA2)
    }

    /// Evaluates the distribution for a `facet` that joins `view` and `direction`.
    #[inline(always)]
    pub fn evaluate(&self, facet: Float3<S>, view: Float3<S>, direction: Float3<S>) -> FacetEval<S> {
        let normal = self.lobe.normal;
        let [along, across] = self.alphas();
        let alpha2 = along * across;
        let cos_view = normal.dot(view);
        let cos2 = normal.dot(facet).squared();

        // Measure the three directions against the roughness: the facet's squared sine over that of alpha, and the
        // others' squared tangents times it.
        let (tilt, view_slope, light_slope) = if self.kind.is_anisotropic {
            let [x, y, _] = self.frame();
            let view_sin2 = (view.dot(x) * along).squared() + (view.dot(y) * across).squared();
            let light_sin2 = (direction.dot(x) * along).squared() + (direction.dot(y) * across).squared();
            let tilt = (facet.dot(x) / along).squared() + (facet.dot(y) / across).squared();
            (tilt, view_sin2 / cos_view.squared(), light_sin2 / normal.dot(direction).squared())
        } else {
            // The facet's sine comes from a cross product, because 1 - cos² cancels for sharp lobes.
            let side = normal.cross(facet);
            (side.dot(side) / alpha2, tan2(cos_view) * alpha2, tan2(normal.dot(direction)) * alpha2)
        };

        let (pdf, weight) = if self.kind.is_beckmann {
            // The density of the facet, over the area that its groove shows to the view.
            let cos2 = cos2.max(1e-8);
            let density = ((tilt / cos2).min(1e4) * -LOG2_E).exp2() / (cos2.squared() * alpha2 * PI);
            let shown = cos_view.max(facet.dot(view) * 0.5 / cos2.sqrt());
            let shadowing = beckmann_lambda(view_slope) + beckmann_lambda(light_slope) + 1.0;
            (density / shown, shown.safe_div(cos_view * shadowing))
        } else {
            let masking = ggx_lambda(view_slope) + 1.0;
            let pdf = ((tilt + cos2).squared() * alpha2 * PI * masking * cos_view).recip();
            (pdf, masking / (masking + ggx_lambda(light_slope)))
        };
        FacetEval { pdf_over_cos: pdf.if_else(cos_view.above(0.0) & !self.is_singular(), 0.0), weight }
    }

    /// Samples a facet that `view` sees.
    #[inline(always)]
    pub fn sample_visible(&self, view: Float3<S>, random: [Float<S>; 2]) -> Float3<S> {
        // Stretch the surface until its roughness is 1, sample a facet there, and stretch that back.
        let frame = self.frame();
        let [along, across] = self.alphas();
        let stretch = Triple::new(along, across, 1.0);
        let view = (Float3::new(view.dot(frame[0]), view.dot(frame[1]), view.dot(frame[2])) * stretch).normalize();
        let facet = if self.kind.is_beckmann { beckmann_facet(view, random) } else { ggx_facet(view, random) };
        (facet * stretch).normalize().along(frame).if_else(!self.is_singular(), self.lobe.normal)
    }
}

/// A visible facet of GGX at roughness 1, of any length, by the spherical caps of Dupuy and Benyoub (2023).
#[inline(always)]
fn ggx_facet<R: Real>(view: Triple<R>, random: [R; 2]) -> Triple<R> {
    // The facets are those of a hemisphere, which reflects the view evenly over a cap. The facet lies halfway between.
    spherical_cap(view.z + 1.0, random) + view
}

/// A visible facet of Beckmann's distribution at roughness 1, of any length. The surface is taken for V-shaped grooves,
/// after Heitz and d'Eon (2014), which differs from Smith's masking only at grazing angles.
#[inline(always)]
fn beckmann_facet<R: Real>(view: Triple<R>, random: [R; 2]) -> Triple<R> {
    // Draw a groove's slope from a Gaussian, by the method of Box and Muller.
    let point = disc(random);
    let radius2 = point.dot(point);
    let slope2 = radius2.one_minus().max(1e-7).log2() * -LN_2;
    let slope = point * slope2.safe_div(radius2).safe_sqrt();

    // Each side of the groove is seen by its projected area, so the one that leans away may give way to the other.
    // The low bits of a random number choose the side, since the slope hardly depends on them.
    let luck = (random[0] * 1024.0).fract();
    let gives_way = (luck * view.z).below(-slope.dot(view));
    Triple { z: 1.0.into(), ..slope.negate_if(gives_way) }
}

#[inline(always)]
pub fn tan2<R: Real>(cos: R) -> R {
    (cos.squared().recip() - 1.0).max(0.0)
}

/// Smith's Λ, for the square of a direction's tangent times alpha.
#[inline(always)]
pub fn ggx_lambda<R: Real>(slope: R) -> R {
    (slope + 1.0).sqrt().mul_add(0.5, -0.5)
}

/// Smith's Λ for Beckmann's distribution, by the rational fit of Walter et al.
#[inline(always)]
fn beckmann_lambda<R: Real>(slope: R) -> R {
    let a = slope.sqrt().recip();
    (a.mul_add(0.396, -1.259).mul_add(a, 1.0) / (a.mul_add(2.181, 3.535) * a)).if_else(a.below(1.6), 0.0)
}

#[inline(always)]
pub fn reflect<R: Real>(view: Triple<R>, normal: Triple<R>) -> Triple<R> {
    normal.mul_add(view.dot(normal) * 2.0, -view)
}
