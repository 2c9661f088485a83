//! The tools of Monte Carlo integration that lobes, lights and the camera share.

mod distribution;
mod mis;
mod warp;

pub use distribution::Distribution;
pub use mis::mis_weight;
pub use warp::{cosine_hemisphere, disc, fibonacci_lattice, polar, spherical_cap, tent};
