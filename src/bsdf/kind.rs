//! The kinds of lobe, and the dispatch to each one's file.

use super::facets::{FacetKind, Facets};
use super::fresnel::Fresnel;
use super::glass::{GlassMode, Refractions};
use super::lobe::{BsdfEval, Lobe, LobeSample};
use super::{diffuse, glass, glossy, ray_flag, sheen};
use crate::simd::{Float, Float3, Simd};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LobeKind {
    /// Lambert's lobe, which has no parameters. Each kind from `OrenNayar` on has those in the struct of its name.
    Diffuse,
    Translucent,
    OrenNayar,
    Sheen,
    Glossy(FacetKind, Fresnel),
    Glass(FacetKind, GlassMode),
}

impl LobeKind {
    #[inline(always)]
    pub fn is_diffuse(self) -> bool {
        match self {
            Self::Diffuse | Self::OrenNayar | Self::Translucent | Self::Sheen => true,
            Self::Glossy(..) | Self::Glass(..) => false,
        }
    }

    #[inline(always)]
    pub fn transmits(self) -> bool {
        match self {
            Self::Translucent | Self::Glass(..) => true,
            Self::Diffuse | Self::OrenNayar | Self::Sheen | Self::Glossy(..) => false,
        }
    }

    /// The [`ray_flag`]s of the rays that this lobe makes. As in Cycles, a light that is hidden from all of them misses
    /// it.
    #[inline(always)]
    pub fn rays(self) -> u32 {
        match self {
            Self::Diffuse | Self::OrenNayar | Self::Translucent | Self::Sheen => ray_flag::DIFFUSE,
            Self::Glossy(..) => ray_flag::GLOSSY,
            Self::Glass(_, GlassMode::ReflectAndRefract) => ray_flag::GLOSSY | ray_flag::TRANSMISSION,
            Self::Glass(_, GlassMode::RefractOnly | GlassMode::RefractUnreflected) => ray_flag::TRANSMISSION,
        }
    }

    /// Evaluates the lobe at unit weight, for light from `direction`.
    #[inline(always)]
    pub fn evaluate<S: Simd>(
        self,
        lobe: &Lobe<Float<S>>,
        refractions: Refractions,
        view: Float3<S>,
        direction: Float3<S>,
    ) -> BsdfEval<S> {
        match self {
            Self::Diffuse => diffuse::evaluate(lobe.normal, direction),
            Self::OrenNayar => diffuse::evaluate_oren_nayar(lobe, view, direction),
            Self::Translucent => diffuse::evaluate(-lobe.normal, direction),
            Self::Sheen => sheen::evaluate(lobe, view, direction),
            Self::Glossy(kind, fresnel) => glossy::evaluate(Facets { kind, lobe }, fresnel, view, direction),
            Self::Glass(kind, mode) => glass::evaluate(Facets { kind, lobe }, mode, refractions, view, direction),
        }
    }

    /// Samples the lobe. Two uniform numbers give the direction, and `branch` chooses between reflection and
    /// refraction.
    #[inline(always)]
    pub fn sample<S: Simd>(
        self,
        lobe: &Lobe<Float<S>>,
        view: Float3<S>,
        random: [Float<S>; 2],
        branch: Float<S>,
    ) -> LobeSample<S> {
        match self {
            Self::Diffuse | Self::OrenNayar => diffuse::sample(lobe.normal, random),
            Self::Translucent => LobeSample { transmitted: true.into(), ..diffuse::sample(-lobe.normal, random) },
            Self::Sheen => sheen::sample(lobe, view, random),
            Self::Glossy(kind, fresnel) => glossy::sample(Facets { kind, lobe }, fresnel, view, random),
            Self::Glass(kind, mode) => glass::sample(Facets { kind, lobe }, mode, view, random, branch),
        }
    }
}
