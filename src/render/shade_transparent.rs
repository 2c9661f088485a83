//! Decides for each path at a see-through surface whether it crosses or stops.
//!
//! Most hits on a cut-out are in its clear part. This stage runs only the material's opacity, so those never pay for
//! its colours and bumps.

use super::film::Purpose;
use super::queue::PathPacket;
use super::sampler::Dimension;
use super::state::PathState;
use super::wave::Wave;
use crate::bsdf::ray_flag;
use crate::geometry::Ray;
use crate::material::Opacity;
use crate::scene::Scene;
use crate::shading::{PathSegment, ShaderEvaluator};
use crate::simd::{Float, LANES, Packed, Real, Simd, dispatch};
use crate::stats::Stage;

pub fn shade_transparent(scene: &Scene, evaluator: &mut ShaderEvaluator, wave: &mut Wave) {
    let Wave { paths, at_transparent, at_surface, next_paths, samples, .. } = wave;
    at_transparent.drain(|material, batch| {
        let Some(program) = &scene.materials[material as usize].opacity else { return };
        let outputs = evaluator.run(program, &paths.segments, batch);
        Stage::Materials.lap();

        dispatch!(simd => for (block, indices) in batch.chunks(LANES).enumerate() {
            let Outcome { crossed, stopped } =
                decide(scene, samples.purpose, paths.packet(simd, indices), outputs.read(0, block));
            next_paths.push(crossed);
            Packed::for_each_lane(stopped.state, stopped.active, |lane, state| {
                paths.states[indices[lane] as usize] = state;
                at_surface.push(material, indices[lane]);
            });
        });
        Stage::Shading.lap();
    });
}

/// The paths that cross, and those that stop. A path that is in neither has been absorbed.
struct Outcome<S: Simd> {
    crossed: PathPacket<S>,
    stopped: PathPacket<S>,
}

#[inline(always)]
fn decide<S: Simd>(scene: &Scene, purpose: Purpose, paths: PathPacket<S>, opacity: Opacity<Float<S>>) -> Outcome<S> {
    let PathPacket { segment, state, active } = paths;

    // Choose in proportion to the two weights. A path that has crossed its last surface has no choice.
    let may_cross = segment.transparent_depth.below(scene.settings.transparent_bounces as f32);
    let clear = opacity.transparency.mean().if_else(may_cross, 0.0);
    let probability = clear.safe_div(clear + opacity.solid).saturate();
    let [u, _] = state.sampler.at_crossing(segment.depth, segment.transparent_depth).pair(Dimension::Crossing);
    let crosses = match purpose {
        Purpose::CentreFeatures { alpha_threshold } => probability.above(1.0 - alpha_threshold),
        _ => u.below(probability),
    };

    // A ray that crosses goes on from its hit, with the same origin, so that no rounding builds up.
    let [_, clip_end] = scene.camera.clip_range(segment.ray.direction);
    let far = clip_end.if_else(segment.history.is(ray_flag::CAMERA), f32::MAX);
    let ray = Ray { near: segment.ray.far, far, ..segment.ray };
    let crossed = PathPacket {
        segment: PathSegment { ray, transparent_depth: segment.transparent_depth + 1.0, ..segment },
        state: PathState { throughput: state.throughput * opacity.transparency / probability, ..state },
        active: active & crosses,
    };
    let stopped = PathPacket {
        segment,
        state: PathState { throughput: state.throughput / probability.one_minus(), ..state },
        active: active & !crosses & opacity.solid.above(0.0),
    };
    Outcome { crossed, stopped }
}
