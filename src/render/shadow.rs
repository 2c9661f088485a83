//! Finds how much of each light sample arrives.

use glam::{Vec3, Vec3A};

use super::groups::Groups;
use super::integrator::Output;
use super::path::{Load, Paths};
use crate::geometry::bvh::{Hit, NOTHING, Tracer};
use crate::scene::Scene;
use crate::shading::{Evaluator, Material, Point, Program};
use crate::simd::{Row, Simd, dispatch};
use crate::stats::Counter;

/// Places whose materials have to be asked before shadow rays are settled.
pub struct Shadows {
    /// The shadow rays that nothing opaque stops, with the light that each brings.
    open: Vec<(u32, Vec3A)>,
    /// Each is a [`Point`], with the index in `open` of its ray.
    places: Vec<Row>,
    owners: Vec<u32>,
    groups: Groups,
}

/// Bounds the memory that rays through deep stacks take.
const MOST_PLACES: usize = 4096;

impl Shadows {
    pub fn new(scene: &Scene) -> Self {
        Self { open: Vec::new(), places: Vec::new(), owners: Vec::new(), groups: Groups::new(scene.materials.len()) }
    }

    pub fn trace(&mut self, scene: &Scene, tracer: &mut Tracer, evaluator: &mut Evaluator, output: &mut Output) {
        let (rays, mut first) = (&output.shadow_rays, 0);
        while first < rays.rays.len() {
            first = dispatch!(simd => self.intersect(simd, scene, tracer, rays, first));
            self.multiply(scene, evaluator, |material| &material.opacity);
        }
        if !scene.lights.emitters.is_empty() {
            self.list_spots(rays);
            self.multiply(scene, evaluator, |material| &material.emission);
        }
        for (slot, light) in
            self.open.drain(..).map(|(ray, light)| (rays.loads[ray as usize].unpack::<Load>().slot, light))
        {
            output.samples[slot.to_bits() as usize].radiance += light;
        }
        Counter::ShadowRays.add(rays.rays.len());
        Counter::Shadows.lap();
        output.shadow_rays.clear();
    }

    /// Traces rays from `first` on, and lists the see-through surfaces that they cross. Returns where it left off.
    #[inline(always)]
    fn intersect<S: Simd>(&mut self, simd: S, scene: &Scene, tracer: &mut Tracer, rays: &Paths, first: usize) -> usize {
        let most_crossed = scene.settings.number("transparent_bounces");
        for (index, (ray, load)) in rays.rays.iter().zip(&rays.loads).enumerate().skip(first) {
            let (mut point, load, known): (Point, Load, _) = (ray.unpack(), load.unpack(), self.places.len());
            let mut last = (NOTHING, 0.0);
            let blocks = |hit: Hit| {
                // A ray along an edge hits both of its triangles.
                let repeated = std::mem::replace(&mut last, (hit.object, hit.distance)) == (hit.object, hit.distance);
                if repeated || (hit.object, hit.triangle) == (load.spot.object.to_bits(), load.spot.triangle.to_bits())
                {
                    return false;
                }
                let material = &scene.materials[scene.geometry.material(hit.object, hit.triangle) as usize];
                if material.opacity.is_none() || point.crossed >= most_crossed {
                    return true;
                }
                self.places.push(Row::pack(point.at(hit)));
                point.crossed += 1.0;
                false
            };
            if tracer.is_blocked(simd, &ray.unpack::<Point>().ray(), blocks) {
                self.places.truncate(known);
                continue;
            }
            self.owners.resize(self.places.len(), self.open.len() as u32);
            self.open.push((index as u32, Vec3::from(load.throughput).into()));
            if self.places.len() >= MOST_PLACES {
                return index + 1;
            }
        }
        rays.rays.len()
    }

    /// Lists the places on glowing meshes that the open rays end at.
    fn list_spots(&mut self, rays: &Paths) {
        for (owner, &(ray, light)) in (0..).zip(&self.open) {
            let (point, Load { spot, .. }): (Point, Load) =
                (rays.rays[ray as usize].unpack(), rays.loads[ray as usize].unpack());
            if spot.object.to_bits() != NOTHING && light != Vec3A::ZERO {
                let (object, triangle) = (spot.object, spot.triangle);
                self.places.push(Row::pack(Point { object, triangle, u: spot.u, v: spot.v, history: 0.0, ..point }));
                self.owners.push(owner);
            }
        }
    }

    /// Multiplies each ray's light by the colour that a program of the materials gives at its listed places.
    fn multiply(&mut self, scene: &Scene, evaluator: &mut Evaluator, program: fn(&Material) -> &Option<Program>) {
        for (index, place) in (0..).zip(&self.places) {
            let point: Point = place.unpack();
            self.groups.add(scene.geometry.material(point.object.to_bits(), point.triangle.to_bits()), index);
        }
        Counter::Shadows.lap();
        self.groups.drain(|material, batch| {
            let Some(program) = program(&scene.materials[material]) else { return };
            let answers = evaluator.run(program, &self.places, batch);
            for (index, &place) in batch.iter().enumerate() {
                self.open[self.owners[place as usize] as usize].1 *= Vec3A::from(answers.triple(index));
            }
        });
        self.places.clear();
        self.owners.clear();
        Counter::Materials.lap();
    }
}
