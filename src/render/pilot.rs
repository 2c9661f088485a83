//! A few paths before the render, which tell how bright the picture is.

use super::film::{PixelSample, Purpose};
use super::integrator::Integrator;
use super::roulette::Roulette;
use crate::limits;
use crate::sampling::fibonacci_lattice;
use crate::scene::Scene;

const PIXELS: u32 = 128;
const SAMPLES: u32 = 16;

/// The roulette's threshold, as a share of the brightness that three quarters of the lit pixels have.
const THRESHOLD_SHARE: f32 = 0.2;

/// Measures the threshold of the shadow rays' roulette. It is the same for every part and every run of a render, and
/// the pilot's samples lie beyond those of any render.
pub fn tune_roulette(scene: &Scene) -> Roulette {
    let pixels = (0..PIXELS).map(|index| (fibonacci_lattice(index, PIXELS) * scene.camera.size.as_vec2()).as_uvec2());
    let samples = |pixel: glam::UVec2| {
        (0..SAMPLES).map(move |k| PixelSample { x: pixel.x, y: pixel.y, index: limits::SAMPLES + k })
    };
    let wanted: Vec<_> = pixels.flat_map(samples).collect();

    let mut integrator = Integrator::new(scene, Roulette::PATHS_ONLY);
    let mut lit: Vec<_> =
        integrator.trace(&wanted, Purpose::Light).means(SAMPLES as usize).filter(|mean| mean.is_normal()).collect();
    lit.sort_by(f32::total_cmp);
    Roulette { shadow_threshold: lit.get(lit.len() / 4).map_or(0.0, |quartile| quartile * THRESHOLD_SHARE) }
}
