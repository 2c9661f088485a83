//! The scene file, its errors, and its compiled form.
//!
//! [`document`] parses the text, [`reader`] checks its tables against the keys in [`tables`], and the other modules
//! each build their part. All errors are collected before any heavy work starts.

mod camera;
mod document;
pub mod export;
mod lighting;
mod materials;
mod mtl;
mod objects;
mod reader;
mod scatter;
pub mod tables;

use std::path::{Path, PathBuf};

pub use camera::Camera;
use document::Document;
pub use document::quote;
use reader::Reader;

use crate::error::{Error, Result};
use crate::geometry::{Geometry, bvh::Bvh};
use crate::light::{Emitters, Lights};
use crate::schema::Settings;
use crate::shading::Material;
use crate::{files, limits};

/// A scene that is ready to render.
pub struct Scene {
    /// The `[render]` table.
    pub(crate) settings: Settings,
    pub(crate) camera: Camera,
    pub(crate) geometry: Geometry,
    pub(crate) bvh: Bvh,
    pub(crate) materials: Vec<Material>,
    /// How many of them, from the first, the scene file defines.
    pub(crate) own_materials: usize,
    pub(crate) lights: Lights,
    /// The scene file and all that it uses.
    pub(crate) files: Vec<PathBuf>,
    world: Settings,
    /// Each displaced mesh, with the one that it was made from.
    displaced_from: Vec<(u32, u32)>,
    /// The document in a form that ignores its layout.
    digest: blake3::Hasher,
    warnings: Vec<String>,
}

impl Scene {
    /// Reads a scene file, or an OBJ file, which is then framed and lit.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with(path, &[] as &[&str])
    }

    /// Like [`Scene::load`], with values replaced as by `--set`, such as `"render.samples=16"`.
    pub fn load_with(path: impl AsRef<Path>, overrides: &[impl AsRef<str>]) -> Result<Self> {
        Self::load_noting(path.as_ref(), overrides, &mut Vec::new())
    }

    /// Adds each file that it tries to read to `tried`, even if it fails.
    pub(crate) fn load_noting(path: &Path, overrides: &[impl AsRef<str>], tried: &mut Vec<PathBuf>) -> Result<Self> {
        tried.push(path.into());
        let text = if files::extension(path) == "obj" { showroom(path) } else { files::read_text(path)? };
        Self::parse(text, path, overrides, tried)
    }

    pub(crate) fn parse(
        text: String,
        path: &Path,
        overrides: &[impl AsRef<str>],
        tried: &mut Vec<PathBuf>,
    ) -> Result<Self> {
        let mut document = Document::parse(text, path)?;
        document.check_version(tables::VERSION)?;
        overrides.iter().try_for_each(|assignment| document.set(assignment.as_ref()))?;
        Self::build(&document, &mut Reader::new(tried))
    }

    fn build(document: &Document, reader: &mut Reader) -> Result<Self> {
        let root = document.root();
        reader.settings(Some(root), &tables::ROOT, "the scene");
        if root.get("objects").or(root.get("world")).is_none() {
            reader.warn(format!("{}: it has neither objects nor a world, so it is black", document.path.display()));
        }
        let settings = reader.settings(root.get("render"), &tables::RENDER, "`[render]`");
        let size = glam::uvec2(settings.whole("width"), settings.whole("height"));
        reader
            .errors
            .keep(check_image_size(size).map_err(|error| error.at(root.get("render").unwrap_or(root).place())));
        let lens = reader.settings(root.get("camera"), &tables::CAMERA, "`[camera]`");
        let world = lighting::read_world(root.get("world"), reader);
        let mut lamps = lighting::read_lamps(root, reader);
        let mut library = materials::Library::read(root, reader);
        let own_materials = library.recipes.len();
        let cast = objects::Cast::read(root, &mut library, reader);
        let camera = Camera::new(&lens, size, || cast.bounds());
        let camera = reader.errors.keep(camera.map_err(|error| error.at(root.get("camera").unwrap_or(root).place())));
        let viewpoint = camera.as_ref().map(Camera::viewpoint).unwrap_or_default();
        let materials = library.compile(viewpoint, &mut reader.errors);
        cast.check_size(&materials, &mut reader.errors);
        reader.errors.check()?;

        let materials: Vec<_> = materials.into_iter().flatten().collect();
        let (geometry, displaced_from) = cast.place(&materials)?;
        let glowing =
            Emitters::objects(&geometry, &materials).map(|object| geometry.mesh(object).triangles.len() as u64);
        if glowing.sum::<u64>() > limits::TRIANGLES {
            return Err(
                Error::new(format!("more than the limit of {} triangles glow", limits::TRIANGLES)).at(root.place())
            );
        }
        let sky = lighting::build_world(&world, &mut lamps);
        Ok(Self {
            lights: Lights::new(sky, &lamps, Emitters::new(&geometry, &materials)),
            bvh: Bvh::new(&geometry),
            camera: camera.ok_or_else(|| Error::new("the scene has no camera"))?,
            files: reader.files.clone(),
            digest: document.digest(),
            warnings: std::mem::take(&mut reader.warnings),
            settings,
            geometry,
            materials,
            own_materials,
            world,
            displaced_from,
        })
    }

    /// What was skipped or repaired on loading, and what renders so far have had to clamp.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.iter().cloned().chain(self.materials.iter().flat_map(Material::warnings)).collect()
    }

    /// A hash of all that decides a sample's value, the contents of the files included. It leaves out the number of
    /// samples, how the result is shown, and the scene file's layout and comments.
    pub(crate) fn fingerprint(&self) -> Result<String> {
        let mut digest = self.digest.clone();
        for file in self
            .files
            .iter()
            .filter(|file| file.is_file() && (*file != &self.files[0] || files::extension(file) == "obj"))
        {
            digest.update(blake3::hash(&files::read(file)?).as_bytes());
        }
        Ok(digest.finalize().to_hex().to_string())
    }
}

pub fn check_image_size(size: glam::UVec2) -> Result<()> {
    if size.as_u64vec2().element_product() > limits::IMAGE_PIXELS {
        return Err(Error::new(format!(
            "the image is {} × {}, and the limit is {} pixels",
            size.x,
            size.y,
            limits::IMAGE_PIXELS
        )));
    }
    Ok(())
}

/// A scene around a bare model. Without a camera it frames itself.
fn showroom(model: &Path) -> String {
    let name = quote(&model.file_name().unwrap_or_default().to_string_lossy());
    format!("objects = [{{ mesh = {name} }}]\nworld = {{ sky = \"daylight\", sun_azimuth = -110, haze = 4 }}")
}
