//! Nodes that tell of the point being shaded.

mod attribute;
mod color_attribute;
mod fresnel;
mod geometry;
mod layer_weight;
mod light_path;
mod object_info;
mod tangent;
mod texcoord;
mod value;

use crate::shading::NodeType;

pub fn types() -> Vec<NodeType> {
    vec![
        texcoord::definition(),
        geometry::definition(),
        color_attribute::definition(),
        attribute::definition(),
        tangent::definition(),
        object_info::definition(),
        light_path::definition(),
        value::definition(),
        fresnel::definition(),
        layer_weight::definition(),
    ]
}
