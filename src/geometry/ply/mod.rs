//! PLY files, as text or binary. `serde_ply` parses them, and their properties are named as for Blender's importer.

mod columns;
mod read;

pub use read::parse;
