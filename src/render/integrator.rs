//! Unidirectional path tracing, a wave of paths at a time.
//!
//! Each stage runs over all paths before the next begins. Paths share nothing, so a path's result does not depend on
//! which others are in its wave.

use super::film::{Features, Sample, Strip};
use super::groups::Groups;
use super::launch::{Order, launch};
use super::path::{Block, Paths};
use super::{shade::Shader, shadow::Shadows};
use crate::bsdf::ray_flag;
use crate::geometry::{Hit, bvh::Tracer};
use crate::sampling::mis_weight;
use crate::scene::Scene;
use crate::shading::{History, Point, ShaderEvaluator};
use crate::simd::{LANES, Real, Simd, dispatch};
use crate::stats::Counter;

pub struct Integrator<'a> {
    scene: &'a Scene,
    tracer: Tracer<'a>,
    evaluator: ShaderEvaluator<'a>,
    orders: Vec<Order>,
    paths: Paths,
    hits: Vec<Option<Hit>>,
    /// The paths by what they hit: nothing, a material that they may pass, or one that they stop at.
    escaped: Vec<u32>,
    veiled: Groups,
    stopped: Groups,
    shadows: Shadows<'a>,
    output: Output,
}

/// What the stages produce.
#[derive(Default)]
pub struct Output {
    pub next: Paths,
    pub shadow_rays: Paths,
    pub samples: Vec<Sample>,
    /// Empty unless the film has passes.
    pub features: Vec<Features>,
}

impl<'a> Integrator<'a> {
    pub fn new(scene: &'a Scene) -> Self {
        Self {
            scene,
            tracer: Tracer::new(&scene.bvh),
            evaluator: ShaderEvaluator::new(&scene.geometry, scene.camera.pixel_cone().spread),
            orders: Vec::new(),
            paths: Paths::default(),
            hits: Vec::new(),
            escaped: Vec::new(),
            veiled: Groups::new(scene.materials.len()),
            stopped: Groups::new(scene.materials.len()),
            shadows: Shadows::new(scene),
            output: Output::default(),
        }
    }

    /// Brings the pixels of `strip` up to `goal` samples, and returns how many that took.
    pub fn trace(&mut self, strip: &mut Strip, goal: u32) -> usize {
        let shader = Shader::new(self.scene);
        self.start(strip, goal);
        while !self.paths.rays.is_empty() {
            dispatch!(simd => self.intersect(simd));

            // Add the light of the lamps that the rays crossed, and of the world where they escaped.
            dispatch!(simd => self.meet_lamps(simd));
            dispatch!(simd => self.meet_world(simd));

            // Let paths through cut-outs, which needs only the transparency.
            let Self { evaluator, paths, veiled, stopped, output, .. } = self;
            veiled.drain(|material, batch| shader.pass(material, batch, paths, evaluator, (stopped, &mut output.next)));

            // At the surfaces that remain: add emission, sample the lights, and sample the next direction.
            stopped.drain(|material, batch| shader.scatter(material, batch, paths, evaluator, output));

            self.shadows.trace(&mut self.tracer, evaluator, output);
            std::mem::swap(paths, &mut output.next);
            output.next.clear();
        }
        self.finish(strip, goal);
        self.orders.len()
    }

    fn start(&mut self, strip: &Strip, goal: u32) {
        let width = self.scene.camera.size.x as usize;
        self.orders.clear();
        for pixel in 0..strip.len() {
            let x = ((strip.first_pixel + pixel) % width) as u32;
            let y = ((strip.first_pixel + pixel) / width) as u32;
            self.orders.extend(strip.wanted(pixel, goal).map(|index| Order { x, y, index }));
        }
        self.output.samples.clear();
        self.output.samples.resize(self.orders.len(), Sample::default());
        self.output.features.clear();
        self.output.features.resize(if strip.passes { self.orders.len() } else { 0 }, Features::default());
        dispatch!(simd => launch(simd, self.scene, &self.orders, &mut self.paths));
        Counter::Paths.add(self.orders.len());
        Counter::Camera.lap();
    }

    fn finish(&self, strip: &mut Strip, goal: u32) {
        let mut first = 0;
        for pixel in 0..strip.len() {
            let slots = first..first + strip.wanted(pixel, goal).len();
            first = slots.end;
            strip.add(pixel, &self.output.samples[slots.clone()], self.output.features.get(slots).unwrap_or_default());
        }
        Counter::Film.lap();
    }

    #[inline(always)]
    fn intersect<S: Simd>(&mut self, simd: S) {
        let Scene { geometry, materials, .. } = self.scene;
        self.hits.clear();
        self.hits.resize(self.paths.rays.len(), None);
        let rays = self.paths.rays.iter().map(|row| row.unpack::<Point>().ray());
        self.tracer.closest_hits(simd, rays, &mut self.hits);
        for ((index, row), hit) in (0..).zip(&mut self.paths.rays).zip(&self.hits) {
            let Some(hit) = *hit else {
                self.escaped.push(index);
                continue;
            };
            row.update(|point: Point| point.at(hit));
            let material = geometry.material(hit.point.primitive.object.get(), hit.point.primitive.triangle.get());
            let groups =
                if materials[material as usize].opacity.is_some() { &mut self.veiled } else { &mut self.stopped };
            groups.add(material, index);
        }
        Counter::Rays.add(self.paths.rays.len());
        Counter::Intersect.lap();
    }

    #[inline(always)]
    fn meet_lamps<S: Simd>(&mut self, simd: S) {
        let lamps = &self.scene.lights.lamps;
        let count = self.paths.rays.len();
        for first in (0..if lamps.is_empty() { 0 } else { count }).step_by(LANES) {
            let indices: [u32; LANES] = std::array::from_fn(|lane| (first + lane) as u32);
            let Block { ray, load, live } = self.paths.block(simd, &indices[..LANES.min(count - first)]);
            let live = live & !History::of(&ray).is(ray_flag::CAMERA);
            for lamp in lamps.iter().flatten().take(if live.any() { usize::MAX } else { 0 }) {
                let (met, distance, radiance, density) = lamp.meet(ray.origin, ray.direction);
                let met = live & met & distance.above(ray.near) & distance.at_most(ray.far);
                if met.any() {
                    load.deliver(radiance * mis_weight(load.density, density), met, &mut self.output.samples);
                }
            }
        }
    }

    #[inline(always)]
    fn meet_world<S: Simd>(&mut self, simd: S) {
        let transparent = self.scene.settings.transparent;
        for indices in self.escaped.chunks(LANES) {
            let Block { ray, load, live } = self.paths.block(simd, indices);
            let clear = live & History::of(&ray).is(ray_flag::CAMERA) & transparent;
            for lane in clear.lanes() {
                self.output.samples[load.slot.lane(lane).to_bits() as usize].clear += load.throughput.mean().lane(lane);
            }
            let (radiance, density) = self.scene.lights.world.radiance(ray.direction);
            load.deliver(radiance * mis_weight(load.density, density), live & !clear, &mut self.output.samples);
        }
        self.escaped.clear();
        Counter::World.lap();
    }
}
