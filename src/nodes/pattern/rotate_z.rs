use crate::nodes::prelude::*;

keys! {
    struct Inputs {
        vector: Position,
        /// The angle to turn by: anticlockwise, in degrees.
        angle: Value = 0.0,
    }
}

pub fn definition() -> NodeType {
    let outputs = [vector_out("vector", "The turned coordinates.").alias(&["pout"])];
    NodeType::new("rotate_z", "Turns coordinates about Z, as for each leaf of a vine.", outputs, record)
}

fn record(_: &Node, Inputs { vector: Position(point), angle }: Inputs) -> [Signal; 1] {
    [Signal::Vector(point.turned(angle.radians().sin_cos()))]
}
