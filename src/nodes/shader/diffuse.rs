use crate::nodes::prelude::*;

keys! {
    struct Inputs {
        /// The share of light that is reflected.
        color: Vector = Rgb([0.8; 3]),
        /// The surface's roughness; above 0, it has the flatter look of clay or dust.
        roughness: Value = 0.0,
        normal: Normal,
    }
}

pub fn definition() -> NodeType {
    NodeType::new("diffuse", "Matte reflection.", [shader_out("bsdf")], record)
}

fn record(Node { point, .. }: &Node, inputs: Inputs) -> [Signal; 1] {
    let color = as_weight(inputs.color);
    [Signal::Shader(Closure::diffuse(point, color, color, inputs.normal.0, inputs.roughness))]
}
