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
        /// The attribute whose U the tangent follows, in place of the UVs.
        uv_map: Option<String>,
    }
}

pub fn definition() -> NodeType {
    let outputs = [vector_out("tangent", "In world space.")];
    NodeType::new("tangent", "A direction along the surface, for anisotropic gloss.", outputs, record)
}

fn record(Node { point, viewpoint, .. }: &Node, inputs: Inputs) -> [Signal; 1] {
    [Signal::Vector(match (inputs.direction_type, inputs.axis) {
        (DirectionType::UvMap, _) => point.laid_flat(point.uv_frame(inputs.uv_map.as_deref(), viewpoint).dp_du),
        (DirectionType::Radial, Axis::X) => point.radial_tangent(0),
        (DirectionType::Radial, Axis::Y) => point.radial_tangent(1),
        (DirectionType::Radial, Axis::Z) => point.radial_tangent(2),
    })]
}
