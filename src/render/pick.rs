//! Picking: finds what the camera sees at one point of the picture.

use glam::{Vec2, Vec3};

use super::encounter::{Encounter, encounter};
use crate::bsdf::{HiddenFrom, ray_flag};
use crate::geometry::bvh::{RayQuery, Tracer};
use crate::geometry::{Hit, Primitive, Ray, SurfacePoint};
use crate::scene::Scene;
use crate::shading::{History, PathSegment, evaluate_at};
use crate::simd::{Simd, dispatch};

pub struct Picked {
    pub object: u32,
    pub material: u32,
    /// The distance along the camera's axis.
    pub depth: f32,
    /// The point, measured from the scene's origin.
    pub position: Vec3,
}

/// The first surface that is not mostly clear, at a point that is given in 0..1 from the top left.
pub fn pick(scene: &Scene, on_film: Vec2) -> Option<Picked> {
    let ray = dispatch!(simd => camera_ray(simd, scene, on_film));
    let is_mostly_solid = |hit: Hit| {
        let mut segment = PathSegment { ray, history: History::CAMERA, ..PathSegment::at(SurfacePoint::NONE) };
        segment.end_at(hit);
        let opacity = scene.material_at(hit.point).opacity.as_ref();
        opacity.is_none_or(|program| evaluate_at(&scene.geometry, program, [segment])[0].max_element() < 0.5)
    };

    let mut closest = None;
    let query = RayQuery { ray, start: Primitive::NONE };
    Tracer::new(&scene.bvh).find_closest(&[query], &mut |_, hit| {
        let misses = |hidden_from: HiddenFrom| hidden_from.hides(ray_flag::CAMERA);
        closest = match encounter(scene, hit, misses, || ray.direction.into()) {
            Encounter::Solid(hit) => Some(hit),
            Encounter::SeeThrough(hit) if is_mostly_solid(hit) => Some(hit),
            Encounter::Hidden | Encounter::Clear(_) | Encounter::SeeThrough(_) => return false,
        };
        true
    });
    closest.map(|Hit { distance, point }| Picked {
        object: point.primitive.object.get(),
        material: scene.geometry.material(point.primitive),
        position: Vec3::from(ray.origin) + Vec3::from(ray.direction) * distance,
        depth: distance * Vec3::from(ray.direction).dot(scene.camera.axes[2]),
    })
}

/// The height of the lowest surface below the camera that casts shadows, if there is one.
pub fn ground_below(scene: &Scene) -> Option<f32> {
    let ray = Ray { origin: scene.camera.position.into(), direction: Vec3::NEG_Z.into(), near: 0.0, far: f32::MAX };
    let mut farthest = None::<f32>;
    Tracer::new(&scene.bvh).find_closest(&[RayQuery { ray, start: Primitive::NONE }], &mut |_, hit| {
        if !scene.geometry.is_hidden(hit.point.primitive, |hidden_from| hidden_from.hides(ray_flag::SHADOW)) {
            farthest = Some(hit.distance.max(farthest.unwrap_or_default()));
        }
        false
    });
    farthest.map(|distance| scene.camera.position.z - distance)
}

#[inline(always)]
fn camera_ray<S: Simd>(_: S, scene: &Scene, on_film: Vec2) -> Ray {
    let pixel = on_film * scene.camera.size.as_vec2();
    let (origin, direction) = scene.camera.ray::<S>([pixel.x.into(), pixel.y.into()], None);
    let [near, far] = scene.camera.clip_range(direction);
    Ray { origin: origin.lane(0).into(), direction: direction.lane(0).into(), near: near.lane(0), far: far.lane(0) }
}
