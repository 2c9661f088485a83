use crate::nodes::prelude::*;

keys! {
    struct Inputs {
        /// A vector or colour.
        vector: Vector = [0.0; 3],
    }
}

pub fn definition() -> NodeType {
    let outputs =
        [number_out("x", "The first component."), number_out("y", "The second."), number_out("z", "The third.")];
    NodeType::new("separate_xyz", "Takes a vector apart.", outputs, record)
}

fn record(_: &Node, inputs: Inputs) -> [Signal; 3] {
    inputs.vector.to_array().map(Signal::Number)
}
