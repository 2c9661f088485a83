//! The hashes and noises of OSL and Cycles, value for value.

mod fractal;
mod hash;
mod perlin;
mod simplex;
pub mod voronoi;

pub use fractal::{Fractal, FractalKind, signed_noise};
pub use hash::{cell, cell_noise, cell_vector, digest, random_unit, split_mix};
pub use perlin::{periodic_perlin, perlin};
pub use simplex::{seeded_simplex, simplex};
