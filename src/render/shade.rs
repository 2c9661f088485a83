//! What happens to a path at a surface.

use super::film::Features;
use super::groups::Groups;
use super::integrator::Output;
use super::path::{Block, Load, Paths};
use super::sampler::Decision;
use crate::bsdf::{Bsdf, Fresnel, LobeKind, ray_flag};
const NOTHING: u32 = u32::MAX;
use crate::light::{Lamp, LightSample, Spot};
use crate::material::{Material, Opacity, Surface};
use crate::sampling::mis_weight;
use crate::scene::Scene;
use crate::shading::{History, Point, ShaderEvaluator};
use crate::simd::{Float, LANES, Mask, Real, Row, Simd, Uint, Vector, dispatch};
use crate::stats::Counter;
use crate::vm::Outputs;

pub struct Shader<'a> {
    scene: &'a Scene,
    max_bounces: f32,
    transparent_bounces: f32,
}

/// Sixteen paths at their surfaces.
struct Vertex<'a, S: Simd> {
    path: Block<S>,
    surface: Surface<Float<S>>,
    bsdf: Bsdf<'a, S>,
}

impl<'a> Shader<'a> {
    pub fn new(scene: &'a Scene) -> Self {
        let [max_bounces, transparent_bounces] =
            [scene.settings.max_bounces as f32, scene.settings.transparent_bounces as f32];
        Self { scene, max_bounces, transparent_bounces }
    }

    /// Sends each path of a batch on through its surface, or to the group of those that stop there.
    pub fn pass(
        &self,
        material: usize,
        batch: &[u32],
        paths: &mut Paths,
        evaluator: &mut ShaderEvaluator,
        (stopped, next): (&mut Groups, &mut Paths),
    ) {
        let Some(program) = &self.scene.materials[material].opacity else { return };
        let answers = evaluator.run(program, &paths.rays, batch);
        Counter::Materials.lap();
        for (block, indices) in batch.chunks(LANES).enumerate() {
            let stops = dispatch!(simd => self.pass_block(simd, indices, answers.read(0, block), paths, next));
            (0..indices.len())
                .filter(|lane| stops >> lane & 1 == 1)
                .for_each(|lane| stopped.add(material as u32, indices[lane]));
        }
        Counter::Scatter.lap();
    }

    /// Returns a bit for each path that stops.
    #[inline(always)]
    fn pass_block<S: Simd>(
        &self,
        simd: S,
        indices: &[u32],
        opacity: Opacity<Float<S>>,
        paths: &mut Paths,
        next: &mut Paths,
    ) -> u32 {
        let Block { ray, load, live } = paths.block(simd, indices);
        let clear = opacity.transparency.mean().if_else(ray.crossed.below(self.transparent_bounces), 0.0);
        let chance = clear.safe_div(clear + opacity.solid).saturate();
        let [u, _] = load.sampler().at(ray.depth.to_int() | (ray.crossed.to_int() << 16)).pair(Decision::Pass, 0);
        let passes = live & u.below(chance);
        next.push(Block {
            ray: Point { near: ray.far, far: f32::MAX.into(), crossed: ray.crossed + 1.0, ..ray },
            load: Load { throughput: load.throughput * opacity.transparency / chance, ..load },
            live: passes,
        });
        let stops = live & !passes & opacity.solid.above(0.0);
        if (stops & chance.above(0.0)).any() {
            let loads = Row::transpose(Load { throughput: load.throughput / chance.one_minus(), ..load });
            stops.lanes().for_each(|lane| paths.loads[indices[lane] as usize] = loads[lane]);
        }
        stops.bits()
    }

    pub fn scatter(
        &self,
        material: usize,
        batch: &[u32],
        paths: &Paths,
        evaluator: &mut ShaderEvaluator,
        output: &mut Output,
    ) {
        let material = &self.scene.materials[material];
        let answers = evaluator.run(&material.surface, &paths.rays, batch);
        Counter::Materials.lap();
        dispatch!(simd => self.scatter_batch(simd, (material, &answers), batch, paths, output));
        Counter::Scatter.lap();
    }

