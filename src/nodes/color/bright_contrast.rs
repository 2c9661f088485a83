use crate::nodes::prelude::*;

keys! {
    struct Inputs {
        /// The colour to change.
        color: Vector = Rgb([1.0; 3]),
        /// The amount that is added to each channel.
        bright: Value = 0.0 => alias(&["brightness"]),
        /// Spreads the channels away from 0.5.
        contrast: Value = 0.0,
    }
}

pub fn definition() -> NodeType {
    NodeType::new("bright_contrast", "Brightness and contrast.", [color_out("color", "The result.")], record)
}

fn record(_: &Node, Inputs { color, bright, contrast }: Inputs) -> [Signal; 1] {
    [Signal::Color(color.map(|channel| channel.mul_add(contrast + 1.0, bright - contrast * 0.5).max(0.0)))]
}
