//! A scene as plain data: all files read and all names resolved, but nothing compiled, subdivided or scattered.

use super::settings::{CameraSettings, RenderSettings, ScatterSettings, WorldSettings};
use crate::error::{Error, Result};
use crate::geometry::{Bounds, Mesh, Pose};
use crate::image::Transform;
use crate::light::Lamp;
use crate::material::MaterialDescription;
use crate::schema::Link;

pub struct SceneDescription {
    pub render: RenderSettings,
    pub camera: CameraDescription,
    pub world: WorldSettings,
    pub lamps: Vec<Lamp>,
    pub materials: Vec<MaterialDescription>,
    /// How many of them, from the first, the scene file defines. The rest are from MTL files, or defaults.
    pub own_materials: usize,
    pub meshes: Vec<MeshDescription>,
    pub objects: Vec<ObjectDescription>,
    /// Of the values that it was made from, for [`Scene::fingerprint`](super::Scene::fingerprint).
    pub digest: blake3::Hasher,
}

/// Here and below, `place` is where an error about it points to.
pub struct CameraDescription {
    pub settings: CameraSettings,
    pub place: String,
}

pub struct MeshDescription {
    pub mesh: Mesh,
    pub subdivide: u32,
    pub place: String,
}

/// One of the meshes, with one of the materials for each of its slots.
#[derive(Clone)]
pub struct Model {
    pub mesh: u32,
    pub materials: Vec<u32>,
}

pub struct ObjectDescription {
    pub model: Model,
    pub pose: Pose,
    pub scatters: Vec<ScatterDescription>,
    pub place: String,
}

/// Copies of a model on an object.
pub struct ScatterDescription {
    pub model: Model,
    pub settings: ScatterSettings,
    /// An output in the first of the object's materials.
    pub density: Option<Link>,
    pub place: String,
}

impl SceneDescription {
    /// Of the objects, before displacement and without their scatters.
    pub fn bounds(&self) -> Bounds {
        let bounds = |object: &ObjectDescription| {
            self.meshes[object.model.mesh as usize].mesh.rest_bounds.transformed(object.pose.transform)
        };
        self.objects.iter().map(bounds).fold(Bounds::default(), Bounds::with)
    }

    /// The index of the material with this name.
    pub fn find_material(&self, name: &str) -> Result<usize> {
        let found = self.materials.iter().position(|material| material.name == name);
        found.ok_or_else(|| Error::new(format!("there is no material `{name}`")))
    }

    /// Makes a material show just one of its nodes' outputs, with no exposure or curve in the way.
    pub fn show_only(&mut self, material: &str, output: &str) -> Result<()> {
        let index = self.find_material(material)?;
        let material = &mut self.materials[index];
        material.surface = Some(material.graph.find(output)?);
        self.render.view = Transform::Srgb;
        self.render.exposure = 0.0;
        Ok(())
    }
}
