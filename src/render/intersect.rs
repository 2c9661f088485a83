//! Finds each path's closest hit, and queues the path for the stage that shades it.

use super::encounter::{Encounter, encounter};
use super::wave::Wave;
use crate::geometry::Hit;
use crate::geometry::bvh::Tracer;
use crate::scene::Scene;
use crate::simd::dispatch;
use crate::stats::{Counter, Stage};

#[derive(Clone, Copy)]
struct ClosestHit {
    hit: Hit,
    /// Whether the surface may yet let the path through.
    is_see_through: bool,
}

#[derive(Default)]
pub struct Intersector {
    /// The closest hit of each path.
    hits: Vec<Option<ClosestHit>>,
    /// The hits that were passed over, since they are known to be clear, each with its path.
    passed: Vec<(u32, Hit)>,
}

impl Intersector {
    pub fn intersect(&mut self, scene: &Scene, tracer: &mut Tracer, wave: &mut Wave) {
        let Self { hits, passed } = self;
        hits.clear();
        hits.resize(wave.paths.len(), None);
        passed.clear();

        // Trace the rays through all that is known to be clear.
        let segments = &wave.paths.segments;
        let rays = segments.iter().map(|segment| segment.get().query());
        dispatch!(simd => tracer.closest_hits(simd, rays, #[inline(always)] |path, hit| {
            let segment = || segments[path].get();
            let misses = |hidden_from| segment().history.misses(hidden_from);
            hits[path] = match encounter(scene, hit, misses, || segment().ray.direction.into()) {
                Encounter::Hidden => return false,
                Encounter::Clear(hit) => {
                    passed.push((path as u32, hit));
                    return false;
                }
                Encounter::SeeThrough(hit) => Some(ClosestHit { hit, is_see_through: true }),
                Encounter::Solid(hit) => Some(ClosestHit { hit, is_see_through: false }),
            };
            true
        }));
        self.count_crossings(scene, wave);

        // Queue each path for the stage that shades its hit.
        for ((path, segment), &closest) in (0..).zip(&mut wave.paths.segments).zip(&self.hits) {
            let Some(ClosestHit { hit, is_see_through }) = closest else {
                // An escaping ray goes on to the suns, however the camera clips.
                if scene.camera.clip.y < f32::MAX {
                    segment.update(|segment| segment.ray.far = f32::MAX);
                }
                wave.escaped.push(path);
                continue;
            };
            segment.update(|segment| segment.end_at(hit));
            let material = scene.geometry.material(hit.point.primitive);
            let queues = if is_see_through { &mut wave.at_transparent } else { &mut wave.at_surface };
            queues.push(material, path);
        }
        Counter::Rays.add(wave.paths.len());
        Stage::Intersect.lap();
    }

    /// Counts the clear surfaces before each path's hit towards its limit. At the first one past that, the path stops.
    fn count_crossings(&mut self, scene: &Scene, wave: &mut Wave) {
        let Self { hits, passed } = self;
        let limit = scene.settings.transparent_bounces as f32;
        passed.retain(|&(path, hit)| hits[path as usize].is_none_or(|closest| hit.distance < closest.hit.distance));

        // The crossings' order matters only for a path that may reach its limit.
        let mut is_any_over = false;
        for &(path, _) in &*passed {
            wave.paths.segments[path as usize].update(|segment| {
                segment.transparent_depth += 1.0;
                is_any_over |= segment.transparent_depth > limit;
            });
        }
        if is_any_over {
            passed.sort_by(|a, b| b.1.distance.total_cmp(&a.1.distance));
            for &(path, hit) in &*passed {
                wave.paths.segments[path as usize].update(|segment| {
                    if segment.transparent_depth > limit {
                        segment.transparent_depth -= 1.0;
                        hits[path as usize] = Some(ClosestHit { hit, is_see_through: true });
                    }
                });
            }
        }
    }
}
