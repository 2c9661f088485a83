//! A compiler for the Open Shading Language, written from its specification (version 1.14).
//!
//! ```text
//! text ─ lexer ─> tokens ─ preprocessor ─> tokens ─ parser ─> syntax ─ check ─> tree ─ lower ─> steps on the tape
//! ```
//!
//! The first four phases run once for a file, and give a [`Shader`]. The last runs for each use of it: it executes the
//! tree on the tape's values, so functions are inlined, and all that is known before the render folds away. Most of
//! the standard [`library`] is itself written in OSL.

mod check;
mod format;
mod lexer;
mod library;
mod lower;
mod macros;
mod parser;
mod preprocessor;
mod run;
mod shader;
mod source;
mod syntax;
#[cfg(test)]
mod tests;
mod tree;
mod types;

pub use run::{Argument, run};
pub use shader::Shader;
pub use tree::ShaderParameter;
pub use types::{TripleKind, Type};
