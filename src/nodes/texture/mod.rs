//! Procedural textures, and images.

mod brick;
mod checker;
mod environment;
mod gradient;
mod image;
mod lattice;
mod magic;
mod noise;
mod projection;
mod voronoi;
mod wave;
mod white_noise;

use crate::shading::NodeType;

pub fn types() -> Vec<NodeType> {
    vec![
        noise::definition(),
        voronoi::definition(),
        wave::definition(),
        checker::definition(),
        image::definition(),
        environment::definition(),
        brick::definition(),
        magic::definition(),
        gradient::definition(),
        white_noise::definition(),
    ]
}
