//! A small, fast path tracer for procedural leaves, veins, fibres, cobbles and knots.
//!
//! ```no_run
//! let scene = ivyray::Scene::load_with("scenes/ivy.toml", &["render.samples=16"])?;
//! scene.render()?.save("ivy.png")?;
//! # Ok::<(), ivyray::Error>(())
//! ```
//!
//! The [`patterns`] need no scene.

// Each module uses only those above it.
mod error;
mod files;
mod limits;
mod simd;
mod stats;

mod color;
mod noise;

pub mod patterns;

mod vm;

mod image;
mod sampling;

mod bsdf;
mod geometry;
mod schema;

mod shading;

mod nodes;

mod material;

mod light;

mod scene;

mod render;

#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod internals;

pub use crate::image::Image;
pub use error::Error;
pub use glam;
pub use scene::Scene;
