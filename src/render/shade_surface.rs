//! What happens to a path at a surface that stops it: emission, direct light, and a bounce.

use super::bias;
use super::clamp::Clamp;
use super::features::note_features;
use super::film::Samples;
use super::queue::{PathPacket, PathQueue, ShadowPacket, ShadowQueue};
use super::roulette::Roulette;
use super::sampler::Dimension;
use super::shade_light::add_arrival;
use super::state::{PathState, ShadowState};
use super::wave::Wave;
use crate::bsdf::{Bsdf, Refractions, ray_flag};
use crate::geometry::Ray;
use crate::light::{Arrival, Light, LightSample, Receiver};
use crate::material::{Material, Surface};
use crate::sampling::mis_weight;
use crate::scene::Scene;
use crate::shading::{History, PathSegment, ShaderEvaluator};
use crate::simd::{Float, Float3, LANES, Mask, Real, Simd, dispatch, vectorized};
use crate::stats::Stage;

/// The distance beyond which a light lies in the same direction from anywhere in the scene.
const INFINITELY_FAR: f32 = 1e18;

pub fn shade_surface(scene: &Scene, roulette: Roulette, evaluator: &mut ShaderEvaluator, wave: &mut Wave) {
    let Wave { paths, at_surface, shadow_rays, next_paths, samples, .. } = wave;
    let refractions = if scene.lights.world.whole.is_some() { Refractions::AsInCycles } else { Refractions::Possible };
    at_surface.drain(|material, batch| {
        let material = &scene.materials[material as usize];
        let outputs = evaluator.run(&material.surface, &paths.segments, batch);
        Stage::Materials.lap();

        dispatch!(simd => {
            let mut lobes = Vec::with_capacity(material.lobes.len());
            for (block, indices) in batch.chunks(LANES).enumerate() {
                // Gather sixteen paths with what the material has said of their hits.
                let paths = paths.packet(simd, indices);
                let surface: Surface<_> = outputs.read(0, block);
                lobes.clear();
                for (index, &kind) in material.lobes.iter().enumerate() {
                    lobes.push((kind, outputs.read(Material::lobe_start(index), block)));
                }
                if scene.settings.filter_glossy > 0.0 {
                    bias::filter_glossy(scene.settings.filter_glossy, paths.state.least_pdf, &mut lobes);
                }
                let view = -paths.segment.ray.direction;
                let Surface { normal, true_normal, .. } = surface;
                let bsdf = Bsdf { lobes: &lobes, view, normal, true_normal, refractions };

                Vertex { scene, roulette, material, paths, surface, bsdf }.shade(samples, shadow_rays, next_paths);
            }
        });
        Stage::Shading.lap();
    });
}

/// Sixteen paths at their hits on one material.
struct Vertex<'a, S: Simd> {
    scene: &'a Scene,
    roulette: Roulette,
    material: &'a Material,
    paths: PathPacket<S>,
    surface: Surface<Float<S>>,
    bsdf: Bsdf<'a, S>,
}

