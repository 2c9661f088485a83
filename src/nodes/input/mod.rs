//! Nodes that tell of the point being shaded.

mod color_attribute;
mod fresnel;
mod geometry;
mod layer_weight;
mod light_path;
mod object_info;
mod texcoord;
mod value;

use crate::shading::NodeType;

pub fn types() -> Vec<NodeType> {
    vec![
        texcoord::definition(),
        geometry::definition(),
        color_attribute::definition(),
        object_info::definition(),
        light_path::definition(),
        value::definition(),
        fresnel::definition(),
        layer_weight::definition(),
    ]
}
