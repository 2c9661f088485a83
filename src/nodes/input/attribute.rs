use crate::nodes::prelude::*;

keys! {
    struct Inputs {
        /// The attribute's name, as in the mesh's file.
        name: String,
    }
}

pub fn definition() -> NodeType {
    let outputs = [
        color_out("color", "Its first three numbers; black on a mesh that lacks it."),
        vector_out("vector", "The same."),
        number_out("fac", "Their mean."),
        number_out("alpha", "Its fourth number."),
    ];
    NodeType::new("attribute", "Named values of the mesh, such as colours or a second UV map.", outputs, record)
}

fn record(Node { point, .. }: &Node, Inputs { name }: Inputs) -> [Signal; 4] {
    let (values, alpha) = point.named_attribute(&name);
    [Signal::Color(values), Signal::Vector(values), Signal::Number(values.mean()), Signal::Number(alpha)]
}
