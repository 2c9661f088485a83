use crate::bsdf::{Lobe, LobeKind, rough_diffuse_tint};
use crate::nodes::prelude::*;

keys! {
    struct Inputs {
        /// What is reflected.
        color: Vector = Rgb([0.8; 3]),
        /// Above 0, the flatter look of clay or dust.
        roughness: Value = 0.0,
        normal: Normal,
    }
}

pub fn definition() -> NodeType {
    NodeType::new("diffuse", "Matte reflection.", [shader_out("bsdf")], record)
}

fn record(Node { point, .. }: &Node, inputs: Inputs) -> [Signal; 1] {
    let lobe = Lobe::diffuse(inputs.color, inputs.normal.0);
    let roughness = inputs.roughness.saturate();
    if roughness == ZERO {
        return [Signal::Shader(Closure::lobe(LobeKind::Diffuse, lobe))];
    }
    let tint = rough_diffuse_tint(lobe.weight, roughness, lobe.normal.dot(point.view()));
    [Signal::Shader(Closure::lobe(LobeKind::OrenNayar, Lobe { roughness, tint, ..lobe }))]
}
