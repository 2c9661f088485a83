use crate::nodes::prelude::*;

keys! {
    struct Inputs {
        /// The number.
        value: Value = 0.5,
    }
}

pub fn definition() -> NodeType {
    NodeType::new("value", "One number to drive many inputs.", [number_out("value", "The number.")], record)
}

fn record(_: &Node, inputs: Inputs) -> [Signal; 1] {
    [Signal::Number(inputs.value)]
}
