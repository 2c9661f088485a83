use super::distribution::Microfacets;
use crate::nodes::prelude::*;

keys! {
    struct Inputs {
        /// The tint of both reflection and refraction.
        color: Vector = Rgb([1.0; 3]),
        /// The roughness, from polished at 0 to matte at 1.
        roughness: Value = 0.0,
        /// The index of refraction.
        ior: Value = 1.5,
        normal: Normal,
    }
}

pub fn definition() -> NodeType {
    NodeType::new("glass", "Reflection and refraction.", [shader_out("bsdf")], record)
}

fn record(node: &Node, (inputs, microfacets): (Inputs, Microfacets)) -> [Signal; 1] {
    let surface = microfacets.surface(node, inputs.normal.0, inputs.roughness);
    let white = Triple::splat(1.0);
    [Signal::Shader(microfacets.glass(node, &surface, as_weight(inputs.color), inputs.ior, white, white))]
}