    #[inline(always)]
    fn scatter_batch<S: Simd>(
        &self,
        simd: S,
        (material, answers): (&Material, &Outputs),
        batch: &[u32],
        paths: &Paths,
        output: &mut Output,
    ) {
        let mut lobes = Vec::with_capacity(material.lobes.len());
        for (block, indices) in batch.chunks(LANES).enumerate() {
            lobes.clear();
            for (index, &kind) in material.lobes.iter().enumerate() {
                lobes.push((kind, answers.read(Material::lobe_start(index), block)));
            }
            let path = paths.block(simd, indices);
            let surface: Surface<_> = answers.read(0, block);
            let bsdf = Bsdf {
                lobes: &lobes,
                view: -path.ray.direction,
                normal: surface.normal,
                true_normal: surface.true_normal,
            };
            let mut vertex = Vertex { path, surface, bsdf };
            if !output.features.is_empty() {
                self.note_features(&vertex, &mut output.features);
            }
            if material.emission.is_some() {
                let Block { ray, load, live } = &vertex.path;
                let density = self.scene.lights.emitters.density(
                    material.emission_estimate.into(),
                    ray.far,
                    ray.direction.dot(surface.true_normal),
                );
                load.deliver(surface.emission * mis_weight(load.density, density), *live, &mut output.samples);
            }
            // As in Cycles, a path past its limits still sees what glows.
            let ray = &vertex.path.ray;
            let within = ray.depth.at_most(self.max_bounces) & ray.crossed.below(self.transparent_bounces.max(1.0));
            vertex.path.live = vertex.path.live & within & vertex.bsdf.total_sample_weight().above(0.0);
            if vertex.path.live.any() {
                self.sample_lights(&vertex, &mut output.shadow_rays);
                output.next.push(vertex.bounce());
            }
        }
    }

    /// One sample each of the sky, the glowing meshes and every group of lamps.
    #[inline(always)]
    fn sample_lights<S: Simd>(&self, vertex: &Vertex<S>, shadow_rays: &mut Paths) {
        let Scene { lights, geometry, materials, .. } = self.scene;
        let sampler = vertex.path.load.sampler().at(vertex.path.ray.depth.to_int());
        let position = vertex.surface.position;
        for source in 0..2 + lights.lamps.len() {
            let mut spot = Spot { object: Uint::from(NOTHING).as_float(), ..Row::ZERO.splat() };
            let light = match (source, lights.world.sampled()) {
                (0, Some(sky)) => sky.sample(sampler.pair(Decision::Light, 0)),
                (1, _) if !lights.emitters.is_empty() => {
                    let light;
                    (light, spot) =
                        lights.emitters.sample((geometry, materials), position, sampler.pair(Decision::Light, 1));
                    light
                }
                (0 | 1, _) => continue,
                _ => {
                    Lamp::sample_one(&lights.lamps[source - 2], position, sampler.pair(Decision::Light, source as u32))
                }
            };
            shadow_rays.push(vertex.connect(light, spot));
        }
    }

    #[inline(always)]
    fn note_features<S: Simd>(&self, Vertex { path, surface, bsdf }: &Vertex<S>, features: &mut [Features]) {
        let mut albedo = surface.emission;
        let mut normal = Vector::splat(0.0);
        for (kind, lobe) in bsdf.lobes {
            let fresnel = if let LobeKind::Glossy(fresnel) = kind { *fresnel } else { Fresnel::None };
            albedo = albedo + lobe.weight * fresnel.reflectance(lobe.tint, lobe.ior, lobe.normal.dot(bsdf.view));
            normal = normal + lobe.normal * lobe.sample_weight;
        }
        let albedo = albedo * path.load.throughput;
        let normal = normal.normalize_or(surface.normal);
        let nearness =
            (surface.position - Vector::from(self.scene.camera.position)).dot(self.scene.camera.axes[2].into()).recip();
        for lane in (path.live & History::of(&path.ray).is(ray_flag::CAMERA)).lanes() {
            features[path.load.slot.lane(lane).to_bits() as usize] =
                Features { albedo: albedo.lane(lane), normal: normal.lane(lane), nearness: nearness.lane(lane) };
        }
    }
}

