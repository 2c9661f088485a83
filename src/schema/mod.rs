//! The keys of a scene file's tables and nodes.
//!
//! A table is declared once, with [`keys!`], as a struct whose fields are its keys. The reader, its errors,
//! `ivyray nodes`, the reference page and the JSON Schema all come from that declaration.

mod field;
mod key;
mod setting;
mod settings;
mod table;

pub(crate) use field::choice;
pub use field::{Choice, Field, ReadField};
pub use key::{Key, KeyKind, Rgb, same_name};
pub use setting::{ImageFile, Link, RampStop, Setting};
pub use settings::Settings;
pub(crate) use table::keys;
pub use table::{ReadTable, Table};
