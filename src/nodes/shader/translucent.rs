use crate::nodes::prelude::*;

keys! {
    struct Inputs {
        /// The share of light that passes.
        color: Vector = Rgb([0.8; 3]),
        normal: Normal,
    }
}

pub fn definition() -> NodeType {
    NodeType::new("translucent", "Light that passes and scatters, as through a leaf.", [shader_out("bsdf")], record)
}

fn record(Node { point, .. }: &Node, inputs: Inputs) -> [Signal; 1] {
    [Signal::Shader(Closure::translucent(point, inputs.color, inputs.normal.0))]
}
