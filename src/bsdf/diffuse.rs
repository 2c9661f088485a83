//! Diffuse lobes: Lambert's, which turned over is the translucent one, and the energy-preserving Oren-Nayar lobe of
//! Portsmouth, Kutz and Hill (2024).

use std::f32::consts::{FRAC_1_PI, FRAC_PI_2, PI, TAU};

use super::lobe::{BsdfEval, Lobe, LobeSample, OrenNayar};
use crate::sampling::cosine_hemisphere;
use crate::simd::{Float, Float3, Real, Simd, Triple};

#[inline(always)]
pub fn evaluate<S: Simd>(normal: Float3<S>, direction: Float3<S>) -> BsdfEval<S> {
    let pdf = normal.dot(direction).max(0.0) * FRAC_1_PI;
    BsdfEval { value: Triple::splat(pdf), pdf }
}

#[inline(always)]
pub fn sample<S: Simd>(normal: Float3<S>, random: [Float<S>; 2]) -> LobeSample<S> {
    LobeSample {
        direction: cosine_hemisphere(random).along(normal.basis()),
        transmitted: false.into(),
        singular: false.into(),
        singular_weight: Triple::splat(0.0),
    }
}

#[inline(always)]
pub fn evaluate_oren_nayar<S: Simd>(lobe: &Lobe<Float<S>>, view: Float3<S>, direction: Float3<S>) -> BsdfEval<S> {
    let OrenNayar { sigma, multiple_scattering } = lobe.parameters();
    let cos_light = lobe.normal.dot(direction).max(0.0);
    let cos_view = lobe.normal.dot(view).max(0.0);

    // Single scattering is Fujii's: brighter where the light comes from the viewer's side.
    let alignment = direction.dot(view) - cos_light * cos_view;
    let alignment = (alignment / cos_light.max(cos_view).max(1e-20)).if_else(alignment.above(0.0), alignment);
    let single = normalization(sigma) * sigma.mul_add(alignment, 1.0);

    let multiple = multiple_scattering * lost(sigma, cos_light);
    BsdfEval { value: (multiple + single) * cos_light, pdf: cos_light * FRAC_1_PI }
}

/// The strength of Oren-Nayar's multiple scattering, for a surface of this colour.
pub fn multiple_scattering<R: Real>(color: Triple<R>, sigma: R, cos_view: R) -> Triple<R> {
    let mean = normalization(sigma) * sigma.mul_add((TAU - 5.6) / 3.0, PI);
    let gain = (mean * FRAC_1_PI).safe_div(mean.one_minus()) * lost(sigma, cos_view.max(0.0));
    color.map(|albedo| albedo.saturate().squared() * gain / (albedo.saturate() * mean.one_minus()).one_minus())
}

#[inline(always)]
fn normalization<R: Real>(sigma: R) -> R {
    sigma.mul_add(FRAC_PI_2 - 2.0 / 3.0, PI).recip()
}

/// The share of light that single scattering loses.
#[inline(always)]
fn lost<R: Real>(sigma: R, cos: R) -> R {
    let cos = cos.clamp(1e-3, 1.0);
    let sin = cos.squared().one_minus().sqrt();
    // Compute (1 - sin³) / cos in a form that does not cancel.
    let tail = cos * (sin.mul_add(sin, sin) + 1.0) / (sin + 1.0);
    let g = sin * (sin.atan2(cos) - sin * cos + (tail - 1.0) * (2.0 / 3.0));
    (normalization(sigma) * sigma.mul_add(g, PI)).one_minus()
}
