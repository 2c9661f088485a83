//! The passes that a compositor uses, from a few paths of their own that look for no light.

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::film::{Features, PixelSample, Purpose};
use super::integrator::Integrator;
use super::roulette::Roulette;
use crate::image::Passes;
use crate::scene::Scene;
use crate::simd::Packed;

/// The most samples of the passes that are means over a pixel.
const SAMPLES: u32 = 16;

/// Mist sets in at the distance `start`, and is total `depth` beyond that. In between, it rises by the power `falloff`.
#[derive(Clone, Copy)]
pub struct Mist {
    pub start: f32,
    pub depth: f32,
    pub falloff: f32,
}

/// What is seen in one pixel, as in Cycles' passes of the same names.
#[derive(Clone, Copy)]
pub struct Surveyed {
    /// The depth, position, object and material are those at the pixel's centre.
    pub depth: f32,
    pub position: Vec3,
    pub object: Option<u32>,
    pub material: Option<u32>,
    /// The rest are means over the pixel.
    pub normal: Vec3,
    pub mist: f32,
    pub denoising_depth: f32,
}

/// Surveys each pixel, row by row from the top left. The centre's ray passes what has less alpha than `alpha_threshold`.
pub fn survey(scene: &Scene, mist: Mist, alpha_threshold: f32) -> Vec<Surveyed> {
    let size = scene.camera.size;
    let samples = scene.settings.samples.min(SAMPLES);
    let row = |integrator: &mut Integrator, y: u32| {
        let wanted =
            |count: u32| Vec::from_iter((0..size.x * count).map(|k| PixelSample { x: k / count, y, index: k % count }));
        let centres = integrator.trace(&wanted(1), Purpose::CentreFeatures { alpha_threshold }).features.clone();
        let spread = integrator.trace(&wanted(samples), Purpose::Features).features.chunks(samples as usize);
        let pixels = centres.iter().zip(spread).enumerate();
        let on_film = |x: usize| Vec2::new(x as f32, y as f32) + 0.5;
        Vec::from_iter(pixels.map(|(x, (centre, spread))| pixel(scene, on_film(x), mist, centre.get(), spread)))
    };
    let rows = (0..size.y).into_par_iter().map_init(|| Integrator::new(scene, Roulette::PATHS_ONLY), row);
    rows.collect::<Vec<_>>().concat()
}

fn pixel(scene: &Scene, on_film: Vec2, mist: Mist, centre: Features, spread: &[Packed<Features>]) -> Surveyed {
    let camera = &scene.camera;
    let hit = (centre.inverse_depth > 0.0).then_some(centre.primitive);
    let depth = centre.inverse_depth.recip().min(Passes::FAR);

    // Mist goes by the distance from the camera, and not by the depth.
    let distance_per_depth =
        if camera.perspective { camera.point_at(on_film, depth).distance(camera.position) / depth } else { 1.0 };
    let mist_of = |sample: Features| {
        let distance = distance_per_depth / sample.inverse_depth;
        ((distance - mist.start) / mist.depth.max(f32::MIN_POSITIVE)).clamp(0.0, 1.0).powf(mist.falloff)
    };
    let samples = || spread.iter().map(Packed::get);
    let count = spread.len() as f32;
    Surveyed {
        depth,
        position: hit.map_or(Vec3::ZERO, |_| camera.point_at(on_film, depth) + scene.origin.as_vec3()),
        object: hit.and_then(|primitive| scene.geometry.objects[primitive.object.get() as usize].owner),
        material: hit.map(|primitive| scene.geometry.material(primitive)),
        normal: samples().map(|sample| Vec3::from(sample.first_normal)).sum::<Vec3>() / count,
        mist: samples().map(mist_of).sum::<f32>() / count,
        denoising_depth: samples().map(|sample| sample.distance).sum::<f32>() / count,
    }
}
