//! The loader, which collects the errors, warnings and files of a scene while it is read.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Errors, Result};
use crate::files;
use crate::image::Texture;
use crate::osl::Shader;
use crate::schema::ImageFile;

#[derive(Default)]
pub struct Loader {
    pub errors: Errors,
    pub warnings: Vec<String>,
    /// Each file that the loader has tried to read, the scene's own first. Checkpoints depend on their order.
    pub files: Vec<PathBuf>,
    known_files: FxHashSet<PathBuf>,
    textures: FxHashMap<PathBuf, Result<Arc<Texture>>>,
    shaders: Vec<(PathBuf, Result<Arc<Shader>>)>,
}

impl Loader {
    pub fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub fn note_file(&mut self, path: &Path) {
        if self.known_files.insert(path.into()) {
            self.files.push(path.into());
        }
    }

    /// The shader in the file at `path`. Each file is compiled once.
    pub fn shader(&mut self, path: &Path) -> Result<Arc<Shader>> {
        if let Some((_, known)) = self.shaders.iter().find(|(known, _)| known == path) {
            return known.clone();
        }
        self.note_file(path);
        let compiled = files::read_text(path)
            .and_then(|text| Shader::compile(path, text, |file| self.note_file(file)))
            .map(Arc::new);
        compiled.iter().flat_map(|shader| shader.warnings()).for_each(|warning| self.warn(warning));
        self.shaders.push((path.into(), compiled.clone()));
        compiled
    }

    /// Notes the images of the shaders, which are known only once their materials have been compiled.
    pub fn note_shaders_textures(&mut self) {
        let files: Vec<_> =
            self.shaders.iter().flat_map(|(_, shader)| shader).flat_map(|shader| shader.texture_files()).collect();
        files.iter().for_each(|file| self.note_file(file));
    }

    /// Reads the images at `paths` side by side, for the nodes that are going to ask for them.
    pub fn read_images_ahead(&mut self, mut paths: Vec<PathBuf>) {
        paths.retain(|path| !self.textures.contains_key(path));
        paths.sort_unstable();
        paths.dedup();
        let read: Vec<_> = paths.par_iter().map(|path| Texture::read(path).map(Arc::new)).collect();
        self.textures.extend(paths.into_iter().zip(read));
    }

    /// The image in the file at `path`. Each file is read once.
    pub fn image(&mut self, path: &Path) -> Result<ImageFile> {
        self.note_file(path);
        let texture = self.textures.entry(path.into()).or_insert_with(|| Texture::read(path).map(Arc::new)).clone()?;
        for warning in texture.warnings(path) {
            self.warn(warning);
        }
        Ok(ImageFile { path: path.into(), texture, embedded: None })
    }
}
