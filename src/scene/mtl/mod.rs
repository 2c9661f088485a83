//! The materials of MTL files.

mod file;
mod library;
mod maps;
mod material;
mod search;

pub use library::Library;
pub use material::describe;
