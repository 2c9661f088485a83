//! Adds the light of the lamps that rays pass through on the way to their hits.

use super::clamp::Clamp;
use super::features::note_light;
use super::film::Samples;
use super::queue::PathPacket;
use super::wave::Wave;
use crate::bsdf::ray_flag;
use crate::light::Arrival;
use crate::sampling::mis_weight;
use crate::scene::Scene;
use crate::simd::{LANES, Mask, Real, Simd, dispatch, vectorized};

pub fn shade_light(scene: &Scene, wave: &mut Wave) {
    if scene.lights.groups.is_empty() {
        return;
    }

    // As a rule the camera does not see lamps.
    let are_seen = scene.lights.groups.iter().any(|group| group.is_seen_by_camera);
    let Wave { paths, samples, .. } = wave;
    let bounced = |&index: &u32| are_seen || !paths.segments[index as usize].get().history.is(ray_flag::CAMERA);
    let indices: Vec<u32> = (0..paths.len() as u32).filter(bounced).collect();
    dispatch!(simd => for indices in indices.chunks(LANES) {
        meet_lamps(scene, &paths.packet(simd, indices), samples);
    });
}

#[inline(always)]
fn meet_lamps<S: Simd>(scene: &Scene, paths: &PathPacket<S>, samples: &mut Samples) {
    for group in &scene.lights.groups {
        group.intersect(
            &paths.last_receiver(),
            &paths.segment.ray,
            paths.active,
            #[inline(always)]
            |arrival, met, lamp| {
                let history = paths.segment.history;
                let sees = !history.misses(lamp.hidden_from) & (history.is(ray_flag::CAMERA) | lamp.is_met_by_bounces);
                if samples.has_features() {
                    vectorized::<S, _>(
                        #[inline(always)]
                        || note_light(paths, arrival.radiance, met & sees, samples),
                    );
                }
                add_arrival(scene, paths, arrival, met & sees, samples)
            },
        );
    }
}

/// Adds light that the rays in `mask` have met, less the share that the last bounce's light sample stands for.
#[inline(always)]
pub fn add_arrival<S: Simd>(
    scene: &Scene,
    paths: &PathPacket<S>,
    arrival: Arrival<S>,
    mask: Mask<S>,
    samples: &mut Samples,
) {
    let weight =
        mis_weight(paths.state.pdf, arrival.pdf).mul_add(arrival.sampled_share, arrival.sampled_share.one_minus());
    let light = Clamp::of(scene).arriving(paths, arrival.radiance * weight * paths.state.throughput);
    samples.add_radiance(paths.state.sample.get(), light, mask);
}
