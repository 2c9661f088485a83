//! The materials that a glTF file has, and the images that they share.

use std::path::PathBuf;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::material;
use super::texture::{self, Images};
use crate::error::{Error, Result};
use crate::geometry::gltf::{Asset, Json, Resource};
use crate::material::MaterialDescription;
use crate::scene::loader::Loader;
use crate::schema::ImageFile;

pub struct Library<'a> {
    asset: &'a Asset,
    materials: FxHashMap<String, Json<'a>>,
    /// Each image that a texture shows, by its index, or why it cannot be read.
    images: FxHashMap<usize, Result<ImageFile>>,
    /// The images that any material reads as data.
    data_images: FxHashSet<usize>,
}

impl<'a> Library<'a> {
    /// Finds the materials, and reads their images side by side.
    pub fn read(asset: &'a Asset, loader: &mut Loader) -> Result<Self> {
        let root = asset.root();
        let in_file = |error: Error| Error::file("read", &asset.path, error.message());
        let names = asset.material_names().map_err(in_file)?;
        let materials: FxHashMap<_, _> = names.into_iter().zip(root.list("materials").map_err(in_file)?).collect();

        let textures = root.list("textures").map_err(in_file)?;
        let sources = textures.into_iter().filter_map(texture::source);
        let sources: FxHashMap<_, _> = sources.filter_map(|source| Some((source.as_whole().ok()?, source))).collect();
        let mut resources: Vec<_> = sources
            .into_iter()
            .map(|(index, source)| (index, source.target("images").and_then(|image| asset.image(image))))
            .collect();
        resources.sort_by_key(|&(index, _)| index);

        // The loader reads files, since other models may share them.
        let mut images = FxHashMap::default();
        let mut files = Vec::new();
        let mut embedded = Vec::new();
        for (index, resource) in resources {
            match resource {
                Ok(Resource::File(path)) => files.push((index, path)),
                Ok(Resource::Embedded(bytes)) => embedded.push((index, bytes)),
                Err(error) => drop(images.insert(index, Err(error))),
            }
        }
        loader.read_images_ahead(files.iter().map(|(_, path)| path.clone()).collect());
        images.extend(files.iter().map(|(index, path)| (*index, loader.image(path))));
        let decode = |(index, bytes): (usize, Vec<u8>)| {
            (index, ImageFile::embedded(bytes, PathBuf::from(format!("{}#/images/{index}", asset.path.display()))))
        };
        images.extend(embedded.into_par_iter().map(decode).collect::<Vec<_>>());
        let data_images = materials.values().flat_map(|&material| material::data_images(material)).collect();
        Ok(Self { asset, materials, images, data_images })
    }

    /// Describes the material with this `name`, which is empty for faces without one. `is_painted` says whether the
    /// mesh has vertex colours.
    pub fn describe(&self, name: &str, is_painted: bool, loader: &mut Loader) -> Result<MaterialDescription> {
        let path = &self.asset.path;
        let image = |source: Json| {
            let found = self.images.get(&source.as_whole().ok()?)?;
            let warn = |error: &Error| format!("{}: skipped a texture: {}", path.display(), error.message());
            let warnings = found.as_ref().map(|image| image.texture.warnings(&image.path).collect());
            warnings.unwrap_or_else(|error| vec![warn(error)]).into_iter().for_each(|warning| loader.warn(warning));
            found.clone().ok()
        };
        let images = Images { read: &mut { image }, data: &self.data_images };
        let described = material::describe(name, self.materials.get(name).copied(), is_painted, images);
        described.map_err(|error| Error::file("read", path, error.message()))
    }
}
