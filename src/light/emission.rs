//! Estimates how much triangles emit, to share out the light samples.

use glam::Vec3;
use rayon::prelude::*;

use crate::geometry::{Geometry, Primitive, SurfacePoint};
use crate::limits;
use crate::material::Material;
use crate::sampling::fibonacci_lattice;
use crate::shading::{PathSegment, evaluate_at};

/// The points that are looked at in all, and the fewest and most on one triangle.
const POINTS: usize = 1 << 14;
const POINTS_EACH: [usize; 2] = [2, 256];

/// The least share of its material's mean radiance that a triangle counts for, since the points may have missed what
/// emits.
const LEAST_SHARE: f32 = 0.05;

/// The triangles that one thread measures at a time.
const CHUNK: usize = 1024;

/// The mean radiance of each of `triangles`, which come with their normals.
pub fn mean_radiances(geometry: &Geometry, materials: &[Material], triangles: Vec<(Primitive, Vec3)>) -> Vec<f32> {
    let count = (POINTS / triangles.len().max(1)).clamp(POINTS_EACH[0], POINTS_EACH[1]);
    let material_of = |&(primitive, _): &(Primitive, Vec3)| geometry.material(primitive) as usize;

    // Look at each triangle from both sides in turn.
    let point = |(primitive, normal): (Primitive, Vec3), index: usize| {
        let [depth, across] = fibonacci_lattice(index as u32, count as u32).to_array();
        let mut segment =
            PathSegment::at(SurfacePoint { primitive, u: depth.sqrt() * across, v: depth.sqrt() * (1.0 - across) });
        segment.ray.direction = if index.is_multiple_of(2) { -normal } else { normal }.into();
        segment.ray.far = 1.0;
        segment
    };
    let measure = |alike: &[(Primitive, Vec3)]| {
        let points = alike.iter().flat_map(|&each| (0..count).map(move |index| point(each, index)));
        let program = materials[material_of(&alike[0])].emission.as_ref();
        let colors = program.map(|program| evaluate_at(geometry, program, points)).unwrap_or_default();
        let brightness =
            |color: &Vec3| if color.is_nan() { 0.0 } else { (color.abs().element_sum() / 3.0).min(limits::MAGNITUDE) };
        colors.chunks(count).map(|colors| colors.iter().map(brightness).sum::<f32>() / count as f32).collect::<Vec<_>>()
    };
    let runs: Vec<_> =
        triangles.chunk_by(|a, b| material_of(a) == material_of(b)).flat_map(|run| run.chunks(CHUNK)).collect();
    let radiances: Vec<f32> = runs.into_par_iter().flat_map_iter(measure).collect();

    // A material that was dark wherever it was looked at may still emit elsewhere.
    let mut sums = vec![(0.0, 0.0); materials.len()];
    for (triangle, &radiance) in triangles.iter().zip(&radiances) {
        sums[material_of(triangle)].0 += f64::from(radiance);
        sums[material_of(triangle)].1 += 1.0;
    }
    let least = |(sum, count): (f64, f64)| LEAST_SHARE * if sum > 0.0 { (sum / count) as f32 } else { 1.0 };
    triangles
        .iter()
        .zip(radiances)
        .map(|(triangle, radiance)| radiance.max(least(sums[material_of(triangle)])))
        .collect()
}
