//! Evaluates a node's output over the UV square.

use glam::{UVec2, Vec2, Vec3};
use rayon::prelude::*;

use crate::geometry::{Corner, Geometry, Mesh, Pose};
use crate::noise::cell_noise;
use crate::shading::{Point, ShaderEvaluator};
use crate::simd::Row;
use crate::vm::Program;

/// The mean of `samples` places in each pixel, top row first. The square lies in the XY plane with its UVs for
/// positions, and is seen from above, so a bumped normal comes out in tangent space.
pub fn bake(program: &Program, size: UVec2, samples: u32) -> Vec<Vec3> {
    // The square's corner and two sides span one triangle, whose weights are then U and V.
    let corners = [Vec2::ZERO, Vec2::X, Vec2::Y];
    let mut mesh = Mesh::new(corners.map(|uv| uv.extend(0.0)).into(), std::iter::empty(), corners.into_iter());
    mesh.add_face(&[0, 1, 2].map(|k| Corner { position: k, normal: 0, uv: k + 1 }), 0);
    mesh.find_islands();
    let geometry = Geometry::of_one(mesh, Pose { random: cell_noise(0), ..Pose::default() });

    let pixel = size.as_vec2().recip();
    // A Fibonacci lattice is even for any count.
    let within =
        |k: u32| Vec2::new((k as f32 + 0.5) / samples as f32, (f64::from(k) * 0.618_033_988_75 + 0.5).fract() as f32);
    let point = |uv: Vec2| {
        let direction = Vec3::NEG_Z.into();
        let footprint = pixel.min_element();
        Row::pack(Point { direction, footprint, ..Point::on(0, 0, uv.into()).unpack() })
    };
    let mut pixels = vec![Vec3::ZERO; size.x as usize * size.y as usize];
    pixels.par_chunks_mut(64).enumerate().for_each(|(chunk, pixels)| {
        let cells = (chunk as u32 * 64..)
            .take(pixels.len())
            .map(|index| UVec2::new(index % size.x, size.y - 1 - index / size.x));
        let points: Vec<_> =
            cells.flat_map(|cell| (0..samples).map(move |k| point((cell.as_vec2() + within(k)) * pixel))).collect();
        let values = ShaderEvaluator::new(&geometry, 0.0).triples(program, &points);
        for (pixel, values) in pixels.iter_mut().zip(values.chunks(samples as usize)) {
            let finite = values.iter().filter(|value| value.is_finite());
            *pixel = (finite.map(|value| value.as_dvec3()).sum::<glam::DVec3>() / f64::from(samples)).as_vec3();
        }
    });
    pixels
}
