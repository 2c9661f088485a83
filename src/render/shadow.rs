//! Finds how much of each light sample arrives.

use glam::{Vec3, Vec3A};

use super::film::Sample;
use super::groups::Groups;
use super::integrator::Output;
use super::path::Load;
use crate::geometry::{Hit, SurfacePoint, bvh::Tracer};
const NOTHING: u32 = u32::MAX;
use crate::material::Material;
use crate::scene::Scene;
use crate::shading::{Point, ShaderEvaluator};
use crate::simd::{Row, Simd, dispatch};
use crate::stats::Counter;
use crate::vm::Program;

pub struct Shadows<'a> {
    scene: &'a Scene,
    fates: Vec<Fate>,
    /// Where materials have to be asked before a ray is settled: its index, the place, and the surfaces before it.
    pending: Vec<(u32, Hit, f32)>,
    /// The same as [`Point`]s.
    places: Vec<Row>,
    groups: Groups,
}

#[derive(Clone, Copy)]
struct Fate {
    /// What the ray brings; zero once it is blocked.
    light: Vec3A,
    crossed: f32,
    /// The object and distance of its last hit.
    last: (u32, f32),
}

/// The rays that are settled together, which bounds the memory that deep stacks of cut-outs take.
const RAYS_AT_ONCE: usize = 512;

impl<'a> Shadows<'a> {
    pub fn new(scene: &'a Scene) -> Self {
        Self {
            scene,
            fates: Vec::new(),
            pending: Vec::new(),
            places: Vec::new(),
            groups: Groups::new(scene.materials.len()),
        }
    }

    pub fn trace(
        &mut self,
        tracer: &mut Tracer,
        evaluator: &mut ShaderEvaluator,
        Output { shadow_rays, samples, .. }: &mut Output,
    ) {
        for (rays, loads) in shadow_rays.rays.chunks(RAYS_AT_ONCE).zip(shadow_rays.loads.chunks(RAYS_AT_ONCE)) {
            dispatch!(simd => self.intersect(simd, tracer, rays, loads));
            self.multiply(rays, evaluator, |material| &material.opacity);
            if !self.scene.lights.emitters.is_empty() {
                self.list_spots(rays, loads);
                self.multiply(rays, evaluator, |material| &material.emission);
            }
            self.deliver(loads, samples);
        }
        Counter::ShadowRays.add(shadow_rays.rays.len());
        Counter::Shadows.lap();
        shadow_rays.clear();
    }

    /// Stops rays at opaque surfaces, and lists the see-through ones that they cross.
    #[inline(always)]
    fn intersect<S: Simd>(&mut self, simd: S, tracer: &mut Tracer, rays: &[Row], loads: &[Row]) {
        let scene = self.scene;
        let most_crossed = self.scene.settings.transparent_bounces as f32;
        self.fates.clear();
        self.fates.extend(rays.iter().zip(loads).map(|(ray, load)| Fate {
            light: Vec3::from(load.unpack::<Load>().throughput).into(),
            crossed: ray.unpack::<Point>().crossed,
            last: (NOTHING, 0.0),
        }));
        tracer.all_hits(simd, rays.iter().map(|ray| ray.unpack::<Point>().ray()), |index, hit| {
            let fate = &mut self.fates[index];
            let goal = loads[index].unpack::<Load>().spot;
            // A ray along an edge hits both of its triangles.
            let repeated = std::mem::replace(&mut fate.last, (hit.point.primitive.object.get(), hit.distance))
                == (hit.point.primitive.object.get(), hit.distance);
            if !repeated
                && (hit.point.primitive.object.get(), hit.point.primitive.triangle.get())
                    != (goal.object.to_bits(), goal.triangle.to_bits())
            {
                let material = &scene.materials[scene
                    .geometry
                    .material(hit.point.primitive.object.get(), hit.point.primitive.triangle.get())
                    as usize];
                if material.opacity.is_none() || fate.crossed >= most_crossed {
                    fate.light = Vec3A::ZERO;
                    return std::ops::ControlFlow::Break(());
                }
                self.pending.push((index as u32, hit, fate.crossed));
                fate.crossed += 1.0;
            }
            std::ops::ControlFlow::Continue(())
        });
    }

    /// Lists the places on glowing meshes that rays end at.
    fn list_spots(&mut self, rays: &[Row], loads: &[Row]) {
        for (index, (ray, load)) in (0..).zip(rays.iter().zip(loads)) {
            let spot = load.unpack::<Load>().spot;
            let distance = ray.unpack::<Point>().far;
            let hit = Hit {
                distance,
                point: SurfacePoint::new(spot.object.to_bits(), spot.triangle.to_bits(), [spot.u, spot.v]),
            };
            self.pending.extend((hit.point.primitive.object.get() != NOTHING).then_some((index, hit, GLOWING)));
        }
    }

    /// Multiplies each ray's light by the colour that a program of the materials gives at its listed places.
    fn multiply(&mut self, rays: &[Row], evaluator: &mut ShaderEvaluator, program: fn(&Material) -> &Option<Program>) {
        self.pending.retain(|&(ray, ..)| self.fates[ray as usize].light != Vec3A::ZERO);
        self.places.clear();
        for (index, &(ray, hit, crossed)) in (0..).zip(&self.pending) {
            self.places.push(rays[ray as usize]);
            // To the surface that it ends at, it is no shadow ray.
            self.places[index as usize].update(|point: Point| match crossed {
                GLOWING => Point { history: 0.0, ..point.at(hit) },
                _ => Point { crossed, ..point.at(hit) },
            });
            self.groups.add(
                self.scene.geometry.material(hit.point.primitive.object.get(), hit.point.primitive.triangle.get()),
                index,
            );
        }
        Counter::Shadows.lap();
        self.groups.drain(|material, batch| {
            let Some(program) = program(&self.scene.materials[material]) else { return };
            let answers = evaluator.run(program, &self.places, batch);
            for (index, &place) in batch.iter().enumerate() {
                self.fates[self.pending[place as usize].0 as usize].light *= Vec3A::from(answers.triple(index));
            }
        });
        self.pending.clear();
        Counter::Materials.lap();
    }

    fn deliver(&self, loads: &[Row], samples: &mut [Sample]) {
        for (fate, load) in self.fates.iter().zip(loads) {
            samples[load.unpack::<Load>().slot.to_bits() as usize].radiance += fate.light;
        }
    }
}

/// In place of the surfaces crossed, marks the end of a ray.
const GLOWING: f32 = -1.0;