impl<S: Simd> Vertex<'_, S> {
    /// A ray that starts just off the surface, on the side that it goes to.
    #[inline(always)]
    fn leave(&self, direction: Vector<S>, far: Float<S>, history: History<S>) -> Point<Float<S>> {
        let Surface { position, true_normal, ray_offset: margin, footprint, .. } = self.surface;
        let origin = true_normal.mul_add(margin.negate_if(direction.dot(true_normal).below(0.0)), position);
        let history = history.0.as_float();
        let depth = self.path.ray.depth + 1.0;
        Point { origin, direction, near: 0.0.into(), far, history, depth, footprint, ..self.path.ray }
    }

    /// The shadow ray for a light sample.
    #[inline(always)]
    fn connect(&self, light: LightSample<Float<S>>, spot: Spot<Float<S>>) -> Block<S> {
        let Block { ray, load, live } = &self.path;
        let eval = self.bsdf.evaluate(light.direction);
        let value = eval.value;
        let density = eval.pdf;
        let throughput = load.throughput * value * light.weight * mis_weight(light.density, density);
        let history = History::of(ray).with(ray_flag::SHADOW.into());
        Block {
            ray: self.over_bulge(self.leave(light.direction, light.distance - self.surface.ray_offset, history)),
            load: Load { throughput, spot, ..*load },
            live: *live & is_worth_tracing(throughput, light.direction),
        }
    }

    /// A shadow ray that grazes a smooth face starts from the curved surface, and still ends where it did.
    #[inline(always)]
    fn over_bulge(&self, ray: Point<Float<S>>) -> Point<Float<S>> {
        let Surface { normal, true_normal, terminator: bulge, .. } = self.surface;
        let lift = bulge.towards(normal, true_normal, ray.direction);
        let way = ray.direction * ray.far - lift;
        let near_light = ray.far.below(1e18) & lift.dot(lift).above(0.0);
        let direction = way.normalize_or(ray.direction).if_else(near_light, ray.direction);
        let far = way.length().if_else(near_light, ray.far);
        Point { origin: ray.origin + lift, direction, far, ..ray }
    }

    /// The path's next ray, if it survives Russian roulette.
    #[inline(always)]
    fn bounce(&self) -> Block<S> {
        let Block { ray, load, live } = &self.path;
        let sampler = load.sampler().at(ray.depth.to_int());
        let [u, v] = sampler.pair(Decision::Bounce, 0);
        let [fate, w] = sampler.pair(Decision::Fate, 0);
        let sample = self.bsdf.sample([u, v], w);
        let throughput = load.throughput * sample.weight;
        let survival = (throughput.largest() * ROULETTE).min(1.0).if_else(ray.depth.above(0.0), 1.0);
        let density = sample.pdf.if_else(!sample.flags.has(ray_flag::SINGULAR), f32::INFINITY);
        Block {
            ray: self.leave(sample.direction, f32::MAX.into(), History::of(ray).after(sample.flags)),
            load: Load { throughput: throughput / survival, density, ..*load },
            live: *live & fate.below(survival) & is_worth_tracing(throughput, sample.direction),
        }
    }
}

/// Paths play roulette once their throughput falls below its reciprocal.
const ROULETTE: f32 = 4.0;

/// False for a NaN too, which must not reach the BVH.
#[inline(always)]
fn is_worth_tracing<S: Simd>(throughput: Vector<S>, direction: Vector<S>) -> Mask<S> {
    throughput.abs().mean().above(0.0) & direction.dot(direction).above(0.5)
}
