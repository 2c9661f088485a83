//! Lamps that share their shadow rays.

use glam::Vec3;

use super::interface::{Arrival, LampLight, Light, LightSample, Receiver};
use super::lamp::Lamp;
use super::tree::{LightTree, Place};
use crate::bsdf::{HiddenFrom, ray_flag};
use crate::geometry::Ray;
use crate::simd::{Float, LANES, Mask, Real, Row, Simd, Triple, Uint, Vector};

pub struct LampGroup {
    pub lamps: Vec<Lamp>,
    /// How many light samples it gets at each bounce.
    pub samples: u32,
    pub is_seen_by_camera: bool,
    tree: LightTree,
}

impl LampGroup {
    /// Either all of `lamps` are distant, or none is.
    pub fn new(lamps: Vec<Lamp>, samples: u32) -> Self {
        let clusters: Vec<_> = lamps.iter().map(Lamp::cluster).collect();
        let is_seen_by_camera = lamps.iter().any(|lamp| !lamp.hidden_from.hides(ray_flag::CAMERA));
        Self { lamps, samples, is_seen_by_camera, tree: LightTree::new(&clusters) }
    }

    /// Distant lamps look the same from everywhere, so their tree is seen from its origin.
    #[inline(always)]
    fn places<S: Simd>(&self, receiver: &Receiver<S>) -> [Place; LANES] {
        let position = if self.lamps[0].is_distant() { Triple::splat(0.0) } else { receiver.position };
        Receiver { position, normal: receiver.normal }.places()
    }

    /// Shows `on_arrival` each lamp that any of the `active` rays meets, with those rays and what it is hidden from.
    /// They left from `receiver`.
    #[inline(always)]
    pub fn intersect<S: Simd>(
        &self,
        receiver: &Receiver<S>,
        ray: &Ray<Float<S>>,
        active: Mask<S>,
        mut on_arrival: impl FnMut(Arrival<S>, Mask<S>, HiddenFrom),
    ) {
        // List the lamps that come into question.
        let is_single = self.lamps.len() == 1;
        let mut listed = Vec::new();
        if !is_single {
            let places = self.places(receiver);
            let directions = ray.direction.to_points();
            let mut pending = Vec::new();
            for lane in active.lanes() {
                let line: [Vec3; 2] = [places[lane].position, directions[lane]];
                self.tree.along::<S>(line, ray.far.lane(lane), &mut pending, &mut listed);
            }
            listed.sort_unstable();
            listed.dedup();
        }

        for &lamp in if is_single { &[0] } else { &listed[..] } {
            let hit = self.lamps[lamp as usize].intersect(ray.origin, ray.direction);
            let met = active & hit.met & hit.distance.above(ray.near) & hit.distance.at_most(ray.far);
            if !met.any() {
                continue;
            }

            // A light sample would have had to choose this lamp first.
            let mut probability = Row([1.0; LANES]);
            if !is_single {
                let places = self.places(receiver);
                for lane in met.lanes() {
                    probability.0[lane] = self.tree.probability::<S>(places[lane], lamp as usize) * self.samples as f32;
                }
            }
            on_arrival(
                Arrival { pdf: hit.arrival.pdf * &probability, ..hit.arrival },
                met,
                self.lamps[lamp as usize].hidden_from,
            );
        }
    }
}

impl Light for LampGroup {
    #[inline(always)]
    fn sample<S: Simd>(&self, receiver: &Receiver<S>, [u, v]: [Float<S>; 2]) -> LightSample<S> {
        // Choose a lamp for each lane.
        let mut chosen = [0; LANES];
        let mut probability = Row([1.0; LANES]);
        let mut rest = u.row();
        if self.lamps.len() > 1 {
            for (lane, place) in self.places(receiver).into_iter().enumerate() {
                let choice = self.tree.choose::<S>(place, rest.0[lane]);
                chosen[lane] = choice.emitter as u32;
                probability.0[lane] = choice.probability * self.samples as f32;
                rest.0[lane] = choice.rest;
            }
        }

        // Sample each of those lamps once, for all the lanes that chose it.
        let mut result = LightSample::new(Vector::splat(0.0), 0.0.into(), Vector::splat(0.0), 0.0.into());
        let mut waiting = Mask::<S>::from(true);
        while let Some(lane) = waiting.lanes().next() {
            let own = Uint::load(&chosen).equals(chosen[lane]);
            let sample = self.lamps[chosen[lane] as usize].sample(receiver, [Float::from(&rest), v]);
            result.direction = sample.direction.if_else(own, result.direction);
            result.distance = sample.distance.if_else(own, result.distance);
            result.weight = sample.weight.if_else(own, result.weight);
            result.pdf = sample.pdf.if_else(own, result.pdf);
            result.hidden_from =
                Uint::from(self.lamps[chosen[lane] as usize].hidden_from.0).if_else(own, result.hidden_from);
            waiting = waiting & !own;
        }
        LightSample {
            weight: result.weight * Float::from(&probability).recip(),
            pdf: result.pdf * &probability,
            ..result
        }
    }
}
