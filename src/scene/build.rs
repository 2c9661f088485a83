//! From a description to a scene that is ready to render.

use glam::DVec3;
use rayon::prelude::*;

use super::camera::Camera;
use super::compiled::Scene;
use super::description::{CameraDescription, SceneDescription, WorldDescription};
use super::loader::Loader;
use super::objects::{self, GeometryBuilder};
use super::world;
use crate::error::Result;
use crate::geometry::bvh::Bvh;
use crate::geometry::{AttributeId, MeshAttribute};
use crate::light::{Lights, MeshLights, World};
use crate::material::{Material, Micromaps};

impl Scene {
    /// Fails with all errors that `loader` has collected, and those that are found here.
    pub(crate) fn build(description: SceneDescription, loader: &mut Loader) -> Result<Self> {
        let bounds = description.bounds();
        let SceneDescription {
            origin,
            render,
            camera,
            world,
            mut lamps,
            materials,
            own_materials,
            meshes,
            objects,
            digest,
        } = description;
        let errors = &mut loader.errors;

        // The camera comes first, since materials can ask where it is.
        let CameraDescription { settings: camera_settings, place } = camera;
        let camera = Camera::new(&camera_settings, render.size(), bounds, origin).map_err(|error| error.at(&place));
        let mut viewpoint =
            errors.keep(camera.as_ref().map(Camera::viewpoint).map_err(Clone::clone)).unwrap_or_default();
        viewpoint.origin = origin.as_vec3();
        viewpoint.has_far_meshes = meshes.iter().any(|each| each.mesh.origin != DVec3::ZERO);
        let is_generated = |attribute: &MeshAttribute| attribute.name == AttributeId::GENERATED;
        viewpoint.has_generated = meshes.iter().any(|each| each.mesh.attributes.iter().any(is_generated));
        viewpoint.lacks_caustics = [!render.reflective_caustics, !render.refractive_caustics];
        let WorldDescription { settings: world, graph, hidden_from } = world;
        let world_material = graph.and_then(|graph| errors.keep(world::compile(graph, viewpoint)));
        let materials: Vec<_> = materials.into_par_iter().map(|each| Material::compile(each, viewpoint)).collect();
        let materials: Vec<_> = materials.into_iter().map(|material| errors.keep(material)).collect();

        // That is the end of the light work. Stop here if anything is wrong or too large.
        objects::check_sizes(&meshes, &objects, &materials, errors);
        loader.note_shaders_textures();
        loader.errors.check()?;
        let materials: Vec<_> = materials.into_iter().flatten().collect();

        let mut builder = GeometryBuilder::build(meshes, &objects, origin, &materials)?;

        // Ivy feels its way by rays, so it comes after the tree, and gets one of its own.
        let mut bvh = Bvh::new(&builder.geometry);
        let first_ivy = builder.geometry.objects.len() as u32;
        let mut ivies = Vec::new();
        for (host, ivy) in
            (0..).zip(&objects).flat_map(|(host, object)| object.ivies.iter().map(move |ivy| (host, ivy)))
        {
            ivies.push(builder.grow_ivy(ivy, host, objects.len() as u32, &bvh, origin)?);
            if ivies.last().is_some_and(|grown| grown.leaves == 0) {
                loader.warn(format!("{}: the ivy has no leaves; see to its roots, length and density", ivy.place));
            }
        }
        let GeometryBuilder { geometry, undisplaced, .. } = builder;
        bvh.extend(&geometry, first_ivy);
        loader.note_shaders_textures();
        materials.iter().try_for_each(Material::check)?;
        lamps.extend(world::sun(&world, hidden_from));
        let camera = camera?;
        let background = World { kind: world::build(&world, world_material), hidden_from };
        let lights = Lights::new(background, &lamps, MeshLights::new(&geometry, &materials, camera.position));
        Ok(Self {
            origin,
            settings: render,
            camera,
            camera_settings,
            bounds,
            lamps,
            lights,
            bvh,
            ivies,
            micromaps: Micromaps::new(&geometry, &materials),
            geometry,
            materials,
            own_materials,
            files: loader.files.clone(),
            world,
            undisplaced,
            digest,
            warnings: std::mem::take(&mut loader.warnings),
        })
    }
}
