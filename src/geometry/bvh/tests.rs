use fastrand::Rng;
use glam::{Affine3A, Quat, Vec3};

use super::*;
use crate::geometry::{Corner, Geometry, Mesh, Pose, Primitive, Ray, shapes};
use crate::simd::dispatch;

fn point(rng: &mut Rng) -> Vec3 {
    Vec3::new(rng.f32(), rng.f32(), rng.f32()) * 2.0 - 1.0
}

fn soup(rng: &mut Rng, count: u32) -> Mesh {
    let triangle = |_| {
        let centre = point(rng);
        let size = rng.f32().powi(6);
        [(); 3].map(|()| centre + point(rng) * size)
    };
    let mut mesh = Mesh::new((0..count).flat_map(triangle).collect(), std::iter::empty(), std::iter::empty());
    (0..count).for_each(|k| mesh.add_face(&[0, 1, 2].map(|i| Corner { position: 3 * k + i, ..Corner::default() }), 0));
    mesh
}

fn ray(origin: Vec3, direction: Vec3) -> RayQuery {
    RayQuery {
        ray: Ray { origin: origin.into(), direction: direction.into(), near: 0.0, far: 9.0 },
        start: Primitive::NONE,
    }
}

fn closest(bvh: &Bvh, rays: &[RayQuery]) -> Vec<Option<f32>> {
    let mut hits = vec![None; rays.len()];
    dispatch!(simd => Tracer::new(bvh).closest_hits(simd, rays.iter().copied(), |index, hit| {
        hits[index] = Some(hit);
        true
    }));
    hits.into_iter().map(|hit| Some(hit?.distance)).collect()
}

/// The distances of each ray's hits, sorted.
fn every(bvh: &Bvh, rays: &[RayQuery]) -> Vec<Vec<f32>> {
    let mut hits = vec![Vec::new(); rays.len()];
    dispatch!(simd => Tracer::new(bvh).all_hits(simd, rays.iter().copied(), |index, hit| {
        hits[index].push(hit.distance);
        std::ops::ControlFlow::Continue(())
    }));
    hits.iter_mut().for_each(|distances| distances.sort_by(f32::total_cmp));
    hits
}

/// Möller and Trumbore's test, in double precision.
fn brute_force(triangles: &[[Vec3; 3]], ray: &Ray) -> Vec<f32> {
    let hit = |triangle: &[Vec3; 3]| {
        let [a, b, c] = triangle.map(Vec3::as_dvec3);
        let solution = glam::DMat3::from_cols(b - a, c - a, -Vec3::from(ray.direction).as_dvec3()).inverse()
            * (Vec3::from(ray.origin).as_dvec3() - a);
        (solution.min_element() > 0.0 && solution.x + solution.y < 1.0 && solution.z < ray.far.into())
            .then_some(solution.z as f32)
    };
    let mut distances: Vec<_> = triangles.iter().filter_map(hit).collect();
    distances.sort_by(f32::total_cmp);
    distances
}

#[test]
fn it_finds_what_brute_force_finds() {
    let rng = &mut Rng::with_seed(1);
    for (triangles, copies) in [(0, 1), (1, 1), (17, 3), (3000, 1), (200, 200)] {
        let mut geometry = Geometry::default();
        geometry.meshes = vec![soup(rng, triangles), soup(rng, 40)];
        for mesh in (0..copies).map(|_| 0).chain([1]) {
            // Half of them are mirrored.
            let scale = point(rng).signum() * (point(rng).abs() + 0.2);
            let rotation = Quat::from_scaled_axis(point(rng) * 3.0);
            let object = geometry.define(mesh, &[0]);
            let transform = Affine3A::from_scale_rotation_translation(scale, rotation, point(rng));
            geometry.place(object, Pose { transform, random: 0.0 });
        }
        let bvh = Bvh::new(&geometry);
        assert_eq!(bvh.instances.len(), if copies == 200 { 200 } else { 0 });
        let all: Vec<_> = (0..=copies).flat_map(|object| geometry.triangles(object)).collect();
        let rays: Vec<_> = (0..300)
            .map(|k| ray(point(rng) * 1.5, *Vec3::AXES.get(k % 30).unwrap_or(&point(rng).normalize())))
            .collect();
        for ((ray, closest), every) in rays.iter().zip(closest(&bvh, &rays)).zip(every(&bvh, &rays)) {
            let expected = brute_force(&all, &ray.ray);
            assert_eq!((every.len(), closest.as_ref()), (expected.len(), every.first()));
            assert!(every.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-3));
        }
    }
}

#[test]
fn no_ray_leaves_a_closed_mesh_at_a_vertex_or_an_edge() {
    for (scale, copies) in [(1e-4, 1), (1.0, 1), (1e5, 1), (1.0, 5)] {
        let mut geometry = Geometry::default();
        geometry.meshes.push(shapes::sphere());
        let object = geometry.define(0, &[0]);
        for copy in 0..copies {
            let place = Affine3A::from_translation(Vec3::X * 30.0 * copy as f32);
            geometry.place(object, Pose { transform: place * Affine3A::from_scale(Vec3::splat(scale)), random: 0.0 });
        }
        let origin = Vec3::new(0.1, -0.2, 0.3) * scale;
        let targets = geometry.triangles(0).flat_map(|[a, b, _]| [a, a.midpoint(b)]);
        let rays: Vec<_> = targets.map(|target| ray(origin, target - origin)).collect();
        assert!(closest(&Bvh::new(&geometry), &rays).iter().all(Option::is_some));
    }
}
