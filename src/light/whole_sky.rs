//! Samples all of the sky, as Cycles does, for scenes whose picture depends on that.
//!
//! As a rule, bounces and light samples find the same light, and multiple importance sampling only shares it out. But
//! a window that is transparent to shadow rays alone, or an object that casts no shadow, shows the two different
//! things. Then the picture depends on the shares, and so on the pdf of Cycles' light samples. This file has that pdf.
//! Our own samples are drawn much like Cycles', and weighted by the pdf that they really have.

use super::area::AreaLight;
use super::interface::{Arrival, LampLight, Light, Receiver};
use super::selection::SkySelection;
use super::sky::Sky;
use crate::schema::choice;
use crate::simd::{Float, Float3, Mask, Real, Simd, vectorized};

/// How often Cycles samples the disc of a Sky Texture's sun, for each sample of the rest of the sky.
const SUN_WEIGHT: f32 = 4.0;

/// The share of our samples that go through portals, where any face the receiver.
const PORTAL_SHARE: f32 = 0.5;

choice! {
    /// How Cycles samples a world.
    pub enum SkySampling { Map = "map", MapAndSun = "map_and_sun", None = "none" }
}

pub struct WholeSky {
    /// The openings through which the sky is seen. Each faces the room.
    pub portals: Vec<AreaLight>,
    pub sampling: SkySampling,
    pub selection: SkySelection,
}

/// The light in one direction, with the pdf of Cycles' samples.
pub struct Weighed<S: Simd> {
    pub arrival: Arrival<S>,
    /// The pdf of our own samples.
    pub own_pdf: Float<S>,
}

impl WholeSky {
    /// Samples a direction: through one of the portals, or by the sky's brightness.
    pub fn sample<S: Simd>(&self, sky: &Sky, receiver: &Receiver<S>, [u, v]: [Float<S>; 2]) -> Float3<S> {
        vectorized::<S, _>(
            #[inline(always)]
            || {
                let facing = self.count_facing(receiver);
                let share = Float::one_if(facing.above(0.0)) * PORTAL_SHARE;
                let (mut direction, _) = sky.sample([((u - share) / share.one_minus()).max(0.0), v]);

                // Each portal that faces the receiver takes a unit of the rescaled number.
                let mut rest = u * facing / PORTAL_SHARE;
                for portal in &self.portals {
                    let faces = portal.faces(receiver.position);
                    let chosen: Mask<S> = faces & rest.at_least(0.0) & rest.below(1.0);
                    if chosen.any() {
                        direction = portal.sample(receiver, [rest, v]).direction.if_else(chosen, direction);
                    }
                    rest = rest - Float::one_if(faces);
                }
                direction
            },
        )
    }

    /// The light that `receiver` gets from `direction`.
    pub fn weigh<S: Simd>(&self, sky: &Sky, receiver: &Receiver<S>, direction: Float3<S>) -> Weighed<S> {
        vectorized::<S, _>(
            #[inline(always)]
            || {
                let Arrival { radiance, pdf: map_pdf, .. } = sky.arrival(direction);

                // Find the pdfs of sampling a portal: ours is by area, and that of Cycles by solid angle if it is a rectangle.
                let facing = self.count_facing(receiver);
                let mut portal_pdf = Float::from(0.0);
                let mut cycles_portal_pdf = Float::from(0.0);
                for portal in &self.portals {
                    let hit = portal.intersect(receiver.position, direction);
                    let passes = hit.met & portal.faces(receiver.position);
                    if passes.any() {
                        let in_cycles = if portal.is_round {
                            hit.arrival.pdf
                        } else {
                            portal.solid_angle(receiver.position).recip()
                        };
                        portal_pdf += (hit.arrival.pdf / facing).if_else(passes, 0.0);
                        cycles_portal_pdf += (in_cycles / facing).if_else(passes, 0.0);
                    }
                }

                // Cycles mixes the portals, the map and the sun. Its map lacks the sun, so the rest is more likely there.
                let portal_weight = Float::one_if(facing.above(0.0));
                let (map_weight, map_scale) = match self.sampling {
                    SkySampling::Map => (1.0, 1.0),
                    SkySampling::MapAndSun => (1.0 + SUN_WEIGHT, (1.0 - sky.brightness.sun_share).max(1e-3).recip()),
                    SkySampling::None => (0.0, 0.0),
                };
                let mixed = map_pdf.mul_add(map_scale, cycles_portal_pdf).safe_div(portal_weight + map_weight);
                Weighed {
                    arrival: Arrival::new(radiance, mixed * self.selection.probability(receiver)),
                    own_pdf: map_pdf.mix(portal_pdf, portal_weight * PORTAL_SHARE),
                }
            },
        )
    }

    #[inline(always)]
    fn count_facing<S: Simd>(&self, receiver: &Receiver<S>) -> Float<S> {
        let mut count = Float::from(0.0);
        for portal in &self.portals {
            count += Float::one_if(portal.faces(receiver.position));
        }
        count
    }
}
