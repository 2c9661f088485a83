use super::lattice::nudged;
use crate::nodes::prelude::*;

keys! {
    struct Inputs {
        vector: Generated,
        /// The colour of one half of the checks.
        color1: Vector = Rgb([0.8; 3]),
        /// The colour of the other half.
        color2: Vector = Rgb([0.2; 3]),
        /// Checks per unit.
        scale: Value = 5.0,
    }
}

pub fn definition() -> NodeType {
    let outputs = [color_out("color", "One of the two."), number_out("fac", "1 for `color1`, else 0.")];
    NodeType::new("checker", "Cubes of two colours.", outputs, record)
}

fn record(_: &Node, inputs: Inputs) -> [Signal; 2] {
    let cell = nudged(inputs.vector.0 * inputs.scale).floor();
    let odd = ((cell.x + cell.y + cell.z) * 0.5).fract().above(0.0);
    [Signal::Color(inputs.color1.if_else(odd, inputs.color2)), Signal::Number(odd.0)]
}
