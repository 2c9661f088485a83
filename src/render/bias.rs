//! Cycles' ways of trading accuracy for less noise: limits on bounces, clamping, and Filter Glossy.

use crate::bsdf::{Lobe, LobeKind};
use crate::scene::settings::RenderSettings;
use crate::shading::PathSegment;
use crate::simd::{Float, Mask, Real, Simd, Triple, Vector};

/// What Cycles counts as the pdf of a singular bounce.
pub const SINGULAR_PDF: f32 = 1e6;

/// Where a path has bounces left of every kind.
#[inline(always)]
pub fn may_bounce<S: Simd>(settings: &RenderSettings, segment: &PathSegment<Float<S>>) -> Mask<S> {
    let mut may = segment.depth.at_most(settings.max_bounces as f32);
    let limits = [settings.diffuse_bounces, settings.glossy_bounces, settings.transmission_bounces];
    for (count, limit) in segment.history.counts().into_iter().zip(limits) {
        if let Some(limit) = limit {
            may = may & count.at_most(limit as f32);
        }
    }
    may
}

pub fn has_clamp(settings: &RenderSettings) -> bool {
    settings.clamp_direct > 0.0 || settings.clamp_indirect > 0.0
}

/// The most that the mean of one contribution's channels may be.
#[inline(always)]
pub fn ceiling<S: Simd>(settings: &RenderSettings, is_direct: Mask<S>, clamp_scale: Float<S>) -> Float<S> {
    let or_none = |limit: f32| if limit > 0.0 { limit } else { f32::INFINITY };
    Float::from(or_none(settings.clamp_direct)).if_else(is_direct, or_none(settings.clamp_indirect)) * clamp_scale
}

#[inline(always)]
pub fn clamp<R: Real>(light: Triple<R>, ceiling: R) -> Triple<R> {
    light * (ceiling / light.abs().mean()).min(1.0)
}

/// A path's [`clamp_scale`](super::state::PathState::clamp_scale) once Cycles has played its roulette at a surface.
#[inline(always)]
pub fn after_cycles_roulette<S: Simd>(scale: Float<S>, throughput: Vector<S>, depth: Float<S>) -> Float<S> {
    let survival = (throughput.abs().largest() / scale).sqrt().min(1.0);
    scale * survival.if_else(depth.above(1.0), 1.0)
}

/// Roughens the lobes that a path meets after a bounce as broad as `least_pdf` tells.
#[inline(always)]
pub fn filter_glossy<S: Simd>(amount: f32, least_pdf: Float<S>, lobes: &mut [(LobeKind, Lobe<Float<S>>)]) {
    let least_alpha = (least_pdf / amount).one_minus().safe_sqrt() * 0.5;
    for (_, lobe) in lobes.iter_mut().filter(|(kind, _)| !kind.is_diffuse()) {
        lobe.roughness = lobe.roughness.max(least_alpha);
        lobe.shape[0] = lobe.shape[0].max(least_alpha);
    }
}
