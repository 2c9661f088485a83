use crate::nodes::prelude::*;

pub fn definition() -> NodeType {
    let outputs = [
        color_out("color", "In linear light; black on a mesh that has none."),
        number_out("alpha", "1 unless the file gives it; 0 on a mesh without colours."),
    ];
    NodeType::new("color_attribute", "The colours of the mesh's vertices.", outputs, record)
}

fn record(Node { point, .. }: &Node, (): ()) -> [Signal; 2] {
    let (color, alpha) = point.vertex_color();
    [Signal::Color(color), Signal::Number(alpha)]
}
