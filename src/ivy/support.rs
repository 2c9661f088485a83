//! The surfaces around a plant, as it senses them.
//!
//! A plant senses them only by rays. So it never learns what lies behind one, and it does not matter which way a face
//! is wound or whether a mesh is closed.

use glam::Vec3;

use crate::geometry::bvh::{Bvh, RayQuery, Tracer};
use crate::geometry::{Bounds, Geometry, Primitive, Ray, SurfacePoint};

/// Rays about +Z, which is to point at the surface: one along it, six at 50°, six at 100°, and one against it.
const FEELERS: [[f32; 3]; 14] = [
    [0.0, 0.0, 1.0],
    [0.766, 0.0, 0.643],
    [0.383, 0.663, 0.643],
    [-0.383, 0.663, 0.643],
    [-0.766, 0.0, 0.643],
    [-0.383, -0.663, 0.643],
    [0.383, -0.663, 0.643],
    [0.853, 0.492, -0.174],
    [0.0, 0.985, -0.174],
    [-0.853, 0.492, -0.174],
    [-0.853, -0.492, -0.174],
    [0.0, -0.985, -0.174],
    [0.853, -0.492, -0.174],
    [0.0, 0.0, -1.0],
];

pub struct Support<'a> {
    pub geometry: &'a Geometry,
    /// The object that the plant is for, and its bounds.
    pub host: u32,
    pub bounds: Bounds,
    /// The first object that the plant passes through, such as scattered grass. Those before it are solid.
    solid_objects: u32,
    /// Gives how well the plant grows at a point of the host, from 0 to 1.
    pub density: &'a mut dyn FnMut(SurfacePoint) -> f32,
    tracer: Tracer<'a>,
}

/// The point where a ray meets a surface. Distances here are in metres.
#[derive(Clone, Copy)]
pub struct Contact {
    pub distance: f32,
    /// A unit vector away from the surface.
    pub normal: Vec3,
    pub point: SurfacePoint,
}

impl<'a> Support<'a> {
    pub fn new(
        geometry: &'a Geometry,
        bvh: &'a Bvh,
        host: u32,
        solid_objects: u32,
        density: &'a mut dyn FnMut(SurfacePoint) -> f32,
    ) -> Self {
        let bounds = geometry.bounds(host);
        Self { geometry, host, bounds, solid_objects, density, tracer: Tracer::new(bvh) }
    }

    /// Traces a ray in each of the unit `directions`, and gives what it meets within `reach`.
    pub fn cast<const N: usize>(&mut self, from: Vec3, directions: [Vec3; N], reach: f32) -> [Option<Contact>; N] {
        let mut hits = [None; N];
        let rays = directions.map(|direction| query(from, direction, reach));
        self.tracer.find_closest(&rays, &mut |index, hit| {
            let is_solid = hit.point.primitive.object.get() < self.solid_objects;
            if is_solid {
                hits[index] = Some(hit);
            }
            is_solid
        });

        std::array::from_fn(|index| {
            let hit = hits[index]?;
            let normal = self.geometry.true_normal(hit.point.primitive);
            let normal = if normal.dot(directions[index]) > 0.0 { -normal } else { normal };
            Some(Contact { distance: hit.distance, normal, point: hit.point })
        })
    }

    /// Whether nothing stands on any of these segments.
    pub fn is_clear(&mut self, segments: &mut dyn Iterator<Item = [Vec3; 2]>) -> bool {
        let mut is_clear = true;
        let along = |[from, to]: [Vec3; 2]| query(from, (to - from).normalize_or(Vec3::Z), from.distance(to));
        let rays: Vec<_> = segments.map(along).collect();
        self.tracer.find_closest(&rays, &mut |_, hit| {
            let is_solid = hit.point.primitive.object.get() < self.solid_objects;
            is_clear &= !is_solid;
            is_solid
        });
        is_clear
    }

    /// The nearest surface within `reach`, which is expected against `normal`. The normal that it gives is blended over
    /// all that is near, so it turns smoothly round an edge, through a corner, and over rough stone.
    pub fn feel(&mut self, from: Vec3, normal: Vec3, reach: f32) -> Option<Contact> {
        let (x, y) = normal.any_orthonormal_pair();
        let directions = FEELERS.map(|[a, b, c]| (x * a + y * b - normal * c).normalize());
        let contacts = self.cast(from, directions, reach);
        let nearest = contacts.into_iter().flatten().min_by(|a, b| a.distance.total_cmp(&b.distance))?;

        let push = |(contact, direction): (Option<Contact>, Vec3)| {
            contact.map(|contact| direction * -(nearest.distance / contact.distance).powi(2))
        };
        let away: Vec3 = contacts.into_iter().zip(directions).filter_map(push).sum();
        Some(Contact { normal: away.normalize_or(nearest.normal), ..nearest })
    }

    /// Whether `point` is on the host, with a density below `least`.
    pub fn is_barren(&mut self, point: SurfacePoint, least: f32) -> bool {
        point.primitive.object.get() == self.host && (self.density)(point) < least
    }
}

fn query(origin: Vec3, direction: Vec3, far: f32) -> RayQuery {
    RayQuery { ray: Ray { origin: origin.into(), direction: direction.into(), near: 0.0, far }, start: Primitive::NONE }
}
