//! Adds the world's light to the paths that have left the scene.

use super::film::Samples;
use super::queue::PathPacket;
use super::shade_light::add_arrival;
use super::wave::Wave;
use crate::bsdf::ray_flag;
use crate::scene::Scene;
use crate::simd::{LANES, Simd, dispatch};
use crate::stats::Stage;

pub fn shade_background(scene: &Scene, wave: &mut Wave) {
    dispatch!(simd => for indices in wave.escaped.chunks(LANES) {
        meet_world(scene, &wave.paths.packet(simd, indices), &mut wave.samples);
    });
    Stage::World.lap();
}

#[inline(always)]
fn meet_world<S: Simd>(scene: &Scene, paths: &PathPacket<S>, samples: &mut Samples) {
    // On a transparent film, the camera sees a hole in place of the world.
    let holes = paths.active & paths.segment.history.is(ray_flag::CAMERA) & scene.settings.transparent;
    samples.add_transparency(paths.state.sample.get(), paths.state.throughput.mean(), holes);

    let arrival = scene.lights.world.arrival(paths.segment.ray.direction);
    add_arrival(paths, arrival, paths.active & !holes, samples);
}
