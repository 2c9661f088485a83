//! Finds what rays hit.
//!
//! A ray is tested against eight boxes, or eight triangles, at once. Objects whose mesh is used once, or is small,
//! share one tree in world space. The others are instances: a second tree leads to their meshes' trees.

mod binary;
mod build;
mod collapse;
mod intersect;
mod split;
mod stack;
#[cfg(test)]
mod tests;
mod tracer;
mod traversal;
mod tree;

pub use build::{Trim, WHOLE};
pub use tracer::Tracer;
pub use traversal::RayQuery;
pub use tree::Bvh;
