//! The GGX distribution of microfacets (Walter et al. 2007), with Heitz' height-correlated masking (2014).

use std::f32::consts::PI;

use super::lobe::Lobe;
use crate::sampling::spherical_cap;
use crate::simd::{Float, Mask, Real, Simd, Triple, Vector};

/// The square of alpha up to which a surface is a perfect mirror, as in Cycles.
const SINGULAR_ALPHA2: f32 = 2e-10;

pub struct Ggx<S: Simd> {
    normal: Vector<S>,
    alpha: Float<S>,
}

/// What the distribution says of one facet.
pub struct FacetEval<S: Simd> {
    /// Its pdf among the visible facets, over its cosine with the view.
    pub pdf_over_cos: Float<S>,
    /// The share of its light that no other facet stops.
    pub unshadowed: Float<S>,
}

impl<S: Simd> Ggx<S> {
    #[inline(always)]
    pub fn of(lobe: &Lobe<Float<S>>) -> Self {
        Self { normal: lobe.normal, alpha: lobe.roughness }
    }

    /// Too smooth to evaluate.
    #[inline(always)]
    pub fn is_singular(&self) -> Mask<S> {
        self.alpha.squared().at_most(SINGULAR_ALPHA2)
    }

    /// For a `facet` that joins `view` and `direction`.
    #[inline(always)]
    pub fn evaluate(&self, facet: Vector<S>, view: Vector<S>, direction: Vector<S>) -> FacetEval<S> {
        let alpha2 = self.alpha.squared();
        let cos_view = self.normal.dot(view);
        let masking = lambda(alpha2, cos_view) + 1.0;

        // The facet's sine comes from a cross product, because 1 - cos² cancels for sharp lobes.
        let tilt = self.normal.cross(facet);
        let cos = self.normal.dot(facet);
        let pdf = alpha2 / (alpha2.mul_add(cos * cos, tilt.dot(tilt)).squared() * PI * masking * cos_view);
        FacetEval {
            pdf_over_cos: pdf.if_else(cos_view.above(0.0) & !self.is_singular(), 0.0),
            unshadowed: masking / (masking + lambda(alpha2, self.normal.dot(direction))),
        }
    }

    /// A facet that `view` sees, by the spherical caps of Dupuy and Benyoub (2023).
    #[inline(always)]
    pub fn sample_visible(&self, view: Vector<S>, random: [Float<S>; 2]) -> Vector<S> {
        // Stretch the surface until its facets are those of a hemisphere.
        let basis = self.normal.basis();
        let stretch = Triple::new(self.alpha, self.alpha, 1.0);
        let view = (Vector::new(view.dot(basis[0]), view.dot(basis[1]), view.dot(basis[2])) * stretch).normalize();

        // A hemisphere reflects the view evenly over a cap, and the facet lies halfway between the two.
        let reflection = spherical_cap(view.z + 1.0, random);
        ((reflection + view) * stretch).normalize().along(basis).if_else(!self.is_singular(), self.normal)
    }
}

/// Smith's Λ, for the square of alpha.
#[inline(always)]
pub fn lambda<R: Real>(alpha2: R, cos: R) -> R {
    let tan2 = (cos.squared().recip() - 1.0).max(0.0);
    tan2.mul_add(alpha2, 1.0).sqrt().mul_add(0.5, -0.5)
}

#[inline(always)]
pub fn reflect<R: Real>(view: Triple<R>, normal: Triple<R>) -> Triple<R> {
    normal.mul_add(view.dot(normal) * 2.0, -view)
}
