//! The materials of glTF files.

mod library;
mod material;
mod texture;

pub use library::Library;
