use crate::nodes::prelude::*;

choice! {
    enum ClampType { MinMax = "minmax", Range = "range" }
}

keys! {
    struct Inputs {
        /// The number to clamp.
        value: Value = 1.0,
        /// The lower bound.
        min: Value = 0.0,
        /// The upper bound.
        max: Value = 1.0,
        /// `range` takes the bounds in either order.
        clamp_type: ClampType,
    }
}

pub fn definition() -> NodeType {
    NodeType::new("clamp", "Keeps a number within bounds.", [number_out("result", "The result.")], record)
}

fn record(_: &Node, Inputs { value, min, max, clamp_type }: Inputs) -> [Signal; 1] {
    [Signal::Number(match clamp_type {
        ClampType::MinMax => value.clamp(min, max),
        ClampType::Range => value.clamp(min.min(max), min.max(max)),
    })]
}
