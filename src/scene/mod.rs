//! From files to a scene that is ready to render.
//!
//! ```text
//! a scene file ── toml ──┐
//! a bare model ── model ─┼─> SceneDescription ── build ──> Scene
//! MTL files ───── mtl ───┤
//! glTF materials ─ gltf ─┘
//! ```
//!
//! The description is plain typed data. The [`Loader`] goes along the whole way and collects all errors, so that one
//! run reports them all before any heavy work starts.

mod build;
mod camera;
mod compiled;
mod description;
pub mod export;
mod gltf;
mod instances;
mod ivy;
mod lighting;
mod load;
mod loader;
mod model;
mod mtl;
mod objects;
mod reframe;
mod retouch;
mod scatter;
pub mod settings;
mod stage;
mod toml;
mod world;

pub use compiled::Scene;
pub use description::{SceneDescription, Source};
pub use ivy::GrownIvy;
pub use load::DEFAULT_IVY;
pub use loader::Loader;
pub use model::Staged;
pub use retouch::NodeInput;
pub use toml::{Document, Entry, LEAF_RAMP};
