//! A shader's file, read and checked.

use std::path::{Path, PathBuf};

use super::check::check;
use super::library::{SOURCE, Textures};
use super::parser::parse;
use super::preprocessor::Preprocessor;
use super::source::{Outcome, SourceFile, Sources, Span};
use super::tree::{Module, ShaderParameter};
use crate::error::Result;

pub struct Shader {
    pub(super) module: Module,
    pub(super) sources: Sources,
    pub(super) textures: Textures,
}

impl Shader {
    /// Compiles the `text` of the file at `path`. `on_file` is told of each file that it needs, even if it fails.
    pub fn compile(path: &Path, text: String, mut on_file: impl FnMut(&Path)) -> Result<Self> {
        let mut sources = Sources::default();
        let module = front_end(SourceFile { path: path.into(), text }, &mut sources);
        sources.0.iter().skip(1).for_each(|file| on_file(&file.path));

        let module = module.map_err(|diagnostic| sources.error(*diagnostic))?;
        Ok(Self { module, sources, textures: Textures::beside(path) })
    }

    pub fn name(&self) -> &str {
        &self.module.name
    }

    pub fn parameters(&self) -> &[ShaderParameter] {
        &self.module.parameters
    }

    /// The images that the shader's uses so far have asked for.
    pub fn texture_files(&self) -> Vec<PathBuf> {
        self.textures.files()
    }
}

fn front_end(file: SourceFile, sources: &mut Sources) -> Outcome<Module> {
    let mut preprocessor = Preprocessor::new(sources);
    preprocessor.add(SourceFile { path: "stdosl.h".into(), text: SOURCE.concat() }, 0)?;
    preprocessor.add(file, 0)?;
    check(&parse(&preprocessor.output)?, Span { file: 1, at: 0 })
}
