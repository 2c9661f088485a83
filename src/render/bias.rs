//! Cycles' ways of trading accuracy for less noise: limits on bounces, and Filter Glossy. The third is the
//! [`clamp`](super::clamp).

use crate::bsdf::{Lobe, LobeKind, Roughness};
use crate::scene::settings::RenderSettings;
use crate::shading::PathSegment;
use crate::simd::{Float, Mask, Real, Simd};

/// The pdf that Cycles gives a singular bounce.
pub const SINGULAR_PDF: f32 = 1e6;

/// The lanes in which a path has bounces left of every kind.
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

/// Roughens the lobes that a path meets after a bounce as broad as `least_pdf` tells.
#[inline(always)]
pub fn filter_glossy<S: Simd>(amount: f32, least_pdf: Float<S>, lobes: &mut [(LobeKind, Lobe<Float<S>>)]) {
    let least_alpha = (least_pdf / amount).one_minus().safe_sqrt() * 0.5;
    for (_, lobe) in lobes.iter_mut().filter(|(kind, _)| !kind.is_diffuse()) {
        let Roughness { alpha, alpha_across, tangent_angle } = lobe.roughness();
        let alpha = alpha.max(least_alpha);
        let alpha_across = alpha_across.max(least_alpha);
        lobe.set_roughness(Roughness { alpha, alpha_across, tangent_angle });
    }
}
