use crate::nodes::prelude::*;

pub fn definition() -> NodeType {
    let outputs = [
        vector_out("position", "In world space."),
        vector_out("normal", "The shading normal, on the viewer's side."),
        vector_out("tangent", "Around the object's Z axis."),
        vector_out("true_normal", "The triangle's own normal."),
        vector_out("incoming", "Towards the viewer."),
        vector_out("parametric", "The weights of the triangle's first two corners."),
        number_out("backfacing", "1 when the face is seen from behind."),
        number_out("random_per_island", "A number in 0..1 for each loose part of the mesh."),
    ];
    NodeType::new("geometry", "The surface at the shading point.", outputs, record)
}

fn record(Node { point, viewpoint, .. }: &Node, (): ()) -> [Signal; 8] {
    let [first, second, _] = point.barycentrics();
    [
        Signal::Vector(point.world_position(viewpoint)),
        Signal::Vector(point.normal),
        Signal::Vector(point.radial_tangent(2)),
        Signal::Vector(point.true_normal),
        Signal::Vector(point.view()),
        Signal::Vector(Triple::new(first, second, 0.0)),
        Signal::Number(point.backfacing.0),
        Signal::Number(point.island_random()),
    ]
}
