//! Notes what a path sees, for the passes and the denoiser.

use super::film::{Features, Samples};
use super::queue::PathPacket;
use crate::bsdf::{Bsdf, ray_flag};
use crate::material::Surface;
use crate::scene::Scene;
use crate::simd::{Float, Float3, Mask, Real, Simd};

/// The alpha up to which a lobe is as good as a mirror, and the share of the lobes that have to be so for the guides
/// to look past a surface. Both are Cycles'.
const SHARP_ALPHA: f32 = 0.075;
const SHARP_SHARE: f32 = 0.75;

/// Adds the surface at which `paths` are to their features. Gives the lanes whose guides have to wait for another.
#[inline(always)]
pub fn note_features<S: Simd>(
    scene: &Scene,
    paths: &PathPacket<S>,
    surface: &Surface<Float<S>>,
    bsdf: &Bsdf<S>,
    samples: &mut Samples,
) -> Mask<S> {
    let known = samples.features_of(paths.state.sample.get());
    let is_first = paths.active & paths.segment.history.is(ray_flag::CAMERA);
    let is_open = is_first | (paths.active & known.guide_weight.largest().above(0.0));
    if !is_open.any() {
        return is_open;
    }

    // Sum the sharp lobes and the rough ones apart.
    let mut rough_albedo = surface.emission;
    let mut sharp_albedo = Float3::splat(0.0);
    let mut sharp_weight = Float::from(0.0);
    let mut normal = Float3::splat(0.0);
    for (kind, lobe) in bsdf.lobes {
        let is_sharp = lobe.roughness().alpha.at_most(SHARP_ALPHA) & !kind.is_diffuse();
        let albedo = kind.albedo(lobe, bsdf.view);
        rough_albedo = rough_albedo + albedo.only_if(!is_sharp);
        sharp_albedo = sharp_albedo + albedo.only_if(is_sharp);
        sharp_weight += lobe.sample_weight.if_else(is_sharp, 0.0);
        normal = normal + lobe.normal * lobe.sample_weight;
    }
    let normal = normal.normalize_or(surface.normal);
    let looks_past = sharp_weight.above(bsdf.total_sample_weight() * SHARP_SHARE);

    let weight = paths.state.throughput.if_else(is_first, known.guide_weight);
    let depth = (surface.position - Float3::from(scene.camera.position)).dot(scene.camera.axes[2].into());
    let mut features = Features {
        albedo: known.albedo + (rough_albedo * weight).only_if(!looks_past),
        normal: normal.only_if(!looks_past),
        distance: paths.segment.ray.far.mul_add(weight.mean(), known.distance),
        guide_weight: (sharp_albedo * weight).only_if(looks_past),
        ..known
    };
    samples.set_features(paths.state.sample.get(), features, is_open & !is_first);

    features.primitive = paths.segment.surface.primitive;
    features.first_normal = normal;
    features.inverse_depth = depth.recip();
    samples.set_features(paths.state.sample.get(), features, is_first);
    is_open & looks_past
}

/// Adds the `radiance` of the world or a lamp to the albedo of those paths that have `seen` it, and nothing but mirrors
/// and glass before.
#[inline(always)]
pub fn note_light<S: Simd>(paths: &PathPacket<S>, radiance: Float3<S>, seen: Mask<S>, samples: &mut Samples) {
    let known = samples.features_of(paths.state.sample.get());
    let weight = Float3::splat(1.0).if_else(paths.segment.history.is(ray_flag::CAMERA), known.guide_weight);

    // Cycles weighs the light that arrives, which the mirrors have dimmed once already.
    let features = Features { albedo: known.albedo + radiance * paths.state.throughput * weight, ..known };
    samples.set_features(paths.state.sample.get(), features, seen & weight.largest().above(0.0));
}
