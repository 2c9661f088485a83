//! Lists the rays that a render traces, for the benchmark.

use glam::Vec3;

use super::film::{PixelSample, Purpose};
use super::integrator::Integrator;
use super::pilot::tune_roulette;
use crate::scene::Scene;
use crate::shading::PathSegment;
use crate::simd::Packed;

/// Each ray's origin and direction, in the order in which they are traced.
#[derive(Default)]
pub struct RayLog {
    /// The rays that look for their closest hit.
    pub paths: Vec<[Vec3; 2]>,
    /// The rays towards lights.
    pub shadows: Vec<[Vec3; 2]>,
}

/// The rays of sixteen samples for each pixel, in waves of a row each, on a few `rows` spread over the picture.
pub fn log_rays(scene: &Scene, rows: u32) -> RayLog {
    let mut log = RayLog::default();
    let mut integrator = Integrator::new(scene, tune_roulette(scene));
    let size = scene.camera.size;
    for y in (0..rows).map(|row| (2 * row + 1) * size.y / (2 * rows)) {
        let wanted: Vec<_> = (0..size.x * 16).map(|at| PixelSample { x: at / 16, y, index: at % 16 }).collect();
        integrator.trace_watched(&wanted, Purpose::Light, &mut |wave| {
            // A ray that goes on behind a cut-out has been listed already.
            let segments = wave.paths.segments.iter().map(Packed::get);
            log.paths.extend(segments.filter(|segment| segment.ray.near == 0.0).map(origin_and_direction));
            log.shadows.extend(wave.shadow_rays.segments.iter().map(Packed::get).map(origin_and_direction));
        });
    }
    log
}

fn origin_and_direction(segment: PathSegment) -> [Vec3; 2] {
    [segment.ray.origin.into(), segment.ray.direction.into()]
}
