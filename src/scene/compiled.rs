//! A scene that is ready to render.

use std::path::PathBuf;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::camera::Camera;
use super::description::Source;
use super::ivy::GrownIvy;
use super::lighting::Lighting;
use super::settings::{CameraSettings, RenderSettings};
use crate::error::Result;
use crate::files;
use crate::geometry::bvh::Bvh;
use crate::geometry::{Bounds, Geometry, SurfacePoint};
use crate::light::Lights;
use crate::material::{Material, Micromaps};
use crate::schema::Link;

/// A node's output that says where a plant grows or copies stand.
pub struct Density {
    pub material: usize,
    pub link: Link,
}

/// A scene that is ready to render.
pub struct Scene {
    pub(crate) source: Source,
    pub(crate) settings: RenderSettings,
    pub(crate) camera: Camera,
    pub(crate) camera_settings: CameraSettings,
    /// The bounds that the camera frames, unless its settings say otherwise.
    pub(super) bounds: Bounds,
    pub(crate) geometry: Geometry,
    pub(crate) bvh: Bvh,
    /// Whether the tree's boxes may leave out the clear parts of cut-outs.
    pub(super) is_trimmed: bool,
    pub(crate) materials: Vec<Material>,
    /// How many of the materials, from the first, the scene file defines.
    pub(crate) own_materials: usize,
    pub(crate) ivies: Vec<GrownIvy>,
    pub(super) densities: Vec<Density>,
    pub(crate) micromaps: Micromaps,
    pub(crate) lights: Lights,
    /// The scene file and all that it uses.
    pub(crate) files: Vec<PathBuf>,
    /// The point that all positions are measured from, in the scene file's coordinates.
    pub(crate) origin: DVec3,
    pub(crate) lighting: Lighting,
    /// For each displaced mesh, the one that it was made from.
    pub(super) undisplaced: FxHashMap<u32, u32>,
    pub(super) digest: blake3::Hasher,
    pub(super) warnings: Vec<String>,
}

impl Scene {
    /// The warnings so far: what was skipped or repaired on loading, and what renders have had to clamp.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.iter().cloned().chain(self.all_materials().flat_map(Material::warnings)).collect()
    }

    /// The material at a point of an object.
    #[inline]
    pub(crate) fn material_at(&self, point: SurfacePoint) -> &Material {
        &self.materials[self.geometry.material(point.primitive) as usize]
    }

    /// The leaves of all plants.
    pub(crate) fn leaves(&self) -> usize {
        self.ivies.iter().map(|ivy| ivy.plant.leaves.len()).sum()
    }

    /// The objects' materials, and the world's.
    fn all_materials(&self) -> impl Iterator<Item = &Material> {
        self.materials.iter().chain(self.lights.world.material())
    }

    /// Fails once a material has run into an error while rendering.
    pub(crate) fn check(&self) -> Result<()> {
        self.all_materials().try_for_each(Material::check)
    }

    /// Whether [`Scene::check`] would fail. It is quick enough to ask often.
    pub(crate) fn has_failed(&self) -> bool {
        self.all_materials().filter(|material| material.has_script).any(|material| material.check().is_err())
    }

    /// A hash of all that decides a sample's value, the contents of the files included. It leaves out the number of
    /// samples, how the result is shown, and the scene file's layout and comments.
    pub(crate) fn fingerprint(&self) -> Result<String> {
        let mut digest = self.digest.clone();
        // A scene file is in the digest already, by its values.
        let is_scene_file = |file: &PathBuf| Some(file) == self.files.first() && self.source == Source::SceneFile;
        for file in self.files.iter().filter(|file| file.is_file() && !is_scene_file(file)) {
            digest.update(blake3::hash(&files::read(file)?).as_bytes());
        }
        Ok(digest.finalize().to_hex().to_string())
    }
}
