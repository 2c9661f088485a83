//! Picking: finds what the camera sees at one point of the picture.

use glam::{Vec2, Vec3};

use crate::bsdf::ray_flag;
use crate::geometry::bvh::Tracer;
use crate::geometry::{Hit, Ray, SurfacePoint};
use crate::scene::Scene;
use crate::shading::{History, PathSegment, ShaderEvaluator};
use crate::simd::{Packed, Simd, dispatch};

pub struct Picked {
    pub object: u32,
    pub material: u32,
    /// The distance along the camera's axis.
    pub depth: f32,
}

/// The first surface that is not mostly clear, at a point that is given in 0..1 from the top left.
pub fn pick(scene: &Scene, place: Vec2) -> Option<Picked> {
    let mut tracer = Tracer::new(&scene.bvh);
    let mut evaluator = ShaderEvaluator::new(&scene.geometry, 0.0);
    let ray = dispatch!(simd => camera_ray(simd, scene, place));
    let segment = PathSegment { ray, history: History::CAMERA, ..PathSegment::at(SurfacePoint::NONE) };

    let mut is_seen = |hit: Hit| {
        let opacity = &scene.materials[scene.geometry.material(hit.point.primitive) as usize].opacity;
        let mut segment = segment;
        segment.end_at(hit);
        let transparency = opacity.as_ref().map(|program| evaluator.triples(program, &[Packed::new(segment)])[0]);
        transparency.is_none_or(|color| color.max_element() < 0.5)
            && !scene.geometry.is_hidden(hit.point.primitive, |hidden| hidden.hides(ray_flag::CAMERA))
    };
    let mut closest = None;
    dispatch!(simd => tracer.closest_hits(simd, [segment.query()].into_iter(), |_, hit| {
        let hit = Hit { point: scene.geometry.facing(hit.point, || ray.direction.into()), ..hit };
        is_seen(hit).then(|| closest = Some(hit)).is_some()
    }));

    closest.map(|Hit { distance, point }| Picked {
        object: point.primitive.object.get(),
        material: scene.geometry.material(point.primitive),
        depth: distance * Vec3::from(ray.direction).dot(scene.camera.axes[2]),
    })
}

#[inline(always)]
fn camera_ray<S: Simd>(_: S, scene: &Scene, place: Vec2) -> Ray {
    let pixel = place * scene.camera.size.as_vec2();
    let (origin, direction) = scene.camera.ray::<S>([pixel.x.into(), pixel.y.into()], None);
    let [near, far] = scene.camera.clip_range(direction);
    Ray { origin: origin.lane(0).into(), direction: direction.lane(0).into(), near: near.lane(0), far: far.lane(0) }
}
