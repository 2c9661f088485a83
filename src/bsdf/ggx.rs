//! The GGX distribution of microfacets (Walter et al. 2007), with Heitz' height-correlated masking (2014).

use std::f32::consts::PI;

use super::{Lobe, disc};
use crate::simd::{Float, Mask, Real, Simd, Triple, Vector};

/// Smith's Λ, for the square of alpha.
#[inline(always)]
pub fn lambda<R: Real>(alpha2: R, cos: R) -> R {
    (cos.squared().recip() - 1.0).max(0.0).mul_add(alpha2, 1.0).sqrt().mul_add(0.5, -0.5)
}

impl<S: Simd> Lobe<Float<S>> {
    /// Too smooth to evaluate, so that it is a perfect mirror.
    #[inline(always)]
    pub(super) fn is_singular(&self) -> Mask<S> {
        self.roughness.squared().at_most(2e-10)
    }

    /// For a `facet` that joins `view` and `direction`: its density among the visible ones over its cosine with
    /// `view`, and the share of the light from it that no other facet stops.
    #[inline(always)]
    pub(super) fn facets(&self, facet: Vector<S>, view: Vector<S>, direction: Vector<S>) -> (Float<S>, Float<S>) {
        let alpha2 = self.roughness.squared();
        let cos_view = self.normal.dot(view);
        // The sine comes from a cross product, because 1 - cos² cancels for sharp lobes.
        let tilt = self.normal.cross(facet);
        let cos = self.normal.dot(facet);
        let masking = lambda(alpha2, cos_view) + 1.0;
        let density = alpha2 / (alpha2.mul_add(cos * cos, tilt.dot(tilt)).squared() * PI * masking * cos_view);
        let escaping = masking / (masking + lambda(alpha2, self.normal.dot(direction)));
        (density.if_else(cos_view.above(0.0) & !self.is_singular(), 0.0), escaping)
    }

    /// A facet that `view` sees, by the spherical caps of Dupuy and Benyoub (2023).
    #[inline(always)]
    pub(super) fn visible_facet(&self, view: Vector<S>, random: [Float<S>; 2]) -> Vector<S> {
        let basis = self.normal.basis();
        let stretch = Triple::new(self.roughness, self.roughness, 1.0);
        let view = (Vector::new(view.dot(basis[0]), view.dot(basis[1]), view.dot(basis[2])) * stretch).normalize();
        let point = disc(random);
        let height = view.z + 1.0;
        let drop = point.dot(point) * height;
        let on_cap = Triple { z: drop.one_minus(), ..point * (height * (-drop + 2.0)).safe_sqrt() };
        ((on_cap + view) * stretch).normalize().along(basis).if_else(!self.is_singular(), self.normal)
    }
}

#[inline(always)]
pub fn mirror<R: Real>(view: Triple<R>, normal: Triple<R>) -> Triple<R> {
    normal.mul_add(view.dot(normal) * 2.0, -view)
}
