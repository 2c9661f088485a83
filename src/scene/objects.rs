//! Puts the objects in place: subdivided, displaced and scattered.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::description::{MeshDescription, Model, ObjectDescription, PartDescription};
use super::scatter::scatter;
use crate::error::{Error, Errors, Result};
use crate::geometry::{Geometry, Object, Pose};
use crate::limits;
use crate::material::{Material, displace};

pub struct GeometryBuilder<'a> {
    pub geometry: Geometry,
    /// For each displaced mesh, the one that it was made from.
    pub undisplaced: FxHashMap<u32, u32>,
    pub materials: &'a [Material],
    /// For each description, the index of its first object.
    pub firsts: Vec<u32>,
    /// How many objects, from the first, the descriptions place themselves. Scattered copies and plants follow them.
    pub described: u32,
    /// The emissive triangles so far, with each copy counted.
    emissive_triangles: u64,
}

impl<'a> GeometryBuilder<'a> {
    pub fn build(
        meshes: Vec<MeshDescription>,
        objects: &[ObjectDescription],
        origin: DVec3,
        materials: &'a [Material],
    ) -> Result<Self> {
        let mut builder = Self {
            geometry: Geometry::default(),
            undisplaced: FxHashMap::default(),
            materials,
            firsts: Vec::new(),
            described: 0,
            emissive_triangles: 0,
        };
        for MeshDescription { mut mesh, subdivide, .. } in meshes {
            mesh.subdivide(subdivide);
            builder.geometry.meshes.push(mesh);
        }

        // Place each instance of each part. Instances share their mesh, so as in Cycles the first one displaces it.
        for (owner, object) in (0..).zip(objects) {
            builder.firsts.push(builder.geometry.objects.len() as u32);
            if !object.attributes.is_empty() {
                builder.geometry.attributes.insert(owner, object.attributes.clone());
            }
            for PartDescription { model, instances } in &object.parts {
                let Some(first) = instances.first() else { continue };
                let defined = builder.define(model, first.pose(origin), Some(owner));
                builder.count_emissive(model, instances.len() as u64, &object.place)?;
                instances.iter().for_each(|instance| builder.geometry.place(defined, instance.pose(origin)));
            }
        }
        builder.described = builder.geometry.objects.len() as u32;

        let scatters = (0..).zip(objects).flat_map(|(ground, object)| object.scatters.iter().map(move |s| (ground, s)));
        for (stream, (ground, description)) in (0..).zip(scatters) {
            // The copies share one mesh, so it is displaced once, where it stands in its file.
            let copy = builder.define(&description.model, Pose::default(), None);
            let poses = scatter(description, stream, builder.firsts[ground], &builder.geometry, materials)?;
            builder.count_emissive(&description.model, poses.len() as u64, &description.place)?;
            poses.into_iter().for_each(|pose| builder.geometry.place(copy, pose));
        }
        Ok(builder)
    }

    pub fn add(&mut self, model: &Model, pose: Pose, place: &str) -> Result<()> {
        let defined = self.define(model, pose, None);
        self.geometry.place(defined, pose);
        self.count_emissive(model, 1, place)
    }

    /// Defines an object for a model. One whose materials displace it gets a mesh of its own.
    fn define(&mut self, model: &Model, pose: Pose, owner: Option<u32>) -> Object {
        let materials: Vec<_> = model.materials.iter().map(|&material| &self.materials[material as usize]).collect();
        let mut mesh = model.mesh;
        if materials.iter().any(|material| material.displacement.is_some()) {
            let attributes = owner.and_then(|owner| self.geometry.attributes.get(&owner)).cloned().unwrap_or_default();
            let meshes = &mut self.geometry.meshes;
            meshes.push(displace(meshes[model.mesh as usize].clone(), &materials, pose, &attributes));
            mesh = meshes.len() as u32 - 1;
            self.undisplaced.insert(mesh, model.mesh);
        }
        let mut object = self.geometry.define(mesh, &model.materials);
        object.hidden_from = model.hidden_from;
        object.owner = owner;
        object
    }

    /// Counts a model's emissive triangles against the limit. Every copy of one is a light of its own.
    fn count_emissive(&mut self, model: &Model, copies: u64, place: &str) -> Result<()> {
        if model.materials.iter().any(|&material| self.materials[material as usize].emission.is_some()) {
            self.emissive_triangles += copies * self.geometry.meshes[model.mesh as usize].triangles.len() as u64;
            check_total([(self.emissive_triangles, place)], "triangles that glow", limits::TRIANGLES)?;
        }
        Ok(())
    }
}

/// Counts the triangles and copies before any is made. A material that has errors is none.
pub fn check_sizes(
    meshes: &[MeshDescription],
    objects: &[ObjectDescription],
    materials: &[Option<Material>],
    errors: &mut Errors,
) {
    let scatters = || objects.iter().flat_map(|object| &object.scatters);

    // Each mesh counts once, and once more for each model that displaces it.
    let displaces = |&index: &u32| materials[index as usize].as_ref().is_some_and(|found| found.displacement.is_some());
    let parts = || objects.iter().flat_map(|object| object.parts.iter().map(|part| (part, object.place.as_str())));
    let models = parts().map(|(part, _)| &part.model).chain(scatters().map(|scatter| &scatter.model));
    let displaced = models.filter(|model| model.materials.iter().any(displaces));
    let triangles = (meshes.iter())
        .chain(displaced.map(|model| &meshes[model.mesh as usize]))
        .map(|each| (each.mesh.triangles.len() as u64 * 4_u64.pow(each.subdivide), each.place.as_str()));
    errors
        .keep(check_total(triangles, "triangles", limits::TRIANGLES).map_err(|error| error.help("lower `subdivide`")));

    let copies = scatters().map(|scatter| (scatter.settings.count.into(), scatter.place.as_str()));
    let copies = parts().map(|(part, place)| (part.instances.len().saturating_sub(1) as u64, place)).chain(copies);
    errors.keep(check_total(copies, "copies", limits::COPIES.into()));
}

/// Refuses the first of `counts` that takes their sum past `most`, or past the memory, at its place.
fn check_total<'a>(counts: impl IntoIterator<Item = (u64, &'a str)>, things: &str, most: u64) -> Result<()> {
    // About how many bytes a triangle or a copy takes while the trees are being built.
    const BYTES_EACH: u64 = 250;
    let mut total = 0;
    for (count, place) in counts {
        total += count;
        let cause = match total > most {
            true => format!("the limit is {most}"),
            false if limits::memory_for(total * BYTES_EACH) => continue,
            false => "they would pass the limit of the memory".into(),
        };
        return Err(Error::new(format!("this brings the scene to {total} {things}, and {cause}")).at(place));
    }
    Ok(())
}
