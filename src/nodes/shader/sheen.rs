use crate::nodes::prelude::*;

keys! {
    struct Inputs {
        /// The colour of the fibres.
        color: Vector = Rgb([0.8; 3]),
        /// The roughness, from a thin rim at 0 to dust all over at 1.
        roughness: Value = 0.5,
        normal: Normal,
    }
}

pub fn definition() -> NodeType {
    NodeType::new("sheen", "The shine of cloth and dust at grazing angles.", [shader_out("bsdf")], record)
}

fn record(Node { point, .. }: &Node, inputs: Inputs) -> [Signal; 1] {
    [Signal::Shader(Closure::sheen(point, inputs.color, inputs.normal.0, inputs.roughness))]
}
