//! Reads a scene file into a description.
//!
//! [`document`] parses the text, [`tables`] checks each table against its keys, and [`describe`] walks the whole.

mod describe;
mod digest;
mod document;
mod kinds;
mod lights;
mod materials;
mod models;
mod objects;
mod overrides;
mod print;
mod rewrite;
mod tables;
mod values;

pub use describe::describe;
pub use document::{Document, Entry, Value};
pub use kinds::LEAF_RAMP;
pub use materials::GREY;
