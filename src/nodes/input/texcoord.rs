use glam::Vec3;

use crate::nodes::prelude::*;

pub fn definition() -> NodeType {
    let outputs = [
        vector_out("generated", "The mesh's bounding box mapped to 0..1, before displacement."),
        vector_out("normal", "The normal in object space."),
        vector_out("uv", "The mesh's UVs."),
        vector_out("object", "The position in object space."),
        vector_out("camera", "The position with X right, Y up and Z ahead of the camera."),
        vector_out("window", "The place in the picture, 0..1 from the bottom left."),
        vector_out("reflection", "The direction of the view's mirror image."),
    ];
    NodeType::new("texcoord", "Coordinates for textures.", outputs, record)
}

fn record(Node { point, viewpoint, .. }: &Node, (): ()) -> [Signal; 7] {
    // Take the position into the camera's space, and project it.
    let [x, y, z, origin] = viewpoint.to_camera.to_cols_array_2d().map(|column| Vector::from(Vec3::from(column)));
    let camera = point.position.along([x, y, z]) + if viewpoint.is_world { Triple::splat(0.0) } else { origin };
    let mut projected = camera;
    if viewpoint.is_world && !viewpoint.perspective {
        // An orthographic camera's rays differ only in where they start.
        let start = point.segment.ray.origin.along([x, y, z]) + origin;
        projected = start.if_else(point.segment.depth.equals(0.0), camera);
    }
    let depth = if viewpoint.perspective { camera.z } else { ONE };
    let across = (projected.x / depth - viewpoint.shift.x) / viewpoint.window.x;
    let up = (projected.y / depth - viewpoint.shift.y) / viewpoint.window.y;
    let window = Triple::new(across + 0.5, up + 0.5, 0.0);

    let reflection = point.normal * (point.normal.dot(point.view()) * 2.0) - point.view();
    let normal = point.normal_coordinates();
    [point.generated(), normal, point.uv(), point.object_position(viewpoint), camera, window, reflection]
        .map(Signal::Vector)
}
