//! Finds what stands in the way of shadow rays.
//!
//! An opaque surface settles a ray at once. See-through ones are only listed, in whatever order the walk meets them:
//! their colours multiply, so [`shade_shadow`](super::shade_shadow) can evaluate them later, sorted by material.

use std::ops::ControlFlow;

use glam::{Vec3, Vec3A};

use super::encounter::{Encounter, encounter};
use super::queue::ShadowRays;
use crate::bsdf::{HiddenFrom, ray_flag};
use crate::geometry::Hit;
use crate::geometry::bvh::Tracer;
use crate::scene::Scene;
use crate::simd::dispatch;
use crate::stats::Counter;

/// The outcome of tracing some shadow rays.
#[derive(Default)]
pub struct Shadows {
    /// The light that each ray transmits.
    pub transmitted: Vec<Transmitted>,
    pub crossings: Vec<Crossing>,
}

/// The light that gets through to a shadow ray's start.
#[derive(Clone, Copy)]
pub enum Transmitted {
    Blocked,
    /// The ray's contribution, times the colours that have been evaluated so far.
    Light(Vec3A),
}

/// A see-through surface on a shadow ray.
pub struct Crossing {
    pub ray: u32,
    pub hit: Hit,
    /// How many transparent surfaces the ray's path had crossed before.
    pub transparent_depth: f32,
    /// How many crossings were listed for the same ray before this one.
    pub rank: u32,
}

/// The state of a shadow ray's traversal.
struct Progress {
    listed: u32,
    transparent_depth: f32,
    /// The object and distance of the ray's last hit.
    last_hit: Option<(u32, f32)>,
}

#[derive(Default)]
pub struct ShadowIntersector {
    progress: Vec<Progress>,
    shadows: Shadows,
}

impl ShadowIntersector {
    pub fn intersect(&mut self, scene: &Scene, tracer: &mut Tracer, rays: ShadowRays) -> &mut Shadows {
        // Each ray starts with all of its light.
        let Shadows { transmitted, crossings } = &mut self.shadows;
        crossings.clear();
        transmitted.clear();
        transmitted
            .extend(rays.states.iter().map(|state| Transmitted::Light(Vec3::from(state.get().contribution).into())));
        self.progress.clear();
        let depths = rays.segments.iter().map(|segment| segment.get().transparent_depth);
        self.progress.extend(depths.map(|transparent_depth| Progress { listed: 0, transparent_depth, last_hit: None }));

        let queries = rays.segments.iter().map(|segment| segment.get().query());
        dispatch!(simd => tracer.all_hits(simd, queries, |ray, hit| self.on_hit(scene, rays, ray, hit)));
        Counter::ShadowRays.add(rays.segments.len());
        &mut self.shadows
    }

    #[inline(always)]
    fn on_hit(&mut self, scene: &Scene, rays: ShadowRays, ray: usize, hit: Hit) -> ControlFlow<()> {
        let misses = |hidden_from: HiddenFrom| hidden_from.hides(ray_flag::SHADOW);
        let surface = encounter(scene, hit, misses, || rays.segments[ray].get().ray.direction.into());
        let (Encounter::Clear(hit) | Encounter::SeeThrough(hit) | Encounter::Solid(hit)) = surface else {
            return ControlFlow::Continue(());
        };
        let progress = &mut self.progress[ray];
        let primitive = hit.point.primitive;

        // A ray along an edge hits both of its triangles, which count as one. The emitter casts no shadow on itself.
        let this_hit = Some((primitive.object.get(), hit.distance));
        let is_repeat = std::mem::replace(&mut progress.last_hit, this_hit) == this_hit;
        if is_repeat || primitive == rays.states[ray].get().emitter.primitive {
            return ControlFlow::Continue(());
        }

        // Past the limit, every surface is opaque.
        let is_past_limit = progress.transparent_depth >= scene.settings.transparent_bounces as f32;
        if is_past_limit || matches!(surface, Encounter::Solid(_)) {
            self.shadows.transmitted[ray] = Transmitted::Blocked;
            return ControlFlow::Break(());
        }

        if let Encounter::SeeThrough(hit) = surface {
            let transparent_depth = progress.transparent_depth;
            self.shadows.crossings.push(Crossing { ray: ray as u32, hit, transparent_depth, rank: progress.listed });
            progress.listed += 1;
        }
        progress.transparent_depth += 1.0;
        ControlFlow::Continue(())
    }
}
