//! The parameters of a lobe, and the results of evaluating and sampling one.
//!
//! All lobes have the same layout, so that a material's program can hand over any list of them. A [`Lobe`] has the
//! fields that every kind needs. The rest of it holds one of the structs below, as its [`LobeKind`](super::LobeKind)
//! says.

use crate::simd::{Columns, Float, Float3, Mask, Real, Simd, Triple, record};

/// The numbers in the largest of the kinds' own structs.
const OWN_COLUMNS: usize = 7;

record! {
    #[derive(PartialEq)]
    pub struct Lobe {
        weight: Triple<F>,
        /// How often to sample this lobe, against the others.
        sample_weight: F,
        normal: Triple<F>,
        /// The parameters of the lobe's kind. Use [`Lobe::parameters`] to read them.
        own: [F; OWN_COLUMNS],
    }
}

record! {
    pub struct OrenNayar {
        sigma: F,
        /// The strength of the light that scatters between facets more than once.
        multiple_scattering: Triple<F>,
    }
}

record! {
    /// The linear transform that makes sheen of a cosine lobe.
    pub struct Sheen {
        /// The factor on directions along the surface.
        scale: F,
        /// The shear of directions towards the view.
        shear: F,
    }
}

record! {
    /// The roughness of microfacets. It comes first in [`Glossy`] and in [`Glass`].
    pub struct Roughness {
        /// Alpha along the tangent, or in all directions if the facets are isotropic.
        alpha: F,
        alpha_across: F,
        /// The tangent's angle in the basis of the lobe's normal.
        tangent_angle: F,
    }
}

record! {
    pub struct Glossy {
        roughness: Roughness<F>,
        /// The index of refraction that shapes a dielectric's Fresnel curve.
        ior: F,
        /// The reflectance at normal incidence.
        f0: Triple<F>,
    }
}

record! {
    pub struct Glass {
        roughness: Roughness<F>,
        /// The index of refraction beyond the surface, over that on this side.
        ior: F,
        /// The colour of the light that is refracted.
        transmittance: Triple<F>,
    }
}

impl<R: Real> Roughness<R> {
    #[inline(always)]
    pub fn isotropic(alpha: R) -> Self {
        Self { alpha, alpha_across: 0.0.into(), tangent_angle: 0.0.into() }
    }
}

impl<R: Real> Lobe<R> {
    /// A lobe with the `parameters` of its kind, which are `()` for Lambert's. Its sample weight is 1.
    #[inline(always)]
    pub fn new(weight: Triple<R>, normal: Triple<R>, parameters: impl Columns<R>) -> Self {
        let mut own = [0.0.into(); OWN_COLUMNS];
        parameters.write(&mut own);
        Self { weight, sample_weight: 1.0.into(), normal, own }
    }

    /// The parameters of the lobe's kind.
    #[inline(always)]
    pub fn parameters<T: Columns<R>>(&self) -> T {
        T::read(&self.own)
    }

    /// The roughness of a glossy or a glass lobe.
    #[inline(always)]
    pub fn roughness(&self) -> Roughness<R> {
        self.parameters()
    }

    #[inline(always)]
    pub fn set_roughness(&mut self, roughness: Roughness<R>) {
        roughness.write(&mut self.own);
    }
}

/// The scattering of light from one direction.
pub struct BsdfEval<S: Simd> {
    /// The BSDF times the cosine.
    pub value: Float3<S>,
    /// The pdf of sampling that direction, per solid angle.
    pub pdf: Float<S>,
}

/// A direction that one lobe has chosen.
pub struct LobeSample<S: Simd> {
    pub direction: Float3<S>,
    pub transmitted: Mask<S>,
    /// The lanes in which the lobe is too sharp to evaluate.
    pub singular: Mask<S>,
    /// The share of light that the lobe passes on in those lanes.
    pub singular_weight: Float3<S>,
}
