//! The materials of MTL files.

mod file;
mod material;

pub use file::{MtlMaterial, read_all};
pub use material::describe;
