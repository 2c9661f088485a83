//! Lamps that share their shadow rays.

use glam::Vec3;

use super::interface::{Arrival, LampLight, Light, LightSample, Receiver};
use super::lamp::Lamp;
use super::tree::{Choices, LightTree, ReceiverPoint};
use crate::bsdf::ray_flag;
use crate::geometry::Ray;
use crate::simd::{Float, Float3, LANES, Mask, Real, Row, Simd, Triple, Uint};

pub struct LampGroup {
    pub lamps: Vec<Lamp>,
    /// How many light samples the group gets at each bounce.
    pub samples: u32,
    pub is_seen_by_camera: bool,
    /// The tree that chooses among the lamps, unless there is only one.
    tree: Option<LightTree>,
}

impl LampGroup {
    /// Makes a group. Either all of `lamps` are distant, or none is.
    pub fn new(lamps: Vec<Lamp>, samples: u32) -> Self {
        let clusters: Vec<_> = lamps.iter().map(Lamp::cluster).collect();
        let tree = (lamps.len() > 1).then(|| LightTree::new(&clusters));
        let is_seen_by_camera = lamps.iter().any(|lamp| !lamp.hidden_from.hides(ray_flag::CAMERA));
        Self { lamps, samples, is_seen_by_camera, tree }
    }

    /// The points from which the tree is seen. Distant lamps look the same from everywhere, so theirs is the origin.
    #[inline(always)]
    fn points<S: Simd>(&self, receiver: &Receiver<S>) -> [ReceiverPoint; LANES] {
        let position = if self.lamps[0].is_distant() { Triple::splat(0.0) } else { receiver.position };
        Receiver { position, normal: receiver.normal }.points()
    }

    /// Shows `on_arrival` each lamp that any of the `active` rays meets, with the light and those rays.
    /// The rays left from `receiver`.
    #[inline(always)]
    pub fn intersect<S: Simd>(
        &self,
        receiver: &Receiver<S>,
        ray: &Ray<Float<S>>,
        active: Mask<S>,
        mut on_arrival: impl FnMut(Arrival<S>, Mask<S>, &Lamp),
    ) {
        let listed = self.tree.as_ref().map(
            #[inline(always)]
            |tree| self.lamps_along(tree, receiver, ray, active),
        );
        for &lamp in listed.as_deref().unwrap_or(&[0]) {
            let hit = self.lamps[lamp as usize].intersect(ray.origin, ray.direction);
            let met = active & hit.met & hit.distance.above(ray.near) & hit.distance.at_most(ray.far);
            if !met.any() {
                continue;
            }

            // A light sample would have had to choose this lamp first.
            let mut pdf = hit.arrival.pdf;
            if let Some(tree) = &self.tree {
                let points = self.points(receiver);
                let mut probability = Row::ZERO;
                for lane in met.lanes() {
                    probability.0[lane] = tree.probability::<S>(points[lane], lamp as usize) * self.samples as f32;
                }
                pdf = pdf * &probability;
            }
            on_arrival(Arrival { pdf, ..hit.arrival }, met, &self.lamps[lamp as usize]);
        }
    }

    /// The lamps that any of the `active` rays may meet, each once.
    #[inline(always)]
    fn lamps_along<S: Simd>(
        &self,
        tree: &LightTree,
        receiver: &Receiver<S>,
        ray: &Ray<Float<S>>,
        active: Mask<S>,
    ) -> Vec<u32> {
        let points = self.points(receiver);
        let directions = ray.direction.to_points();
        let mut pending = Vec::new();
        let mut lamps = Vec::new();
        for lane in active.lanes() {
            let line: [Vec3; 2] = [points[lane].position, directions[lane]];
            tree.along::<S>(line, ray.far.lane(lane), &mut pending, &mut lamps);
        }
        lamps.sort_unstable();
        lamps.dedup();
        lamps
    }
}

impl Light for LampGroup {
    #[inline(always)]
    fn sample<S: Simd>(&self, receiver: &Receiver<S>, [u, v]: [Float<S>; 2]) -> LightSample<S> {
        // Choose a lamp for each lane.
        let Choices { emitters: chosen, probability, rest } = match &self.tree {
            Some(tree) => tree.choose_each(self.points(receiver), u),
            None => Choices { emitters: [0; LANES], probability: 1.0.into(), rest: u },
        };
        let probability = probability * self.samples as f32;

        // Sample each of those lamps once, for all the lanes that chose it.
        let mut result = LightSample::new(Float3::splat(0.0), 0.0.into(), Float3::splat(0.0), 0.0.into());
        let mut waiting = Mask::<S>::from(true);
        while let Some(lane) = waiting.lanes().next() {
            let own = Uint::load(&chosen).equals(chosen[lane]);
            let sample = self.lamps[chosen[lane] as usize].sample(receiver, [rest, v]);
            result.direction = sample.direction.if_else(own, result.direction);
            result.distance = sample.distance.if_else(own, result.distance);
            result.weight = sample.weight.if_else(own, result.weight);
            result.pdf = sample.pdf.if_else(own, result.pdf);
            result.hidden_from =
                Uint::from(self.lamps[chosen[lane] as usize].hidden_from.0).if_else(own, result.hidden_from);
            waiting = waiting & !own;
        }
        LightSample { weight: result.weight * probability.recip(), pdf: result.pdf * probability, ..result }
    }
}
