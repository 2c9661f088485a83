//! Adds the world's light to the paths that have left the scene.

use super::features::note_light;
use super::film::Samples;
use super::queue::PathPacket;
use super::shade_light::add_arrival;
use super::wave::Wave;
use crate::bsdf::ray_flag;
use crate::scene::Scene;
use crate::shading::ShaderEvaluator;
use crate::simd::{Float3, LANES, Simd, dispatch, vectorized};
use crate::stats::Stage;
use crate::vm::BATCH;

pub fn shade_background(scene: &Scene, evaluator: &mut ShaderEvaluator, wave: &mut Wave) {
    let Wave { paths, escaped, samples, .. } = wave;
    let program = scene.lights.world.material().and_then(|material| material.emission.as_ref());
    for batch in escaped.chunks(BATCH) {
        let outputs = program.map(|program| evaluator.run(program, &paths.segments, batch));
        dispatch!(simd => for (block, indices) in batch.chunks(LANES).enumerate() {
            let emission = outputs.as_ref().map(#[inline(always)] |outputs| outputs.read(0, block));
            meet_world(scene, &paths.packet(simd, indices), emission, samples);
        });
    }
    Stage::World.lap();
}

/// Adds the world's light to sixteen paths. `emission` is what the world's graph gives, if it has one.
#[inline(always)]
fn meet_world<S: Simd>(scene: &Scene, paths: &PathPacket<S>, emission: Option<Float3<S>>, samples: &mut Samples) {
    // On a transparent film, the camera sees a hole in place of the world.
    let history = paths.segment.history;
    let holes = paths.active & history.is(ray_flag::CAMERA) & scene.settings.transparent;
    samples.add_transparency(paths.state.sample.get(), paths.state.throughput.mean(), holes);

    let world = &scene.lights.world;
    let mut arrival = world.arrival(&paths.last_receiver(), paths.segment.ray.direction);
    if let Some(emission) = emission {
        arrival.radiance = arrival.radiance * emission;
    }
    let seen = paths.active & !holes & !history.misses(world.hidden_from);
    if samples.has_features() {
        vectorized::<S, _>(
            #[inline(always)]
            || note_light(paths, arrival.radiance, seen, samples),
        );
    }
    add_arrival(scene, paths, arrival, seen, samples);
}
