//! Nodes that move coordinates, or give a surface relief.

mod bump;
mod displacement;
mod mapping;
mod normal_map;
mod vector_rotate;
mod vector_transform;

use crate::shading::NodeType;

pub fn types() -> Vec<NodeType> {
    vec![
        mapping::definition(),
        vector_rotate::definition(),
        vector_transform::definition(),
        bump::definition(),
        normal_map::definition(),
        displacement::definition(),
    ]
}
