use crate::nodes::prelude::*;

keys! {
    struct Inputs {
        /// The share of light that passes.
        color: Vector = Rgb([1.0; 3]),
    }
}

pub fn definition() -> NodeType {
    NodeType::new("transparent", "Light that goes straight on, shadows too.", [shader_out("bsdf")], record)
}

fn record(_: &Node, inputs: Inputs) -> [Signal; 1] {
    [Signal::Shader(Closure::transparent(inputs.color))]
}
