//! From a description to a scene that is ready to render.

use glam::DVec3;
use rayon::prelude::*;

use super::camera::Camera;
use super::compiled::{Density, Scene};
use super::description::{ObjectDescription, SceneDescription};
use super::ivy::GrownIvy;
use super::lighting::Lighting;
use super::loader::Loader;
use super::objects::{self, GeometryBuilder};
use super::settings::RenderSettings;
use crate::error::{Errors, Result};
use crate::geometry::bvh::{Bvh, WHOLE};
use crate::geometry::{AttributeId, Mesh};
use crate::material::{Material, MaterialDescription, Micromaps};
use crate::shading::Viewpoint;

impl Scene {
    /// Builds a scene, or fails with all errors that `loader` has collected and those that are found here.
    pub(crate) fn build(description: SceneDescription, loader: &mut Loader) -> Result<Self> {
        // The camera comes first, since materials can ask where it is.
        let bounds = description.bounds();
        let origin = description.origin;
        let camera = Camera::new(&description.camera.settings, description.render.size(), bounds, origin);
        let camera = camera.map_err(|error| error.at(&description.camera.place));
        let from_camera = loader.errors.keep(camera.as_ref().map(Camera::viewpoint).map_err(Clone::clone));
        let viewpoint = complete_viewpoint(from_camera.unwrap_or_default(), &description);

        // Compile the graphs. That ends the light work, so stop here if anything is wrong or too large.
        let SceneDescription { world, meshes, objects, lamps, .. } = description;
        let mut lighting = Lighting::compile(world, lamps, viewpoint, &mut loader.errors);
        let materials = compile_materials(description.materials, viewpoint, &mut loader.errors);
        objects::check_sizes(&meshes, &objects, &materials, &mut loader.errors);
        loader.note_shaders_textures();
        loader.errors.check()?;
        let camera = camera?;
        let materials: Vec<_> = materials.into_iter().flatten().collect();

        // Place the objects, and build their BVH. Ivy finds its way by rays, which need whole triangles.
        let mut builder = GeometryBuilder::build(meshes, &objects, origin, &materials)?;
        let mut micromaps = Micromaps::default();
        micromaps.extend(&builder.geometry, &materials);
        let may_trim = may_trim(&materials, &description.render);
        let has_ivy = objects.iter().any(|object| !object.ivies.is_empty());
        let mut bvh = match may_trim && !has_ivy {
            true => Bvh::trimmed(&builder.geometry, &|triangle| micromaps.trim(triangle)),
            false => Bvh::new(&builder.geometry),
        };

        // Grow the plants, and only then add them to the BVH, so that they do not sense each other.
        let first_plant = builder.geometry.objects.len() as u32;
        let ivies = grow_ivies(&mut builder, &bvh, &objects, origin, loader)?;
        micromaps.extend(&builder.geometry, &materials);
        bvh.extend(&builder.geometry, first_plant, &|leaf| if may_trim { micromaps.trim(leaf) } else { Some(WHOLE) });
        let GeometryBuilder { geometry, undisplaced, .. } = builder;

        // Displacement and densities have run some programs by now, which may have read textures or failed.
        loader.note_shaders_textures();
        materials.iter().try_for_each(Material::check)?;

        // Gather the lights.
        let lights = lighting.build(&geometry, &materials, camera.position, description.render.light_tree);
        if lights.is_dark() && materials.iter().all(|material| material.emission.is_none()) {
            let file = loader.files.first().map(|file| format!("{}: ", file.display())).unwrap_or_default();
            loader.warn(format!("{file}the scene has no light, so it is black; give it `[[lights]]` or a `[world]`"));
        }

        Ok(Self {
            source: description.source,
            origin,
            settings: description.render,
            camera,
            camera_settings: description.camera.settings,
            bounds,
            lighting,
            lights,
            bvh,
            is_trimmed: may_trim,
            densities: objects.iter().flat_map(densities).collect(),
            ivies,
            micromaps,
            geometry,
            materials,
            own_materials: description.own_materials,
            files: loader.files.clone(),
            undisplaced,
            digest: description.digest,
            warnings: std::mem::take(&mut loader.warnings),
        })
    }
}

/// Adds what nodes need to know of the rest of the scene to the camera's viewpoint.
fn complete_viewpoint(from_camera: Viewpoint, scene: &SceneDescription) -> Viewpoint {
    let meshes = || scene.meshes.iter().map(|description| &description.mesh);
    let has_generated = |mesh: &Mesh| mesh.attributes.iter().any(|attribute| attribute.name == AttributeId::GENERATED);
    Viewpoint {
        origin: scene.origin.as_vec3(),
        has_far_meshes: meshes().any(|mesh| mesh.origin != DVec3::ZERO),
        has_generated: meshes().any(has_generated),
        lacks_reflective_caustics: !scene.render.reflective_caustics,
        lacks_refractive_caustics: !scene.render.refractive_caustics,
        working_space: scene.render.working_space,
        has_mesh_without_uvs: meshes().any(Mesh::lacks_uvs),
        ..from_camera
    }
}

/// Compiles the materials side by side. One that fails is none, and leaves its error in `errors`.
fn compile_materials(
    descriptions: Vec<MaterialDescription>,
    viewpoint: Viewpoint,
    errors: &mut Errors,
) -> Vec<Option<Material>> {
    let compiled: Vec<_> = descriptions.into_par_iter().map(|each| Material::compile(each, viewpoint)).collect();
    compiled.into_iter().map(|material| errors.keep(material)).collect()
}

fn densities(object: &ObjectDescription) -> impl Iterator<Item = Density> {
    let links = object.ivies.iter().map(|ivy| ivy.density).chain(object.scatters.iter().map(|scatter| scatter.density));
    links.flatten().map(|link| Density { material: object.parts[0].model.materials[0] as usize, link })
}

/// Whether rays may skip the clear parts of cut-outs. They then count fewer transparent bounces, so nothing may depend
/// on that count. Nor may a cut-out change with the camera, which the preview moves.
fn may_trim(materials: &[Material], settings: &RenderSettings) -> bool {
    /// The least limit on transparent bounces that is taken to mean none.
    const UNLIMITED: u32 = 64;
    let forbids = |material: &Material| {
        let graph = &material.description.graph;
        graph.may_count_crossings() || (material.opacity.is_some() && graph.may_read_camera())
    };
    settings.transparent_bounces >= UNLIMITED && !materials.iter().any(forbids)
}

/// Grows every plant over the `objects`.
fn grow_ivies(
    builder: &mut GeometryBuilder,
    bvh: &Bvh,
    objects: &[ObjectDescription],
    origin: DVec3,
    loader: &mut Loader,
) -> Result<Vec<GrownIvy>> {
    let mut ivies = Vec::new();
    for (host, object) in (0..).zip(objects) {
        for description in &object.ivies {
            let ivy = builder.grow_ivy(description, host, bvh, origin)?;
            if ivy.plant.leaves.is_empty() {
                let place = &description.place;
                loader.warn(format!("{place}: the ivy has no leaves; see to its roots, length and density"));
            }
            ivies.push(ivy);
        }
    }
    Ok(ivies)
}
