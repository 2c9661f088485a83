//! Several lamps that share one shadow ray.

use super::interface::{LampLight, Light, LightSample};
use super::lamp::Lamp;
use crate::simd::{Float, Real, Simd, Triple, Vector};

pub struct LampGroup(pub Vec<Lamp>);

impl Light for LampGroup {
    /// Samples one lamp, chosen by its importance. The pdf leaves that choice out, as that of a lamp's hit does, so
    /// the two strategies' weights still sum to one.
    #[inline(always)]
    fn sample<S: Simd>(&self, from: Vector<S>, [u, v]: [Float<S>; 2]) -> LightSample<S> {
        let mut total = Float::from(0.0);
        for lamp in &self.0 {
            total += lamp.importance(from);
        }

        let mut result = LightSample::new(from, 0.0.into(), Triple::splat(0.0), 0.0.into());
        let mut rest = u * total;
        for lamp in &self.0 {
            let importance = lamp.importance(from);
            let chosen = rest.at_least(0.0) & rest.below(importance);
            if chosen.any() {
                // What is left of `u` after the choice is uniform again.
                let sample = lamp.sample(from, [rest / importance, v]);
                result.direction = sample.direction.if_else(chosen, result.direction);
                result.distance = sample.distance.if_else(chosen, result.distance);
                result.weight = (sample.weight * (total / importance)).if_else(chosen, result.weight);
                result.pdf = sample.pdf.if_else(chosen, result.pdf);
            }
            rest = rest - importance;
        }
        result
    }
}
