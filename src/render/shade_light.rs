//! Adds the light of the lamps that rays pass through on the way to their hits.

use super::film::Samples;
use super::queue::PathPacket;
use super::wave::Wave;
use crate::bsdf::ray_flag;
use crate::light::{Arrival, Lights};
use crate::sampling::mis_weight;
use crate::scene::Scene;
use crate::simd::{LANES, Mask, Real, Simd, dispatch};

pub fn shade_light(scene: &Scene, wave: &mut Wave) {
    if scene.lights.groups.is_empty() {
        return;
    }

    // The camera does not see lamps.
    let Wave { paths, samples, .. } = wave;
    let bounced = |&index: &u32| !paths.segments[index as usize].get().history.is(ray_flag::CAMERA);
    let indices: Vec<u32> = (0..paths.len() as u32).filter(bounced).collect();
    dispatch!(simd => for indices in indices.chunks(LANES) {
        meet_lamps(&scene.lights, &paths.packet(simd, indices), samples);
    });
}

#[inline(always)]
fn meet_lamps<S: Simd>(lights: &Lights, paths: &PathPacket<S>, samples: &mut Samples) {
    for group in &lights.groups {
        group.intersect(
            &paths.last_receiver(),
            &paths.segment.ray,
            paths.active,
            #[inline(always)]
            |arrival, met| add_arrival(paths, arrival, met, samples),
        );
    }
}

/// Adds light that the rays in `mask` have met, less the share that the last bounce's light sample stands for.
#[inline(always)]
pub fn add_arrival<S: Simd>(paths: &PathPacket<S>, arrival: Arrival<S>, mask: Mask<S>, samples: &mut Samples) {
    let weight =
        mis_weight(paths.state.pdf, arrival.pdf).mul_add(arrival.sampled_share, arrival.sampled_share.one_minus());
    samples.add_radiance(paths.state.sample.get(), arrival.radiance * weight * paths.state.throughput, mask);
}
