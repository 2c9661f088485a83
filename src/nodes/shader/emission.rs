use crate::nodes::prelude::*;

keys! {
    struct Inputs {
        /// The light's colour.
        color: Vector = Rgb([1.0; 3]),
        /// The factor from the colour to radiance.
        strength: Value = 1.0,
    }
}

pub fn definition() -> NodeType {
    NodeType::new("emission", "Light from both sides of the surface.", [shader_out("emission")], record)
}

fn record(_: &Node, inputs: Inputs) -> [Signal; 1] {
    [Signal::Shader(Closure::emission(inputs.color * inputs.strength))]
}
