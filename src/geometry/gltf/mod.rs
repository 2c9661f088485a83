//! glTF 2.0 files, as JSON or binary.
//!
//! `serde_json` parses them, and other crates undo Draco and meshopt. The `gltf` crate is not used: it trusts a file's
//! offsets, and lacks those two extensions, instancing, clear coat, sheen and anisotropy.
//!
//! [`asset`] has the JSON and its buffers, [`accessor`] reads arrays from those, [`primitive`] and [`deform`] make
//! meshes of the arrays, and [`hierarchy`] finds where they stand. The materials are read in `scene/gltf/`.

mod accessor;
mod asset;
mod compression;
mod deform;
mod hierarchy;
mod json;
mod primitive;

pub use asset::{Asset, Resource};
pub use hierarchy::read_parts;
pub use json::Json;
pub use primitive::uv_set_name;
