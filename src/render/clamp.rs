//! The firefly clamp, made to remove as much light as Cycles' does.
//!
//! Both renderers clamp a contribution after dividing it by the probabilities of the choices that led to it. But they
//! make different choices: their Russian roulettes differ, and Cycles samples one light where we sample several. So
//! each path keeps a `clamp_scale`: the probability that Cycles would have come this way, over ours. The ceiling is
//! multiplied by that.

use glam::{Vec3, Vec3A};

use super::queue::PathPacket;
use crate::light::{Lights, Strategy};
use crate::scene::Scene;
use crate::simd::{Float, Float3, Mask, Real, Simd, Triple};

#[derive(Clone, Copy)]
pub struct Clamp {
    /// The most that the mean of a contribution's channels may be, for direct and for indirect light.
    direct: f32,
    indirect: f32,
    has_light_tree: bool,
}

impl Clamp {
    pub fn of(Scene { settings, .. }: &Scene) -> Self {
        let or_none = |limit: f32| if limit > 0.0 { limit } else { f32::INFINITY };
        Self {
            direct: or_none(settings.clamp_direct),
            indirect: or_none(settings.clamp_indirect),
            has_light_tree: settings.light_tree,
        }
    }

    fn is_on(self) -> bool {
        self.direct.min(self.indirect) < f32::INFINITY
    }

    /// Notes the roulette that Cycles plays when `paths` come to a surface, from the second bounce on.
    #[inline(always)]
    pub fn follow_cycles_roulette<S: Simd>(self, paths: &mut PathPacket<S>) {
        if self.is_on() {
            let scale = paths.state.clamp_scale;
            let survival = (paths.state.throughput.abs().largest() / scale).sqrt().min(1.0);
            paths.state.clamp_scale = scale * survival.if_else(paths.segment.depth.above(1.0), 1.0);
        }
    }

    /// The `clamp_scale` of a path that had this chance of `survival` in our own roulette.
    #[inline(always)]
    pub fn scale_after_roulette<S: Simd>(scale: Float<S>, survival: Float<S>) -> Float<S> {
        scale / survival
    }

    /// The probability that Cycles spends its one light sample on what `strategy` stands for. With its light tree,
    /// that is near 1 for any light that matters.
    pub fn light_probability(self, lights: &Lights, strategy: &Strategy) -> f32 {
        if self.has_light_tree { 1.0 } else { lights.even_probability(strategy) }
    }

    /// The ceiling of a shadow ray of `paths`, which had this chance of `survival`.
    #[inline(always)]
    pub fn shadow_ceiling<S: Simd>(
        self,
        paths: &PathPacket<S>,
        light_probability: f32,
        survival: Float<S>,
    ) -> Float<S> {
        let scale = Self::scale_after_roulette(paths.state.clamp_scale * light_probability, survival);
        self.ceiling(paths.segment.depth.equals(0.0), scale)
    }

    /// Clamps `light` that the rays of `paths` have met.
    #[inline(always)]
    pub fn arriving<S: Simd>(self, paths: &PathPacket<S>, light: Float3<S>) -> Float3<S> {
        if !self.is_on() {
            return light;
        }
        dimmed(light, self.ceiling(paths.segment.depth.at_most(1.0), paths.state.clamp_scale))
    }

    /// Clamps the `light` of one shadow ray to its [ceiling](Clamp::shadow_ceiling).
    #[inline]
    pub fn below(ceiling: f32, light: Vec3A) -> Vec3A {
        if ceiling < f32::INFINITY { Vec3::from(dimmed(Vec3::from(light).into(), ceiling)).into() } else { light }
    }

    #[inline(always)]
    fn ceiling<S: Simd>(self, is_direct: Mask<S>, scale: Float<S>) -> Float<S> {
        Float::from(self.direct).if_else(is_direct, self.indirect) * scale
    }
}

/// Scales `light` down until the mean of its channels is at most `ceiling`.
#[inline(always)]
fn dimmed<R: Real>(light: Triple<R>, ceiling: R) -> Triple<R> {
    light * (ceiling / light.abs().mean()).min(1.0)
}
