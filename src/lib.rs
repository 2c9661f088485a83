//! A small, fast path tracer for procedural leaves, veins, fibres, cobbles and knots.
//!
//! ```no_run
//! let scene = ivyray::Scene::load_with("scenes/ivy.toml", &["render.samples=16"])?;
//! scene.render()?.save("ivy.png")?;
//! # Ok::<(), ivyray::Error>(())
//! ```
//!
//! The [`patterns`] need no scene.

// Each module uses only those above it. docs/architecture.md says what each is for.
mod error;

mod files;
mod limits;
mod simd;
mod stats;

mod color;
mod noise;
mod sampling;

pub mod patterns;

mod bsdf;
mod geometry;
mod image;
mod vm;

mod ivy;

mod schema;

mod shading;

mod osl;

mod nodes;

mod material;

mod light;

mod scene;

mod render;

mod asset;

#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod internals;

pub use glam;

pub use crate::error::Error;
pub use crate::image::Image;
pub use crate::scene::Scene;
