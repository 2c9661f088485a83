//! Gathers a scene's lamps, its world and its emissive meshes.

use std::sync::Arc;

use glam::Vec3;

use super::description::{LampDescription, WorldDescription};
use super::settings::WorldSettings;
use super::world;
use crate::bsdf::{HiddenFrom, ray_flag};
use crate::error::Errors;
use crate::geometry::Geometry;
use crate::light::{AreaLight, Coverage, Lamp, LampGraph, LampKind, Lights, MeshLights, World};
use crate::material::Material;
use crate::shading::Viewpoint;

/// All lights but the meshes, with their graphs compiled.
pub struct Lighting {
    pub lamps: Vec<Lamp>,
    pub portals: Vec<AreaLight>,
    pub world: WorldSettings,
    /// The world's graph, until `build` takes it.
    pub world_material: Option<Material>,
    world_hidden_from: HiddenFrom,
}

impl Lighting {
    pub fn compile(
        world: WorldDescription,
        described: Vec<LampDescription>,
        viewpoint: Viewpoint,
        errors: &mut Errors,
    ) -> Self {
        let mut compile = |graph| errors.keep(world::compile(graph, viewpoint));
        let mut lamps = Vec::new();
        let mut portals = Vec::new();
        for LampDescription { lamp, graph, is_portal } in described {
            match lamp.kind {
                LampKind::Area(area) if is_portal => {
                    portals.push(AreaLight { half_spread: std::f32::consts::FRAC_PI_2, ..area })
                }
                _ => lamps.push(Lamp { graph: graph.and_then(&mut compile).map(LampGraph::new).map(Arc::new), ..lamp }),
            }
        }
        lamps.extend(world::sun(&world.settings, world.hidden_from));
        let world_material = world.graph.and_then(compile);
        Self { lamps, portals, world: world.settings, world_material, world_hidden_from: world.hidden_from }
    }

    /// Builds the lights. `viewer` is where the camera is.
    pub fn build(&mut self, geometry: &Geometry, materials: &[Material], viewer: Vec3, has_light_tree: bool) -> Lights {
        let world = &self.world;
        let varies = self.world_material.is_some() || world.sky.is_some() || world.image.is_some();
        let is_whole = !self.portals.is_empty() || (varies && shadows_differ(geometry, materials));
        let coverage = if is_whole { Coverage::Whole } else { Coverage::Peaks };

        let tree_factor = has_light_tree.then(|| world::emission_estimate(world, self.world_material.as_ref()));
        let kind = world::build(world, self.world_material.take(), coverage);
        let background = World { kind, hidden_from: self.world_hidden_from, whole: None };
        let mut lights = Lights::new(background, &self.lamps, MeshLights::new(geometry, materials, viewer));
        if is_whole {
            lights.sample_whole_sky(self.portals.clone(), world.sampling, tree_factor);
        }
        lights
    }
}

/// Whether shadow rays and bounces may disagree on what stands in the way of the sky.
fn shadows_differ(geometry: &Geometry, materials: &[Material]) -> bool {
    const RAYS: u32 = ray_flag::SHADOW | ray_flag::DIFFUSE | ray_flag::GLOSSY | ray_flag::TRANSMISSION;

    let is_hidden_from_some = |hidden_from: HiddenFrom| ![0, RAYS].contains(&(hidden_from.0 & RAYS));
    geometry.objects.iter().any(|object| is_hidden_from_some(object.hidden_from))
        || materials.iter().any(Material::has_opacity_by_ray)
}