impl<S: Simd> Vertex<'_, S> {
    #[inline(always)]
    fn shade(mut self, samples: &mut Samples, shadow_rays: &mut ShadowQueue, next_paths: &mut PathQueue) {
        let needs_light = samples.purpose.needs_light();
        if samples.has_features() {
            let needs_more = vectorized::<S, _>(
                #[inline(always)]
                || note_features(self.scene, &self.paths, &self.surface, &self.bsdf, samples),
            );
            self.paths.active = self.paths.active & (needs_more | needs_light);
        }
        if self.material.emission.is_some() {
            self.add_emission(samples);
        }

        // As in Cycles, a path past its limits still sees what emits.
        self.paths.active = self.paths.active & self.may_scatter();
        if !self.paths.active.any() {
            return;
        }

        let clamp = Clamp::of(self.scene);
        clamp.follow_cycles_roulette(&mut self.paths);

        // Queue a shadow ray for each of the scene's light sampling strategies.
        let sampler = self.paths.state.sampler.at_bounce(self.paths.segment.depth);
        let receiver = self.receiver();
        let [mut luck, _] = sampler.pair(Dimension::ShadowRoulette);
        for (index, strategy) in self.scene.lights.strategies().filter(|_| needs_light) {
            let light = strategy.sample(&receiver, sampler.pair(Dimension::Light(index)));
            shadow_rays.push(self.direct_light(light, luck, clamp.light_probability(&self.scene.lights, &strategy)));
            // Half a turn on, the next light tends to survive the roulette where this one does not.
            luck = (luck + 0.5).fract();
        }
        next_paths.push(self.bounce());
    }

    #[inline(always)]
    fn add_emission(&self, samples: &mut Samples) {
        let ray = &self.paths.segment.ray;
        let cos = ray.direction.dot(self.surface.true_normal);
        let could_be_sampled = self.paths.active & self.paths.state.pdf.below(f32::INFINITY);
        let primitive = self.paths.segment.surface.primitive;
        let area_pdf = self.scene.lights.meshes.area_pdf(&self.paths.last_receiver(), primitive, could_be_sampled);
        let pdf = area_pdf * ray.far.squared() / cos.abs();
        add_arrival(self.scene, &self.paths, Arrival::new(self.surface.emission, pdf), self.paths.active, samples);
    }

    #[inline(always)]
    fn receiver(&self) -> Receiver<S> {
        let normal = if self.material.transmits() { Float3::splat(0.0) } else { self.surface.normal };
        Receiver { position: self.surface.position, normal }
    }

    #[inline(always)]
    fn may_scatter(&self) -> Mask<S> {
        let settings = &self.scene.settings;
        let segment = &self.paths.segment;
        bias::may_bounce(settings, segment)
            & segment.transparent_depth.below(settings.transparent_bounces.max(1) as f32)
            & self.bsdf.total_sample_weight().above(0.0)
    }

    /// The shadow ray for a light sample, with what it brings if nothing is in its way. `luck` is its number in the
    /// roulette, and `light_probability` is for the clamp.
    #[inline(always)]
    fn direct_light(&self, light: LightSample<S>, luck: Float<S>, light_probability: f32) -> ShadowPacket<S> {
        let PathPacket { segment, state, active } = &self.paths;
        let scattered = self.bsdf.evaluate(light.direction, light.hidden_from);
        let contribution = state.throughput * scattered.value * light.weight * mis_weight(light.pdf, scattered.pdf);

        // Play roulette with the rays that bring little.
        let survival = self.roulette.shadow_survival(contribution.abs().mean() * light.emitter_radiance);
        let contribution = contribution * survival.recip();
        let ceiling = Clamp::of(self.scene).shadow_ceiling(&self.paths, light_probability, survival);

        // Nothing stands in the way of a light that casts no shadows.
        let distance =
            (light.distance - self.surface.ray_offset).if_else(!light.hidden_from.has(ray_flag::SHADOW), 0.0);
        let ray = self.spawn_ray(light.direction, distance);
        ShadowPacket {
            segment: self.next_segment(self.over_terminator(ray), segment.history.with(ray_flag::SHADOW.into())),
            state: ShadowState { contribution, sample: state.sample, ceiling, emitter: light.emitter },
            active: *active & luck.below(survival) & is_worth_tracing(contribution, light.direction),
        }
    }

    /// The paths' next rays.
    #[inline(always)]
    fn bounce(&self) -> PathPacket<S> {
        let PathPacket { segment, state, active } = &self.paths;
        let sampler = state.sampler.at_bounce(segment.depth);
        let [luck, branch] = sampler.pair(Dimension::RouletteAndBranch);

        // Sample the BSDF. No light sample can find a singular direction.
        let sample = self.bsdf.sample(sampler.pair(Dimension::Bsdf), branch);
        let throughput = state.throughput * sample.weight;
        let pdf = sample.pdf.if_else(!sample.flags.has(ray_flag::SINGULAR), f32::INFINITY);

        // Play roulette with the paths that carry little.
        let survival = self.roulette.path_survival(throughput, segment.depth);

        let ray = self.spawn_ray(sample.direction, f32::MAX.into());
        PathPacket {
            segment: self.next_segment(ray, segment.history.after(sample.flags)),
            state: PathState {
                throughput: throughput / survival,
                pdf,
                receiver_normal: self.receiver().normal,
                least_pdf: state.least_pdf.min(pdf.min(bias::SINGULAR_PDF)),
                clamp_scale: Clamp::scale_after_roulette(state.clamp_scale, survival),
                ..*state
            },
            active: *active & luck.below(survival) & is_worth_tracing(throughput, sample.direction),
        }
    }

    /// A ray that starts just off the surface, on the side that it goes to.
    #[inline(always)]
    fn spawn_ray(&self, direction: Float3<S>, far: Float<S>) -> Ray<Float<S>> {
        let Surface { position, true_normal, ray_offset, .. } = self.surface;
        let offset = ray_offset.negate_if(direction.dot(true_normal).below(0.0));
        Ray { origin: true_normal.mul_add(offset, position), direction, near: 0.0.into(), far }
    }

    /// Starts a shadow ray that grazes a smooth face from the curved surface instead. It still ends where it did.
    #[inline(always)]
    fn over_terminator(&self, ray: Ray<Float<S>>) -> Ray<Float<S>> {
        let Surface { normal, true_normal, terminator, .. } = self.surface;
        let offset = terminator.towards(normal, true_normal, ray.direction);
        let must_aim = ray.far.above(0.0) & ray.far.below(INFINITELY_FAR) & offset.dot(offset).above(0.0);
        let to_light = ray.direction * ray.far - offset;
        Ray {
            origin: ray.origin + offset,
            direction: to_light.normalize_or(ray.direction).if_else(must_aim, ray.direction),
            near: ray.near,
            far: to_light.length().if_else(must_aim, ray.far),
        }
    }

    #[inline(always)]
    fn next_segment(&self, ray: Ray<Float<S>>, history: History<Float<S>>) -> PathSegment<Float<S>> {
        let segment = self.paths.segment;
        PathSegment { ray, history, depth: segment.depth + 1.0, footprint: self.surface.footprint, ..segment }
    }
}

/// The lanes whose ray carries any light. A NaN counts as none, since it must not reach the BVH.
#[inline(always)]
fn is_worth_tracing<S: Simd>(weight: Float3<S>, direction: Float3<S>) -> Mask<S> {
    weight.abs().mean().above(0.0) & direction.dot(direction).above(0.5)
}
