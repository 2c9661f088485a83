//! All of a scene's lights, and which of them get a shadow ray at each bounce.

use super::interface::{Light, LightSample, Receiver};
use super::lamp::Lamp;
use super::lamp_group::LampGroup;
use super::mesh::MeshLights;
use super::sky::Sky;
use super::world::World;
use crate::simd::{Float, Simd};

/// The most suns, and the most other lamps, that get a shadow ray each.
const MOST_SINGLES: usize = 4;

/// The shadow rays that a larger number of lamps share.
const SHARED_SAMPLES: u32 = 2;

pub struct Lights {
    pub world: World,
    pub meshes: MeshLights,
    pub groups: Vec<LampGroup>,
}

/// A light sampling strategy, which gets one shadow ray at each bounce.
pub enum Strategy<'a> {
    Sky(&'a World, &'a Sky),
    Meshes(&'a MeshLights),
    /// One of a group's samples.
    Lamps(&'a LampGroup, u32),
}

impl Lights {
    pub fn new(world: World, lamps: &[Lamp], meshes: MeshLights) -> Self {
        let (distant, near): (Vec<Lamp>, Vec<Lamp>) = lamps.iter().partition(|lamp| lamp.is_distant());
        let group = |lamps: Vec<Lamp>| match lamps.len() {
            ..=MOST_SINGLES => lamps.into_iter().map(|lamp| LampGroup::new(vec![lamp], 1)).collect(),
            _ => vec![LampGroup::new(lamps, SHARED_SAMPLES)],
        };
        Self { world, meshes, groups: [near, distant].into_iter().flat_map(group).collect() }
    }

    /// Every strategy, with an index for its random numbers that does not depend on whether the scene has a sky or
    /// meshes.
    pub fn strategies(&self) -> impl Iterator<Item = (u32, Strategy<'_>)> {
        let sky = self.world.sampled_sky().map(|sky| (0, Strategy::Sky(&self.world, sky)));
        let meshes = (!self.meshes.is_empty()).then_some((1, Strategy::Meshes(&self.meshes)));
        let lamps = (2..)
            .zip(&self.groups)
            .flat_map(|(index, group)| (0..group.samples).map(move |sample| (index, Strategy::Lamps(group, sample))));
        sky.into_iter().chain(meshes).chain(lamps)
    }
}

impl Light for Strategy<'_> {
    #[inline(always)]
    fn sample<S: Simd>(&self, receiver: &Receiver<S>, [u, v]: [Float<S>; 2]) -> LightSample<S> {
        match *self {
            Self::Sky(world, sky) => world.sample(sky, [u, v]),
            Self::Meshes(meshes) => meshes.sample(receiver, [u, v]),
            // A group's samples each take a stratum of the first number.
            Self::Lamps(group, sample) => group.sample(receiver, [(u + sample as f32) / group.samples as f32, v]),
        }
    }
}
