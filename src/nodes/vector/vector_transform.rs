use glam::Vec3;

use crate::geometry::Placement;
use crate::nodes::prelude::*;

choice! {
    enum VectorType { Vector = "vector", Point = "point", Normal = "normal" }
}

choice! {
    enum Space { World = "world", Object = "object", Camera = "camera" }
}

keys! {
    struct Inputs {
        /// The vector to transform.
        vector: Vector = [0.5; 3],
        /// A `point` is moved too, and a `normal` stays at right angles to its surface and of unit length.
        vector_type: VectorType,
        /// The space that the vector is in. The camera's has X right, Y up and Z ahead.
        convert_from: Space,
        /// The space to take it to.
        convert_to: Space = "object",
    }
}

pub fn definition() -> NodeType {
    let outputs = [vector_out("vector", "The result.")];
    NodeType::new("vector_transform", "Takes a vector from one space to another.", outputs, record)
}

fn record(node: &Node, Inputs { vector, vector_type, convert_from, convert_to }: Inputs) -> [Signal; 1] {
    if convert_from == convert_to {
        return [Signal::Vector(vector)];
    }
    let from = frame(node, convert_from);
    let to = frame(node, convert_to);
    [Signal::Vector(match vector_type {
        VectorType::Vector => to.direction_to_object(from.direction_to_world(vector)),
        VectorType::Point => to.direction_to_object(from.direction_to_world(vector) + from.origin - to.origin),
        VectorType::Normal => to.normal_to_object(from.normal_to_world(vector)).normalize(),
    })]
}

/// A space, as an object that is placed in the world.
fn frame(Node { point, viewpoint, .. }: &Node, space: Space) -> Placement<Value> {
    match space {
        Space::World => Placement {
            axes: Vec3::AXES.map(Vector::from),
            origin: Triple::splat(0.0),
            normal_scale: ONE,
            random: ZERO,
        },
        Space::Object => Placement { origin: point.object_location(viewpoint), ..point.placement },
        Space::Camera => {
            // The camera's space is left-handed.
            let origin = Vec3::from(viewpoint.to_camera.inverse().translation) + viewpoint.origin;
            Placement { axes: viewpoint.camera_axes(), origin: origin.into(), normal_scale: -ONE, random: ZERO }
        }
    }
}
