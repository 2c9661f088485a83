use crate::nodes::prelude::*;

keys! {
    struct Inputs {
        /// The colour to change.
        color: Vector = Rgb([1.0; 3]),
        /// The exponent.
        gamma: Value = 1.0,
    }
}

pub fn definition() -> NodeType {
    NodeType::new("gamma", "Raises each positive channel to a power.", [color_out("color", "The result.")], record)
}

fn record(_: &Node, Inputs { color, gamma }: Inputs) -> [Signal; 1] {
    [Signal::Color(color.map(|channel| channel.power(gamma).if_else(channel.above(0.0) | gamma.equals(0.0), channel)))]
}
