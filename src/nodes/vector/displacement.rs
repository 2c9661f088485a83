use crate::nodes::prelude::*;

choice! {
    enum Space { Object = "object", World = "world" }
}

keys! {
    struct Inputs {
        /// The relief.
        height: Value = 0.0,
        /// The height that stays in place.
        midlevel: Value = 0.5,
        /// The length that a height of 1 stands for.
        scale: Value = 0.01,
        normal: Normal,
        /// In `object` space the relief grows with the object.
        space: Space,
    }
}

pub fn definition() -> NodeType {
    let outputs = [vector_out("displacement", "The offset in world space, for a material's `displacement`.")];
    NodeType::new("displacement", "Moves the surface along its normal.", outputs, record)
}

fn record(Node { point, .. }: &Node, inputs: Inputs) -> [Signal; 1] {
    let Normal(normal) = inputs.normal;
    let direction = match inputs.space {
        Space::Object => point.placement.direction_to_world(point.placement.normal_to_object(normal).normalize()),
        Space::World => normal,
    };
    [Signal::Vector(direction * ((inputs.height - inputs.midlevel) * inputs.scale))]
}
