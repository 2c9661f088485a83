//! Unidirectional path tracing, a wave of paths at a time (Laine, Karras and Aila 2013).
//!
//! Each stage runs over all paths before the next begins. Paths share nothing, so a path's result does not depend on
//! which others are in its wave.

use super::camera::start_paths;
use super::film::{PixelSample, Purpose, Samples};
use super::intersect::Intersector;
use super::intersect_shadow::ShadowIntersector;
use super::roulette::Roulette;
use super::shade_background::shade_background;
use super::shade_light::shade_light;
use super::shade_shadow::ShadowShader;
use super::shade_surface::shade_surface;
use super::shade_transparent::shade_transparent;
use super::wave::Wave;
use crate::geometry::bvh::Tracer;
use crate::scene::Scene;
use crate::shading::ShaderEvaluator;

/// The shadow rays that are settled together, which bounds the memory that deep stacks of cut-outs take.
const SHADOW_RAYS_AT_ONCE: usize = 8192;

/// One thread's state for tracing paths.
pub struct Integrator<'a> {
    scene: &'a Scene,
    tracer: Tracer<'a>,
    evaluator: ShaderEvaluator<'a>,
    roulette: Roulette,
    wave: Wave,
    intersector: Intersector,
    shadow_intersector: ShadowIntersector,
    shadow_shader: ShadowShader,
}

impl<'a> Integrator<'a> {
    pub fn new(scene: &'a Scene, roulette: Roulette) -> Self {
        Self {
            scene,
            tracer: Tracer::new(&scene.bvh),
            evaluator: ShaderEvaluator::new(&scene.geometry, scene.camera.pixel_cone().spread),
            roulette,
            wave: Wave::new(scene.materials.len()),
            intersector: Intersector::default(),
            shadow_intersector: ShadowIntersector::default(),
            shadow_shader: ShadowShader::new(scene.materials.len()),
        }
    }

    /// Traces a path for each of `wanted`, and gives their samples.
    pub fn trace(&mut self, wanted: &[PixelSample], purpose: Purpose) -> &Samples {
        self.trace_watched(wanted, purpose, &mut |_| {})
    }

    /// Like [`Integrator::trace`], and shows `watch` the wave after each bounce.
    pub fn trace_watched(
        &mut self,
        wanted: &[PixelSample],
        purpose: Purpose,
        watch: &mut dyn FnMut(&Wave),
    ) -> &Samples {
        let Self { scene, tracer, evaluator, roulette, wave, intersector, shadow_intersector, shadow_shader } = self;

        // Start the paths at the camera.
        wave.samples.reset(wanted.len(), purpose);
        start_paths(scene, wanted, wave);

        while !wave.paths.is_empty() {
            // Trace the rays, and sort the paths by what they hit.
            intersector.intersect(scene, tracer, wave);

            // Add the light of the lamps that the rays crossed, and of the world where they escaped.
            shade_light(scene, wave);
            shade_background(scene, evaluator, wave);

            // Let paths through cut-outs, which needs only the materials' opacity.
            shade_transparent(scene, evaluator, wave);

            // At the surfaces that stop them: add emission, sample the lights, and sample the next direction.
            shade_surface(scene, *roulette, evaluator, wave);

            // Add what arrives of the light samples.
            for rays in wave.shadow_rays.chunks(SHADOW_RAYS_AT_ONCE) {
                let shadows = shadow_intersector.intersect(scene, tracer, rays);
                shadow_shader.shade(scene, evaluator, rays, shadows, &mut wave.samples);
            }

            watch(wave);
            wave.advance();
        }

        &wave.samples
    }
}
