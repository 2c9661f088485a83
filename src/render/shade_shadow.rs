//! Evaluates the materials along the shadow rays that are not blocked, and adds their light to the samples.

use glam::Vec3A;

use super::clamp::Clamp;
use super::film::Samples;
use super::intersect_shadow::{Crossing, Shadows, Transmitted};
use super::material_queues::MaterialQueues;
use super::queue::ShadowRays;
use super::state::ShadowState;
use crate::geometry::{Hit, SurfacePoint};
use crate::material::Material;
use crate::scene::Scene;
use crate::shading::{History, PathSegment, ShaderEvaluator};
use crate::simd::Packed;
use crate::stats::Stage;
use crate::vm::{BATCH, Program};

/// The points whose colours are to multiply some rays' light.
pub struct ShadowShader {
    points: Vec<Packed<PathSegment>>,
    /// The ray of each point.
    rays: Vec<u32>,
    /// The indices of the points that lie on objects, and of those that lie in the world.
    by_material: MaterialQueues,
    in_world: Vec<u32>,
}

impl ShadowShader {
    pub fn new(materials: usize) -> Self {
        Self { points: Vec::new(), rays: Vec::new(), by_material: MaterialQueues::new(materials), in_world: Vec::new() }
    }

    pub fn shade(
        &mut self,
        scene: &Scene,
        evaluator: &mut ShaderEvaluator,
        rays: ShadowRays,
        Shadows { transmitted, crossings }: &mut Shadows,
        samples: &mut Samples,
    ) {
        // Filter the light by each surface that it crosses. One often stops it all, so the later ones wait for the
        // first.
        for ranks in [0..1, 1..2, 2..u32::MAX] {
            for &Crossing { ray, hit, transparent_depth, rank } in crossings.iter() {
                if ranks.contains(&rank) && has_light(transmitted[ray as usize]) {
                    self.push(scene, ray, PathSegment { transparent_depth, ..rays.segments[ray as usize].get() }, hit);
                }
            }
            self.multiply(scene, evaluator, |material| &material.opacity, transmitted);
        }

        // Light from a mesh or the world's graph is evaluated only now that it is known to arrive. To the emitter, the
        // ray is no shadow ray.
        for (ray, (segment, state)) in (0..).zip(rays.segments.iter().zip(rays.states)) {
            if let Some(point) = state.get().emitter.if_any()
                && has_light(transmitted[ray as usize])
            {
                let segment = PathSegment { history: History::NONE, ..segment.get() };
                self.push(scene, ray, segment, Hit { distance: segment.ray.far, point });
            }
        }
        self.multiply(scene, evaluator, |material| &material.emission, transmitted);

        // Add the light that is left to the samples.
        for (transmitted, state) in transmitted.iter().zip(rays.states) {
            if let Transmitted::Light(light) = *transmitted {
                let ShadowState { sample, ceiling, .. } = state.get();
                samples.add_one(sample.get(), Clamp::below(ceiling, light));
            }
        }
        Stage::Shadows.lap();
    }

    #[inline]
    fn push(&mut self, scene: &Scene, ray: u32, mut segment: PathSegment, hit: Hit) {
        segment.end_at(hit);
        let primitive = hit.point.primitive;
        let index = self.points.len() as u32;
        if primitive == SurfacePoint::WORLD.primitive {
            self.in_world.push(index);
        } else {
            self.by_material.push(scene.geometry.material(primitive), index);
        }
        self.points.push(Packed::new(segment));
        self.rays.push(ray);
    }

    /// Multiplies each point's ray by the colour that one program of its material gives, and forgets the points.
    fn multiply(
        &mut self,
        scene: &Scene,
        evaluator: &mut ShaderEvaluator,
        program: fn(&Material) -> &Option<Program>,
        transmitted: &mut [Transmitted],
    ) {
        if self.points.is_empty() {
            return;
        }
        Stage::Shadows.lap();
        let mut evaluate = |material: &Material, batch: &[u32]| {
            let Some(program) = program(material) else { return };
            let outputs = evaluator.run(program, &self.points, batch);
            for (index, &point) in batch.iter().enumerate() {
                if let Transmitted::Light(light) = &mut transmitted[self.rays[point as usize] as usize] {
                    *light *= Vec3A::from(outputs.triple(index));
                }
            }
        };
        self.by_material.drain(|material, batch| evaluate(&scene.materials[material as usize], batch));
        if let Some(world) = scene.lights.world.material() {
            self.in_world.chunks(BATCH).for_each(|batch| evaluate(world, batch));
        }

        self.in_world.clear();
        self.points.clear();
        self.rays.clear();
        Stage::Materials.lap();
    }
}

fn has_light(transmitted: Transmitted) -> bool {
    matches!(transmitted, Transmitted::Light(light) if light != Vec3A::ZERO)
}
