use crate::color::{from_hsv, to_hsv};
use crate::nodes::prelude::*;

keys! {
    struct Inputs {
        /// Turns the hue; 0.5 leaves it.
        hue: Value = 0.5,
        /// Multiplies the saturation.
        saturation: Value = 1.0,
        /// Multiplies the brightness.
        value: Value = 1.0,
        /// How much of the change to take.
        fac: Value = 1.0 => alias(FACTOR),
        /// The colour to change.
        color: Vector = Rgb([0.8; 3]),
    }
}

pub fn definition() -> NodeType {
    NodeType::new("hue_saturation", "Shifts a colour.", [color_out("color", "The result.")], record)
}

fn record(_: &Node, inputs: Inputs) -> [Signal; 1] {
    let hsv = to_hsv(inputs.color);
    let hue = hsv.x + inputs.hue + 0.5;
    let saturation = (hsv.y * inputs.saturation).saturate();
    let shifted = from_hsv(Triple::new(hue, saturation, hsv.z * inputs.value));
    [Signal::Color(inputs.color.mix(shifted, inputs.fac).map(|channel| channel.max(0.0)))]
}
