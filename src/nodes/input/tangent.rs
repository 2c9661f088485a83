use crate::nodes::prelude::*;

choice! {
    enum DirectionType { Radial = "radial", UvMap = "uv_map" }
}

choice! {
    enum Axis { Z = "z", X = "x", Y = "y" }
}

keys! {
    struct Inputs {
        /// Whether the tangent runs around an axis, or along U.
        direction_type: DirectionType,
        /// The object's axis that a radial tangent runs around.
        axis: Axis,
    }
}

pub fn definition() -> NodeType {
    let outputs = [vector_out("tangent", "In world space.")];
    NodeType::new("tangent", "A direction along the surface, for anisotropic gloss.", outputs, record)
}

fn record(Node { point, .. }: &Node, inputs: Inputs) -> [Signal; 1] {
    [Signal::Vector(match (inputs.direction_type, inputs.axis) {
        (DirectionType::UvMap, _) => point.laid_flat(point.uv_frame().dp_du),
        (DirectionType::Radial, Axis::X) => point.radial_tangent(0),
        (DirectionType::Radial, Axis::Y) => point.radial_tangent(1),
        (DirectionType::Radial, Axis::Z) => point.radial_tangent(2),
    })]
}
