use crate::nodes::prelude::*;
use crate::shading::{Slope, SlopeInputs, bump_normal};

keys! {
    struct Inputs {
        /// The relief.
        height: Slope = 1.0,
        /// The length that a height of 1 stands for.
        distance: Value = 0.001,
        /// Blends from the plain normal to the bumped one.
        strength: Value = 1.0,
        /// The step over which the slope is taken, in pixels.
        filter_width: Value = 0.1,
        normal: Normal,
        /// Makes dents of bumps.
        invert: bool = false,
    }
}

pub fn definition() -> NodeType {
    NodeType::new("bump", "Tilts the normal by a height.", [vector_out("normal", "The tilted normal.")], record)
        .with_slope(SlopeInputs { height: "height", width: "filter_width" })
}

fn record(Node { point, .. }: &Node, inputs: Inputs) -> [Signal; 1] {
    let Normal(normal) = inputs.normal;
    let distance = inputs.distance * if inputs.invert { -1.0 } else { 1.0 };
    let rises = inputs.height.0.map(|rise| rise * distance);
    let bumped = bump_normal(normal, point.bump_steps(inputs.filter_width), rises);
    [Signal::Vector(normal.mix(bumped, inputs.strength.max(0.0)).normalize())]
}
