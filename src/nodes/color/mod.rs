//! Nodes that make and change colours.

mod bright_contrast;
mod color_ramp;
mod curves;
mod gamma;
mod hue_saturation;
mod invert;
mod mix_color;

use crate::shading::NodeType;

pub fn types() -> Vec<NodeType> {
    vec![
        mix_color::definition(),
        color_ramp::definition(),
        hue_saturation::definition(),
        curves::definition(),
        bright_contrast::definition(),
        gamma::definition(),
        invert::definition(),
    ]
}
