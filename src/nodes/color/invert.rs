use crate::nodes::prelude::*;

keys! {
    struct Inputs {
        /// How much of the change to take.
        fac: Value = 1.0 => alias(FACTOR),
        /// The colour to change.
        color: Vector = Rgb([0.0; 3]),
    }
}

pub fn definition() -> NodeType {
    NodeType::new("invert", "The negative of a colour.", [color_out("color", "The result.")], record)
}

fn record(_: &Node, Inputs { fac, color }: Inputs) -> [Signal; 1] {
    [Signal::Color(color.mix(color.map(Real::one_minus), fac))]
}
