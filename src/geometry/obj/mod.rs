//! OBJ files, as exporters really write them.
//!
//! `tobj` parses and indexes the geometry, from a stream that [`filter`] has made safe for it. A clean file passes
//! once, nearly untouched. If that fails, a second pass [`respell`]s every line, or names the one that is wrong.

mod assemble;
mod colors;
mod filter;
mod read;
mod respell;
#[cfg(test)]
mod tests;
mod write;

pub use read::{parse, read};
pub use write::write;
