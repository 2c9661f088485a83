use crate::nodes::prelude::*;

pub fn definition() -> NodeType {
    let outputs = [
        vector_out("location", "The object's position."),
        number_out("random", "The object's `random`; each scattered copy has its own."),
    ];
    NodeType::new("object_info", "The object being shaded.", outputs, record)
}

fn record(Node { point, viewpoint, .. }: &Node, (): ()) -> [Signal; 2] {
    [Signal::Vector(point.object_location(viewpoint)), Signal::Number(point.placement.random)]
}
