//! Reads each model that a scene uses once, and gives its meshes their materials.

use std::path::{Path, PathBuf};

use glam::DAffine3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::materials::Materials;
use crate::error::Result;
use crate::geometry::{FileMaterials, Format, Mesh, ModelFile, Part, join, shapes};
use crate::scene::description::MeshDescription;
use crate::scene::loader::Loader;
use crate::scene::settings::{Shape, UpAxis};
use crate::scene::{gltf, mtl};

/// All that decides which meshes a table gets.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct ModelKey {
    pub source: ModelSource,
    pub subdivide: u32,
    /// Whether the model has to be one mesh: to bear ivy or a scatter, or to be scattered.
    pub is_joined: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum ModelSource {
    File(PathBuf, Option<UpAxis>),
    Shape(Shape),
}

/// One of the scene's meshes, and the transform of each of its instances within its model.
#[derive(Clone)]
pub struct LoadedPart {
    pub mesh: u32,
    pub instances: Vec<DAffine3>,
}

pub struct LoadedModel {
    pub parts: Vec<LoadedPart>,
    path: PathBuf,
    format: Format,
    file_materials: FileMaterials,
    /// For each part the material of each slot, once an object has needed them.
    slot_materials: Option<Vec<Vec<u32>>>,
}

#[derive(Default)]
pub struct Models {
    pub meshes: Vec<MeshDescription>,
    pub all: Vec<LoadedModel>,
    /// The index of each model, or why it cannot be read.
    known: FxHashMap<ModelKey, Result<usize>>,
    /// The files that have been read ahead, and that no table has asked for yet.
    waiting: FxHashMap<PathBuf, Result<ModelFile>>,
}

impl Models {
    /// Reads the files at `paths` side by side, for the tables that are going to ask for them.
    pub fn reading_ahead(mut paths: Vec<PathBuf>) -> Self {
        paths.sort_unstable();
        paths.dedup();
        let read: Vec<_> = paths.par_iter().map(|path| ModelFile::read(path)).collect();
        Self { waiting: paths.into_iter().zip(read).collect(), ..Self::default() }
    }

    /// The index of a model. `place` is where an error about its size points to.
    pub fn find(&mut self, key: ModelKey, place: impl Fn() -> String, loader: &mut Loader) -> Result<usize> {
        if let Some(known) = self.known.get(&key) {
            return known.clone();
        }
        let loaded = self.load(&key, &place(), loader);
        if let Ok(index) = loaded
            && let [LoadedPart { instances, .. }] = &self.all[index].parts[..]
            && instances[..] == [DAffine3::IDENTITY]
        {
            // A model of one mesh is the same whether it is joined or not.
            self.known.entry(ModelKey { is_joined: !key.is_joined, ..key.clone() }).or_insert(Ok(index));
        }
        self.known.insert(key, loaded.clone());
        loaded
    }

    fn load(&mut self, key: &ModelKey, place: &str, loader: &mut Loader) -> Result<usize> {
        let of_shape = |mesh: Mesh| {
            let file = ModelFile {
                format: Format::Obj,
                parts: vec![mesh.into()],
                materials: FileMaterials::None,
                warning: None,
            };
            (file, PathBuf::new())
        };
        let (mut file, path) = match &key.source {
            ModelSource::Shape(Shape::Plane) => of_shape(shapes::plane()),
            ModelSource::Shape(Shape::Sphere) => of_shape(shapes::sphere()),
            ModelSource::Shape(Shape::Cube) => of_shape(shapes::cube()),
            ModelSource::File(path, up) => (self.read_file(path, *up, loader)?, path.clone()),
        };
        if key.is_joined {
            file.parts = vec![join(file.parts).map_err(|error| error.within(&format!("`{}`", path.display())))?.into()];
        }

        let mut parts = Vec::new();
        for Part { mesh, instances } in file.parts {
            parts.push(LoadedPart { mesh: self.meshes.len() as u32, instances });
            self.meshes.push(MeshDescription { mesh, subdivide: key.subdivide, place: place.into() });
        }
        self.all.push(LoadedModel {
            parts,
            path,
            format: file.format,
            file_materials: file.materials,
            slot_materials: None,
        });
        Ok(self.all.len() - 1)
    }

    /// Whether a mesh is from a format that says how large things are.
    pub fn is_in_metres(&self, mesh: u32) -> bool {
        self.all.iter().any(|model| model.format == Format::Gltf && model.parts.iter().any(|part| part.mesh == mesh))
    }

    /// A model file with Z up.
    fn read_file(&mut self, path: &Path, up: Option<UpAxis>, loader: &mut Loader) -> Result<ModelFile> {
        loader.note_file(path);
        let mut file = self.waiting.remove(path).unwrap_or_else(|| ModelFile::read(path))?;
        if let FileMaterials::Gltf(asset) = &file.materials {
            asset.buffer_files.iter().for_each(|buffer| loader.note_file(buffer));
        }
        file.warning.take().into_iter().for_each(|warning| loader.warn(warning));
        if up.map_or(file.is_y_up(), |up| up == UpAxis::Y) {
            file.stand_up();
        }
        Ok(file)
    }

    /// For each part of a model, the material of each slot: the scene's of that name, else the file's, else a default.
    pub fn slot_materials(&mut self, model: usize, materials: &mut Materials, loader: &mut Loader) -> Vec<Vec<u32>> {
        let LoadedModel { parts, path, format, file_materials, slot_materials } = &mut self.all[model];

        // The file's own materials are read only if they are needed.
        let mut mtl_library = None;
        let mut gltf_library = None;
        let mut choose = |mesh: &Mesh, name: &str| {
            if let Some(own) = materials.get(name) {
                return own;
            }
            let is_painted = if *format == Format::Obj { mesh.is_painted() } else { !mesh.colors.is_empty() };
            match &*file_materials {
                FileMaterials::Mtl(lines) => {
                    let library = mtl_library.get_or_insert_with(|| mtl::Library::read(path, lines, loader));
                    let Some(found) = library.find(name, mesh.slots.len() == 1, loader) else {
                        return materials.stand_in(is_painted);
                    };
                    let name = if name.is_empty() { &found.name } else { name };
                    let describe = |loader: &mut Loader| mtl::describe(name, found, is_painted, loader);
                    materials.import(&found.file, name, is_painted, describe, loader)
                }
                FileMaterials::Gltf(asset) if is_painted || mesh.slots != [""] => {
                    let library = gltf_library.get_or_insert_with(|| gltf::Library::read(asset, loader));
                    let describe = |loader: &mut Loader| {
                        library.as_ref().map_err(Clone::clone)?.describe(name, is_painted, loader)
                    };
                    materials.import(path, name, is_painted, describe, loader)
                }
                FileMaterials::Gltf(_) | FileMaterials::None => materials.stand_in(is_painted),
            }
        };
        let mut of_part = |part: &LoadedPart| {
            let mesh = &self.meshes[part.mesh as usize].mesh;
            mesh.slots.iter().map(|name| choose(mesh, name)).collect()
        };
        slot_materials.get_or_insert_with(|| parts.iter().map(&mut of_part).collect()).clone()
    }
}
