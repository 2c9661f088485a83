//! What loading a scene has met so far.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::error::{Errors, Result};
use crate::image::Texture;
use crate::schema::ImageFile;

#[derive(Default)]
pub struct Loader {
    pub errors: Errors,
    pub warnings: Vec<String>,
    /// Each file that it has tried to read, the scene's own first. Checkpoints depend on their order.
    pub files: Vec<PathBuf>,
    textures: FxHashMap<PathBuf, Result<Arc<Texture>>>,
}

impl Loader {
    pub fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub fn note_file(&mut self, path: &Path) {
        if !self.files.iter().any(|known| known == path) {
            self.files.push(path.into());
        }
    }

    /// Each file is read once.
    pub fn image(&mut self, path: &Path) -> Result<ImageFile> {
        self.note_file(path);
        let texture = self.textures.entry(path.into()).or_insert_with(|| Texture::read(path).map(Arc::new)).clone()?;
        for warning in texture.warnings(path) {
            self.warn(warning);
        }
        Ok(ImageFile { path: path.into(), texture })
    }
}
