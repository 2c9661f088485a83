use glam::Vec3;

use crate::nodes::prelude::*;

choice! {
    enum VectorType { Point = "point", Texture = "texture", Vector = "vector", Normal = "normal" }
}

keys! {
    struct Inputs {
        /// The kind of vector that is mapped. `texture` is the inverse of `point`.
        vector_type: VectorType,
        /// The coordinates.
        vector: Vector = [0.0; 3],
        /// The translation, which is added last.
        location: Vector = [0.0; 3],
        /// XYZ Euler angles: degrees, or radians from a link.
        rotation: Vector = [0.0; 3],
        /// The scale, which is applied first.
        scale: Vector = [1.0; 3],
    }
}

pub fn definition() -> NodeType {
    NodeType::new("mapping", "Scales, turns and moves.", [vector_out("vector", "The result.")], record)
}

fn record(node: &Node, Inputs { vector_type, vector, location, rotation, scale }: Inputs) -> [Signal; 1] {
    let axes = euler_axes(if node.is_linked("rotation") { rotation } else { rotation.map(Real::radians) });
    [Signal::Vector(match vector_type {
        VectorType::Point => (vector * scale).along(axes) + location,
        VectorType::Vector => (vector * scale).along(axes),
        VectorType::Normal => vector.zip(scale, Real::safe_div).along(axes).normalize(),
        VectorType::Texture => Vector::from(axes.map(|axis| axis.dot(vector - location))).zip(scale, Real::safe_div),
    })]
}

/// The images of the three axes under XYZ Euler `angles`.
pub fn euler_axes(angles: Vector) -> [Vector; 3] {
    // Turning about X or Y is turning about Z with the axes renamed.
    let rename = |v: Vector| Triple::new(v.y, v.z, v.x);
    let turn = |v: Vector| angles.to_array().iter().fold(v, |v, angle| rename(v).turned(angle.sin_cos()));
    Vec3::AXES.map(|axis| turn(axis.into()))
}
