//! Evaluates a node's output over the UV square.

use glam::{DVec3, UVec2, Vec2, Vec3};
use rayon::prelude::*;

use crate::geometry::{Corner, Geometry, Mesh, Pose, SurfacePoint};
use crate::noise::cell_noise;
use crate::sampling::fibonacci_lattice;
use crate::shading::{PathSegment, evaluate_at};
use crate::vm::Program;

/// The pixels that one thread evaluates at a time.
const CHUNK: usize = 64;

/// The mean of `samples` points in each pixel, top row first. The square lies in the XY plane with its UVs for
/// positions, and is seen from above, so a bumped normal comes out in tangent space.
pub fn bake(program: &Program, size: UVec2, samples: u32) -> Vec<Vec3> {
    let geometry = uv_square();
    let pixel_size = size.as_vec2().recip();
    let segment = |pixel: u32, sample: u32| {
        let cell = UVec2::new(pixel % size.x, size.y - 1 - pixel / size.x);
        let uv = (cell.as_vec2() + fibonacci_lattice(sample, samples)) * pixel_size;
        seen_from_above(uv, pixel_size.min_element())
    };

    let mut pixels = vec![Vec3::ZERO; size.x as usize * size.y as usize];
    pixels.par_chunks_mut(CHUNK).enumerate().for_each(|(chunk, pixels)| {
        let indices = ((chunk * CHUNK) as u32..).take(pixels.len());
        let segments = indices.flat_map(|pixel| (0..samples).map(move |k| segment(pixel, k)));
        let values = evaluate_at(&geometry, program, segments);
        for (pixel, values) in pixels.iter_mut().zip(values.chunks(samples as usize)) {
            let sum: DVec3 = values.iter().filter(|value| value.is_finite()).map(|value| value.as_dvec3()).sum();
            *pixel = (sum / f64::from(samples)).as_vec3();
        }
    });
    pixels
}

/// Evaluates a program at some points of the UV square, or beyond it, on this thread.
pub fn sample(program: &Program, points: impl Iterator<Item = Vec2>) -> Vec<Vec3> {
    evaluate_at(&uv_square(), program, points.map(|uv| seen_from_above(uv, 0.0)))
}

fn seen_from_above(uv: Vec2, footprint: f32) -> PathSegment {
    let mut segment = PathSegment::at(SurfacePoint::new(0, 0, uv.into()));
    segment.ray.direction = Vec3::NEG_Z.into();
    segment.footprint = footprint;
    segment
}

/// The UV square as one triangle, whose barycentric coordinates are U and V even beyond its long edge.
fn uv_square() -> Geometry {
    let corners = [Vec2::ZERO, Vec2::X, Vec2::Y];
    let mut mesh = Mesh::new(corners.map(|uv| uv.extend(0.0)).into(), std::iter::empty(), corners.into_iter());
    mesh.add_face(&[0, 1, 2].map(|k| Corner { position: k, normal: 0, uv: k + 1 }), 0);
    mesh.find_islands();
    Geometry::of_one(mesh, Pose { random: cell_noise(0), ..Pose::default() })
}
