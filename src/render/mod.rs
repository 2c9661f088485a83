//! The path tracer. Read it from the top:
//!
//! - [`progress`] shares rounds of samples out among the threads.
//! - [`integrator`] is the loop over a [`wave`] of paths. Each of its stages is a file, named as in Cycles:
//!   [`camera`], [`intersect`], [`shade_light`], [`shade_background`], [`shade_transparent`], [`shade_surface`],
//!   [`intersect_shadow`] and [`shade_shadow`].
//! - [`film`] sums what the paths found, and stores it as checkpoints and parts.

mod bake;
mod bias;
mod camera;
mod clamp;
mod encounter;
mod features;
pub mod film;
mod filter;
mod integrator;
mod intersect;
mod intersect_shadow;
mod material_queues;
mod pick;
mod pilot;
mod progress;
mod queue;
mod ray_log;
mod roulette;
mod sampler;
mod shade_background;
mod shade_light;
mod shade_shadow;
mod shade_surface;
mod shade_transparent;
mod state;
mod survey;
mod wave;

pub use bake::{bake, sample};
pub use pick::{ground_below, pick};
pub use progress::{Monitor, Render};
pub use ray_log::{RayLog, log_rays};
pub use survey::{Mist, Surveyed, survey};
