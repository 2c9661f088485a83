//! Nodes that make and change colours.

mod color_ramp;
mod hue_saturation;
mod mix_color;

use crate::shading::NodeType;

pub fn types() -> Vec<NodeType> {
    vec![mix_color::definition(), color_ramp::definition(), hue_saturation::definition()]
}
