//! What every kind of lobe is given, and what it gives back.

use crate::simd::{Float, Mask, Simd, Triple, Vector, record};

record! {
    #[derive(PartialEq)]
    pub struct Lobe {
        weight: Triple<F>,
        /// How often to sample this lobe, against the others.
        sample_weight: F,
        normal: Triple<F>,
        /// The facets' alpha, or Oren-Nayar's sigma.
        roughness: F,
        /// The index of refraction beyond the surface, over that on this side.
        ior: F,
        /// The reflectance at normal incidence, what glass lets through, or Oren-Nayar's multiple scattering.
        tint: Triple<F>,
        /// Of anisotropic facets, alpha across the tangent and the tangent's angle in the normal's basis. Or sheen's
        /// own.
        shape: [F; 2],
    }
}

/// The scattering of light from one direction.
pub struct BsdfEval<S: Simd> {
    /// With the cosine.
    pub value: Vector<S>,
    /// Of sampling that direction, per solid angle.
    pub pdf: Float<S>,
}

/// A direction that one lobe has chosen.
pub struct LobeSample<S: Simd> {
    pub direction: Vector<S>,
    pub transmitted: Mask<S>,
    /// Where the lobe is too sharp to evaluate, and what it then passes on.
    pub singular: Mask<S>,
    pub singular_weight: Vector<S>,
}
