//! Nodes that do arithmetic, or take values apart.

mod blackbody;
mod clamp;
mod color_model;
mod combine_xyz;
mod map_range;
mod math;
mod separate_xyz;
mod vector_math;

use crate::shading::NodeType;

pub fn types() -> Vec<NodeType> {
    vec![
        math::definition(),
        vector_math::definition(),
        map_range::definition(),
        clamp::definition(),
        separate_xyz::definition(),
        combine_xyz::definition(),
        color_model::separate_definition(),
        color_model::combine_definition(),
        blackbody::definition(),
    ]
}
