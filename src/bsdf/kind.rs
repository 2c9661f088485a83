//! The kinds of lobe, and the way to each one's file.

use super::fresnel::Fresnel;
use super::lobe::{BsdfEval, Lobe, LobeSample};
use super::{diffuse, glass, glossy};
use crate::simd::{Float, Simd, Vector};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LobeKind {
    Diffuse,
    OrenNayar,
    Translucent,
    Glossy(Fresnel),
    Glass,
}

impl LobeKind {
    #[inline(always)]
    pub fn is_diffuse(self) -> bool {
        match self {
            Self::Diffuse | Self::OrenNayar | Self::Translucent => true,
            Self::Glossy(_) | Self::Glass => false,
        }
    }

    pub fn transmits(self) -> bool {
        match self {
            Self::Translucent | Self::Glass => true,
            Self::Diffuse | Self::OrenNayar | Self::Glossy(_) => false,
        }
    }

    /// The lobe at unit weight, for light from `direction`.
    #[inline(always)]
    pub fn evaluate<S: Simd>(self, lobe: &Lobe<Float<S>>, view: Vector<S>, direction: Vector<S>) -> BsdfEval<S> {
        match self {
            Self::Diffuse => diffuse::evaluate(lobe.normal, direction),
            Self::OrenNayar => diffuse::evaluate_oren_nayar(lobe, view, direction),
            Self::Translucent => diffuse::evaluate(-lobe.normal, direction),
            Self::Glossy(fresnel) => glossy::evaluate(lobe, fresnel, view, direction),
            Self::Glass => glass::evaluate(lobe, view, direction),
        }
    }

    /// Two uniform numbers give the direction, and `branch` chooses between reflection and refraction.
    #[inline(always)]
    pub fn sample<S: Simd>(
        self,
        lobe: &Lobe<Float<S>>,
        view: Vector<S>,
        random: [Float<S>; 2],
        branch: Float<S>,
    ) -> LobeSample<S> {
        match self {
            Self::Diffuse | Self::OrenNayar => diffuse::sample(lobe.normal, random),
            Self::Translucent => LobeSample { transmitted: true.into(), ..diffuse::sample(-lobe.normal, random) },
            Self::Glossy(fresnel) => glossy::sample(lobe, fresnel, view, random),
            Self::Glass => glass::sample(lobe, view, random, branch),
        }
    }

    /// About how much of the light it returns towards `view`, for the albedo pass.
    #[inline(always)]
    pub fn albedo<S: Simd>(self, lobe: &Lobe<Float<S>>, view: Vector<S>) -> Vector<S> {
        match self {
            Self::Glossy(fresnel) => lobe.weight * fresnel.reflectance(lobe.tint, lobe.ior, lobe.normal.dot(view)),
            Self::Diffuse | Self::OrenNayar | Self::Translucent | Self::Glass => lobe.weight,
        }
    }
}
