use crate::nodes::prelude::*;

keys! {
    struct Inputs {
        /// The first component.
        x: Value = 0.0,
        /// The second component.
        y: Value = 0.0,
        /// The third component.
        z: Value = 0.0,
    }
}

pub fn definition() -> NodeType {
    NodeType::new("combine_xyz", "Makes a vector of three numbers.", [vector_out("vector", "The vector.")], record)
}

fn record(_: &Node, Inputs { x, y, z }: Inputs) -> [Signal; 1] {
    [Signal::Vector(Triple { x, y, z })]
}
