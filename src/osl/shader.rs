//! A shader's file, read and checked.

use std::path::{Path, PathBuf};

use super::check::Checker;
use super::library::{SOURCE, Textures};
use super::macros::Macros;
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
        let module = front_end(SourceFile { path: path.into(), text: text.into() }, &mut sources);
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

    /// What the shader does that is allowed, and most likely a slip.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.module.warnings.iter().map(|warning| format!("{}: {}", self.sources.line(warning.span), warning.message))
    }

    /// The images that the shader's uses so far have asked for.
    pub fn texture_files(&self) -> Vec<PathBuf> {
        self.textures.files()
    }
}

/// The state of the compiler after the standard library.
struct Prelude {
    sources: Sources,
    macros: Macros,
    checker: Checker,
}

thread_local! {
    static PRELUDE: Outcome<Prelude> = Prelude::new();
}

impl Prelude {
    fn new() -> Outcome<Self> {
        let mut sources = Sources::default();
        let mut preprocessor = Preprocessor::new(&mut sources, Macros::default());
        preprocessor.add(SourceFile { path: "stdosl.h".into(), text: SOURCE.concat().into() }, 0)?;
        let checker = Checker::with_library(&parse(&preprocessor.output)?)?;
        Ok(Self { macros: preprocessor.macros, sources, checker })
    }
}

fn front_end(file: SourceFile, sources: &mut Sources) -> Outcome<Module> {
    PRELUDE.with(|prelude| {
        let prelude = prelude.as_ref().expect("the standard library compiles");
        sources.clone_from(&prelude.sources);
        let mut preprocessor = Preprocessor::new(sources, prelude.macros.clone());
        preprocessor.add(file, 0)?;
        let statements = parse(&preprocessor.output)?;
        prelude.checker.clone().into_module(&statements, Span { file: 1, at: 0 })
    })
}
