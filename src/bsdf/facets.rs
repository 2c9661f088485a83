//! Distributions of microfacets: GGX (Walter et al. 2007) and Beckmann's, with Heitz' height-correlated masking (2014).

use std::f32::consts::{LOG2_E, PI};

use super::lobe::{Lobe, Roughness};
use crate::sampling::spherical_cap;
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
    /// The facet's light over that pdf. For GGX, this is the share which no other facet shadows.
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

        // Facets are sampled as GGX has them. Its tails are longer than Beckmann's, so that serves for both.
        let masking = ggx_lambda(view_slope) + 1.0;
        let pdf = ((tilt + cos2).squared() * alpha2 * PI * masking * cos_view).recip();
        let weight = if self.kind.is_beckmann {
            let slope = (tilt / cos2).min(1e4);
            let over_ggx = (slope * -LOG2_E).exp2() * (slope + 1.0).squared();
            over_ggx * masking / (beckmann_lambda(view_slope) + beckmann_lambda(light_slope) + 1.0)
        } else {
            masking / (masking + ggx_lambda(light_slope))
        };
        FacetEval { pdf_over_cos: pdf.if_else(cos_view.above(0.0) & !self.is_singular(), 0.0), weight }
    }

    /// Samples a facet that `view` sees, by the spherical caps of Dupuy and Benyoub (2023).
    #[inline(always)]
    pub fn sample_visible(&self, view: Float3<S>, random: [Float<S>; 2]) -> Float3<S> {
        // Stretch the surface until its facets are those of a hemisphere.
        let frame = self.frame();
        let [along, across] = self.alphas();
        let stretch = Triple::new(along, across, 1.0);
        let view = (Float3::new(view.dot(frame[0]), view.dot(frame[1]), view.dot(frame[2])) * stretch).normalize();

        // A hemisphere reflects the view evenly over a cap, and the facet lies halfway between the two.
        let reflection = spherical_cap(view.z + 1.0, random);
        ((reflection + view) * stretch).normalize().along(frame).if_else(!self.is_singular(), self.lobe.normal)
    }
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
