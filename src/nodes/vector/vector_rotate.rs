use glam::Vec3;

use super::mapping::euler_axes;
use crate::nodes::prelude::*;

choice! {
    enum RotationType { AxisAngle = "axis_angle", X = "x_axis", Y = "y_axis", Z = "z_axis", Euler = "euler_xyz" }
}

keys! {
    struct Inputs {
        /// The point to turn.
        vector: Vector = [0.0; 3],
        /// The point that stays.
        center: Vector = [0.0; 3],
        /// The axis to turn about, for `axis_angle`.
        axis: Vector = [0.0, 0.0, 1.0],
        /// The angle to turn by: degrees, or radians from a link.
        angle: Value = 0.0,
        /// The angles for `euler_xyz`: degrees, or radians from a link.
        rotation: Vector = [0.0; 3],
        /// The way in which the rotation is given.
        rotation_type: RotationType,
        /// Turns the other way.
        invert: bool = false,
    }
}

pub fn definition() -> NodeType {
    NodeType::new("vector_rotate", "Turns a point about another.", [vector_out("vector", "The result.")], record)
}

fn record(node: &Node, inputs: Inputs) -> [Signal; 1] {
    let radians = |input: &str, angle: Value| if node.is_linked(input) { angle } else { angle.radians() };
    let offset = inputs.vector - inputs.center;
    let about = |axis: Vector| {
        let angle = radians("angle", inputs.angle) * if inputs.invert { -1.0 } else { 1.0 };
        offset.turned_about(axis.normalize(), angle.sin_cos()).if_else(axis.dot(axis).above(0.0), offset)
    };
    let turned = match inputs.rotation_type {
        RotationType::AxisAngle => about(inputs.axis),
        RotationType::X => about(Vec3::X.into()),
        RotationType::Y => about(Vec3::Y.into()),
        RotationType::Z => about(Vec3::Z.into()),
        RotationType::Euler => {
            let axes = euler_axes(inputs.rotation.map(|angle| radians("rotation", angle)));
            if inputs.invert { axes.map(|axis| axis.dot(offset)).into() } else { offset.along(axes) }
        }
    };
    [Signal::Vector(turned + inputs.center)]
}
