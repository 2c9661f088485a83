//! All of a scene's lights, and which of them get a shadow ray at each bounce.

use super::interface::{Light, LightSample};
use super::lamp::Lamp;
use super::lamp_group::LampGroup;
use super::mesh::MeshLights;
use super::sky::Sky;
use super::world::World;
use crate::simd::{Float, Simd, Vector};

/// Up to this many lamps get a shadow ray each. More of them share these.
const MOST_GROUPS: usize = 4;

pub struct Lights {
    pub world: World,
    pub meshes: MeshLights,
    groups: Vec<LampGroup>,
}

/// Something that gets one shadow ray at each bounce.
pub enum Strategy<'a> {
    Sky(&'a Sky),
    Meshes(&'a MeshLights),
    Lamps(&'a LampGroup),
}

impl Lights {
    pub fn new(world: World, lamps: &[Lamp], meshes: MeshLights) -> Self {
        let group = |first: usize| LampGroup(lamps[first..].iter().step_by(MOST_GROUPS).copied().collect());
        Self { world, meshes, groups: (0..lamps.len().min(MOST_GROUPS)).map(group).collect() }
    }

    pub fn lamps(&self) -> impl Iterator<Item = &Lamp> {
        self.groups.iter().flat_map(|group| &group.0)
    }

    /// Each with an index for its random numbers, which does not depend on whether the scene has the others.
    pub fn strategies(&self) -> impl Iterator<Item = (u32, Strategy<'_>)> {
        let sky = match &self.world {
            World::Sky(sky) if !sky.is_black() => Some(Strategy::Sky(sky)),
            _ => None,
        };
        let meshes = (!self.meshes.is_empty()).then_some(Strategy::Meshes(&self.meshes));
        let all = [sky, meshes].into_iter().chain(self.groups.iter().map(|group| Some(Strategy::Lamps(group))));
        (0..).zip(all).filter_map(|(index, strategy)| Some((index, strategy?)))
    }
}

impl Light for Strategy<'_> {
    #[inline(always)]
    fn sample<S: Simd>(&self, from: Vector<S>, random: [Float<S>; 2]) -> LightSample<S> {
        match self {
            Self::Sky(sky) => sky.sample(from, random),
            Self::Meshes(meshes) => meshes.sample(from, random),
            Self::Lamps(group) => group.sample(from, random),
        }
    }
}
