//! Finds each path's closest hit, and queues the path for the stage that shades it.

use super::wave::Wave;
use crate::geometry::Hit;
use crate::geometry::bvh::Tracer;
use crate::scene::Scene;
use crate::simd::dispatch;
use crate::stats::{Counter, Stage};

#[derive(Default)]
pub struct Intersector {
    /// For each path.
    hits: Vec<Option<Hit>>,
}

impl Intersector {
    pub fn intersect(&mut self, scene: &Scene, tracer: &mut Tracer, wave: &mut Wave) {
        self.hits.clear();
        self.hits.resize(wave.paths.len(), None);
        let rays = wave.paths.segments.iter().map(|segment| segment.get().query());
        dispatch!(simd => tracer.closest_hits(simd, rays, &mut self.hits));

        for ((path, segment), &hit) in (0..).zip(&mut wave.paths.segments).zip(&self.hits) {
            let Some(mut hit) = hit else {
                wave.escaped.push(path);
                continue;
            };
            hit.point = scene.geometry.facing(hit.point, || segment.get().ray.direction.into());
            segment.update(|segment| segment.end_at(hit));
            let material = scene.geometry.material(hit.point.primitive);
            let may_cross = scene.materials[material as usize].opacity.is_some();
            if may_cross { &mut wave.at_transparent } else { &mut wave.at_surface }.push(material, path);
        }
        Counter::Rays.add(wave.paths.len());
        Stage::Intersect.lap();
    }
}
