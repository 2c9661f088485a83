use crate::bsdf::{Lobe, LobeKind};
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
    // As in Cycles, a translucent lobe's normal is corrected like a glossy one's.
    let lobe = Lobe::microfacet(point, inputs.color, inputs.normal.0, ZERO);
    [Signal::Shader(Closure::lobe(LobeKind::Translucent, lobe))]
}
