//! Arithmetic.

mod clamp;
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
    ]
}
