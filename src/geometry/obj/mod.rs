//! OBJ files, as exporters really write them.
//!
//! `tobj` parses and indexes the geometry, from a stream that [`filter`] has made safe for it. A plain line passes
//! untouched. Any other is [`respell`]ed, or named if it is wrong.

mod colors;
mod filter;
mod order;
mod read;
mod respell;
#[cfg(test)]
mod tests;
mod write;

pub use read::parse;
pub use write::write;
