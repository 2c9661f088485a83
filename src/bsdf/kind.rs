//! The kinds of lobe, and the dispatch to each one's file.

use super::facets::{FacetKind, Facets};
use super::fresnel::Fresnel;
use super::glass::Ways;
use super::lobe::{BsdfEval, Lobe, LobeSample};
use super::{diffuse, glass, glossy, ray_flag, sheen};
use crate::simd::{Float, Simd, Vector};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LobeKind {
    Diffuse,
    OrenNayar,
    Translucent,
    Sheen,
    Glossy(FacetKind, Fresnel),
    Glass(FacetKind, Ways),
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
            Self::Glass(_, Ways::Both) => ray_flag::GLOSSY | ray_flag::TRANSMISSION,
            Self::Glass(_, Ways::OnlyThrough) => ray_flag::TRANSMISSION,
        }
    }

    /// Evaluates the lobe at unit weight, for light from `direction`.
    #[inline(always)]
    pub fn evaluate<S: Simd>(self, lobe: &Lobe<Float<S>>, view: Vector<S>, direction: Vector<S>) -> BsdfEval<S> {
        match self {
            Self::Diffuse => diffuse::evaluate(lobe.normal, direction),
            Self::OrenNayar => diffuse::evaluate_oren_nayar(lobe, view, direction),
            Self::Translucent => diffuse::evaluate(-lobe.normal, direction),
            Self::Sheen => sheen::evaluate(lobe, view, direction),
            Self::Glossy(kind, fresnel) => glossy::evaluate(Facets { kind, lobe }, fresnel, view, direction),
            Self::Glass(kind, ways) => glass::evaluate(Facets { kind, lobe }, ways, view, direction),
        }
    }

    /// Samples the lobe. Two uniform numbers give the direction, and `branch` chooses between reflection and
    /// refraction.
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
            Self::Sheen => sheen::sample(lobe, view, random),
            Self::Glossy(kind, fresnel) => glossy::sample(Facets { kind, lobe }, fresnel, view, random),
            Self::Glass(kind, ways) => glass::sample(Facets { kind, lobe }, ways, view, random, branch),
        }
    }

    /// An estimate of the light that the lobe returns towards `view`, for the albedo pass.
    #[inline(always)]
    pub fn albedo<S: Simd>(self, lobe: &Lobe<Float<S>>, view: Vector<S>) -> Vector<S> {
        match self {
            Self::Glossy(_, fresnel) => lobe.weight * fresnel.reflectance(lobe.tint, lobe.ior, lobe.normal.dot(view)),
            Self::Glass(..) => lobe.weight * lobe.tint,
            Self::Diffuse | Self::OrenNayar | Self::Translucent | Self::Sheen => lobe.weight,
        }
    }
}
