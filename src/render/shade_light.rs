//! Adds the light of the lamps that rays pass through on the way to their hits.

use super::film::Samples;
use super::queue::PathPacket;
use super::wave::Wave;
use crate::bsdf::ray_flag;
use crate::light::{Arrival, LampLight, Lights};
use crate::sampling::mis_weight;
use crate::scene::Scene;
use crate::simd::{LANES, Mask, Real, Simd, dispatch};

pub fn shade_light(scene: &Scene, wave: &mut Wave) {
    if scene.lights.lamps().next().is_none() {
        return;
    }
    let count = wave.paths.len();
    dispatch!(simd => for first in (0..count).step_by(LANES) {
        let indices: [u32; LANES] = std::array::from_fn(|lane| (first + lane) as u32);
        let paths = wave.paths.packet(simd, &indices[..LANES.min(count - first)]);
        meet_lamps(&scene.lights, &paths, &mut wave.samples);
    });
}

#[inline(always)]
fn meet_lamps<S: Simd>(lights: &Lights, paths: &PathPacket<S>, samples: &mut Samples) {
    // The camera does not see lamps.
    let active = paths.active & !paths.segment.history.is(ray_flag::CAMERA);
    if !active.any() {
        return;
    }
    let ray = &paths.segment.ray;
    for lamp in lights.lamps() {
        let hit = lamp.intersect(ray.origin, ray.direction);
        let met = active & hit.met & hit.distance.above(ray.near) & hit.distance.at_most(ray.far);
        if met.any() {
            add_arrival(paths, hit.arrival, met, samples);
        }
    }
}

/// Adds light that the rays in `mask` have met, less the share that the last bounce's light sample stands for.
#[inline(always)]
pub fn add_arrival<S: Simd>(paths: &PathPacket<S>, arrival: Arrival<S>, mask: Mask<S>, samples: &mut Samples) {
    let weight = mis_weight(paths.state.pdf, arrival.pdf);
    samples.add_radiance(paths.state.sample.get(), arrival.radiance * weight * paths.state.throughput, mask);
}
