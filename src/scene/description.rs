//! A scene as plain data: all files read and all names resolved, but nothing compiled, subdivided or scattered.

use std::path::Path;

use glam::{DAffine3, DVec3};

use super::settings::{CameraSettings, IvySettings, RenderSettings, ScatterSettings, WorldSettings};
use crate::bsdf::HiddenFrom;
use crate::error::{Error, Result};
use crate::geometry::{Bounds, Format, Mesh, MeshAttribute, Pose, local_origin};
use crate::image::Transform;
use crate::light::Lamp;
use crate::material::MaterialDescription;
use crate::schema::{Link, ReadTable, Settings};

/// The kind of file that a scene comes from.
#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    SceneFile,
    /// A bare model, around which a scene is made up.
    Model,
}

impl Source {
    pub fn of(path: &Path) -> Self {
        if Format::of_file(path).is_some() { Self::Model } else { Self::SceneFile }
    }
}

pub struct SceneDescription {
    pub source: Source,
    /// The point that the renderer measures from, so that a scene in survey coordinates keeps its detail. The lamps are
    /// measured from it already.
    pub origin: DVec3,
    pub render: RenderSettings,
    pub camera: CameraDescription,
    pub world: WorldDescription,
    pub lamps: Vec<LampDescription>,
    pub materials: Vec<MaterialDescription>,
    /// How many of the materials, from the first, the scene file defines. The rest are from models, or defaults.
    pub own_materials: usize,
    pub meshes: Vec<MeshDescription>,
    pub objects: Vec<ObjectDescription>,
    /// The hash of the values that the scene was made from, for [`Scene::fingerprint`](super::Scene::fingerprint).
    pub digest: blake3::Hasher,
}

/// The camera's settings. In this file, `place` is always where an error about the item points to.
pub struct CameraDescription {
    pub settings: CameraSettings,
    pub place: String,
}

pub struct WorldDescription {
    pub settings: WorldSettings,
    /// The world's node graph, if it has a `surface`.
    pub graph: Option<MaterialDescription>,
    pub hidden_from: HiddenFrom,
}

pub struct LampDescription {
    pub lamp: Lamp,
    /// The lamp's node graph, if it has a `surface`.
    pub graph: Option<MaterialDescription>,
    pub is_portal: bool,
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
    pub hidden_from: HiddenFrom,
}

/// One mesh of an object, with all its instances.
pub struct PartDescription {
    pub model: Model,
    pub instances: Vec<Instance>,
}

#[derive(Clone, Copy)]
pub struct Instance {
    /// The transform from the mesh's own origin to the scene file's coordinates.
    pub transform: DAffine3,
    pub random: f32,
}

pub struct ObjectDescription {
    /// The object's meshes. One that bears ivy or a scatter has one part, with one instance.
    pub parts: Vec<PartDescription>,
    /// The named values that materials can read of the object.
    pub attributes: Vec<MeshAttribute>,
    pub scatters: Vec<ScatterDescription>,
    pub ivies: Vec<IvyDescription>,
    /// Whether a camera that frames the scene leaves the object out.
    pub is_backdrop: bool,
    pub place: String,
}

/// Copies of a model on an object.
pub struct ScatterDescription {
    pub model: Model,
    pub settings: ScatterSettings,
    /// The output that gives the density, in the first of the object's materials.
    pub density: Option<Link>,
    pub place: String,
}

pub struct IvyDescription {
    /// The plant's index among those of its object.
    pub index: usize,
    /// The plant's own keys, and then those of its kind.
    pub given: Settings,
    pub stem_material: u32,
    /// The material of each outline that the leaves have. There is at least one.
    pub leaf_materials: Vec<u32>,
    /// Whether the object's model says how large it really is.
    pub is_in_metres: bool,
    /// The output that gives the density, in the first of the object's materials.
    pub density: Option<Link>,
    pub place: String,
}

impl IvyDescription {
    pub fn settings(&self) -> IvySettings {
        IvySettings::read(&self.given)
    }
}

impl Instance {
    pub fn pose(&self, origin: DVec3) -> Pose {
        let transform = DAffine3::from_translation(-origin) * self.transform;
        Pose { transform: transform.as_affine3a(), random: self.random }
    }
}

/// The point to measure the scene from: zero, unless what the camera looks at is far from there.
pub fn choose_origin(camera: &CameraSettings, meshes: &[MeshDescription], objects: &[ObjectDescription]) -> DVec3 {
    let bounds = bounds(meshes, objects, DVec3::ZERO);
    let target = camera.look_at.unwrap_or(bounds.centre().into());
    local_origin(target, camera.position.map_or(bounds.size().length().into(), |position| position.distance(target)))
}

fn bounds(meshes: &[MeshDescription], objects: &[ObjectDescription], origin: DVec3) -> Bounds {
    let mut bounds = Bounds::default();
    for part in objects.iter().filter(|object| !object.is_backdrop).flat_map(|object| &object.parts) {
        let own = meshes[part.model.mesh as usize].mesh.rest_bounds;
        let placed = part.instances.iter().map(|instance| own.transformed(instance.pose(origin).transform));
        bounds = placed.fold(bounds, Bounds::with);
    }
    bounds
}

impl SceneDescription {
    /// The bounds of the objects, before displacement and without their scatters.
    pub fn bounds(&self) -> Bounds {
        bounds(&self.meshes, &self.objects, self.origin)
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
