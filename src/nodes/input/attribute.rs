use crate::nodes::prelude::*;
use crate::shading::Named;

choice! {
    enum Owner { Geometry = "geometry", Object = "object" }
}

keys! {
    struct Inputs {
        /// The attribute's name, as in the mesh's file or the object's `attributes`.
        name: String,
        /// Whether the attribute is the mesh's or the object's.
        attribute_type: Owner,
        /// The alpha where the attribute is missing.
        missing_alpha: f32 = 0.0,
    }
}

pub fn definition() -> NodeType {
    let outputs = [
        color_out("color", "Its first three numbers; black on a mesh that lacks it."),
        vector_out("vector", "The same."),
        number_out("fac", "Their mean."),
        number_out("alpha", "Its fourth number."),
    ];
    NodeType::new(
        "attribute",
        "Named values of the mesh or the object, such as colours or a second UV map.",
        outputs,
        record,
    )
}

fn record(Node { point, .. }: &Node, Inputs { name, attribute_type, missing_alpha }: Inputs) -> [Signal; 4] {
    let Named { values, alpha, is_given } = match attribute_type {
        Owner::Geometry => point.mesh_attribute(&name),
        Owner::Object => point.object_attribute(&name),
    };
    let alpha = alpha + is_given.one_minus() * missing_alpha;
    [Signal::Color(values), Signal::Vector(values), Signal::Number(values.mean()), Signal::Number(alpha)]
}
