//! All of a scene's lights, and which of them get a shadow ray at each bounce.

use std::f32::consts::PI;

use glam::Vec3;

use super::area::AreaLight;
use super::interface::{LampLight, Light, LightSample, Receiver};
use super::lamp::{Lamp, LampKind};
use super::lamp_group::LampGroup;
use super::mesh::MeshLights;
use super::selection::SkySelection;
use super::sky::{Brightness, Sky};
use super::tree::Cluster;
use super::whole_sky::{SkySampling, WholeSky};
use super::world::{World, WorldKind};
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
        let (distant, near): (Vec<Lamp>, Vec<Lamp>) = lamps.iter().cloned().partition(Lamp::is_distant);
        let group = |lamps: Vec<Lamp>| match lamps.len() {
            ..=MOST_SINGLES => lamps.into_iter().map(|lamp| LampGroup::new(vec![lamp], 1)).collect(),
            _ => vec![LampGroup::new(lamps, SHARED_SAMPLES)],
        };
        Self { world, meshes, groups: [near, distant].into_iter().flat_map(group).collect() }
    }

    /// Has all of the sky sampled, as Cycles does with these `portals` and settings. If it uses its light
    /// tree, `tree_factor` scales the sky's rank there.
    pub fn sample_whole_sky(&mut self, portals: Vec<AreaLight>, sampling: SkySampling, tree_factor: Option<f32>) {
        let Some(sky) = self.world.sampled_sky() else { return };
        let selection = match tree_factor {
            Some(factor) => {
                self.tree_selection(Brightness { mean: sky.brightness.mean * factor, ..sky.brightness }, sampling)
            }
            None => SkySelection::Even(self.even_probability(&Strategy::Sky(&self.world, sky))),
        };

        // Cycles leaves a world of one colour to the bounces, unless it has portals.
        let sampling = if sky.brightness.is_even && portals.is_empty() { SkySampling::None } else { sampling };
        self.world.whole = Some(WholeSky { portals, sampling, selection });
    }

    fn tree_selection(&self, Brightness { mean, sun_share, .. }: Brightness, sampling: SkySampling) -> SkySelection {
        // Cycles blends the radiance of a Sky Texture with the irradiance of its sun, four to one.
        let radiance = match sampling {
            SkySampling::MapAndSun => mean * (0.8 * (1.0 - sun_share) + 0.2 * sun_share * 4.0 * PI),
            SkySampling::Map | SkySampling::None => mean,
        };
        let lamps = || self.groups.iter().flat_map(|group| &group.lamps);
        let suns = lamps().filter_map(|lamp| if let LampKind::Sun(sun) = lamp.kind { Some(sun) } else { None });
        let near = lamps().filter(|lamp| !lamp.is_distant()).map(Lamp::cluster);
        let near = near.map(|cluster| Cluster { intensity: cluster.intensity / 3.0, ..cluster });
        SkySelection::Tree {
            sky: radiance * PI,
            is_one_lamp: near.clone().count() == 1 && self.meshes.is_empty(),
            suns: suns.collect(),
            near: near.chain(self.meshes.total).reduce(Cluster::joined),
        }
    }

    /// The probability that Cycles, without its light tree, spends its one light sample on what `strategy` stands for.
    /// Meshes get half, and all other lights share the rest evenly.
    pub fn even_probability(&self, strategy: &Strategy) -> f32 {
        let lamps: usize = self.groups.iter().map(|group| group.lamps.len()).sum();
        let others = lamps + usize::from(self.world.sky().is_some());
        let half = if others > 0 && !self.meshes.is_empty() { 0.5 } else { 1.0 };
        match *strategy {
            Strategy::Meshes(_) => half,
            Strategy::Sky(..) => half / others as f32,
            Strategy::Lamps(group, _) => half * group.lamps.len() as f32 / (others as f32 * group.samples as f32),
        }
    }

    /// Whether nothing at all gives light.
    pub fn is_dark(&self) -> bool {
        let is_black = match &self.world.kind {
            WorldKind::Plain(color) => *color == Vec3::ZERO,
            WorldKind::Sky(sky) => sky.brightness.mean == 0.0,
            WorldKind::Graph { strength, .. } => *strength == 0.0,
        };
        is_black && self.groups.is_empty() && self.meshes.is_empty()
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
            Self::Sky(world, sky) => world.sample(sky, receiver, [u, v]),
            Self::Meshes(meshes) => meshes.sample(receiver, [u, v]),
            // A group's samples each take a stratum of the first number.
            Self::Lamps(group, sample) => group.sample(receiver, [(u + sample as f32) / group.samples as f32, v]),
        }
    }
}
