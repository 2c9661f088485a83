//! Procedural textures, and images.

mod checker;
mod image;
mod lattice;
mod noise;
mod voronoi;
mod wave;

use crate::shading::NodeType;

pub fn types() -> Vec<NodeType> {
    vec![noise::definition(), voronoi::definition(), wave::definition(), checker::definition(), image::definition()]
}
