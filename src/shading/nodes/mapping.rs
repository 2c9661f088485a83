//! Nodes that move, turn and scale coordinates.

use super::{pattern, prelude::*};

#[derive(Clone, Copy)]
enum Subject {
    Point,
    Texture,
    Vector,
    Normal,
}

const SUBJECTS: [(&str, Subject); 4] = [
    ("point", Subject::Point),
    ("texture", Subject::Texture),
    ("vector", Subject::Vector),
    ("normal", Subject::Normal),
];

pub fn mapping() -> NodeType {
    let inputs = [
        Key::choice("vector_type", &SUBJECTS, "What is mapped. `texture` is the inverse of `point`."),
        Key::vector("vector", [0.0; 3], "The coordinates."),
        Key::vector("location", [0.0; 3], "Added last."),
        Key::vector("rotation", [0.0; 3], "XYZ Euler angles: degrees, or radians from a link."),
        Key::vector("scale", [1.0; 3], "Applied first."),
    ];
    NodeType::new("mapping", "Scales, turns and moves.", inputs, [vector_out("vector", "The result.")], |node| {
        let [vector, location, rotation, scale] =
            ["vector", "location", "rotation", "scale"].map(|name| node.vector(name));
        let angles = if node.link("rotation").is_some() { rotation } else { rotation.map(Real::radians) };
        // Turning about X or Y is turning about Z with the axes renamed.
        let roll = |v: Vector| Triple::new(v.y, v.z, v.x);
        let turn = |v: Vector| angles.to_array().iter().fold(v, |v, angle| roll(v).turned(angle.sin_cos()));
        let axes = glam::Vec3::AXES.map(|axis| turn(axis.into()));
        Ok(vec![Signal::Vector(match node.choice("vector_type", &SUBJECTS) {
            Subject::Point => (vector * scale).along(axes) + location,
            Subject::Vector => (vector * scale).along(axes),
            Subject::Normal => vector.zip(scale, Real::safe_div).along(axes).normalize(),
            Subject::Texture => {
                let [x, y, z] = axes.map(|axis| axis.dot(vector - location));
                Triple { x, y, z }.zip(scale, Real::safe_div)
            }
        })])
    })
}

pub fn rotate_z() -> NodeType {
    let inputs = [pattern::vector_input(), Key::number("angle", 0.0, "Anticlockwise, in degrees.")];
    let outputs = [vector_out("vector", "The turned coordinates.").alias(&["pout"])];
    NodeType::new("rotate_z", "Turns coordinates about Z, as for each leaf of a vine.", inputs, outputs, |node| {
        Ok(vec![Signal::Vector(pattern::point(node).turned(node.number("angle").radians().sin_cos()))])
    })
}
