use super::distribution::Microfacets;
use crate::bsdf::albedo::AlbedoKind;
use crate::bsdf::{Fresnel, Lobe, LobeKind};
use crate::nodes::prelude::*;

keys! {
    struct Inputs {
        /// What is reflected.
        color: Vector = Rgb([0.8; 3]),
        /// From polished at 0 to matte at 1.
        roughness: Value = 0.5,
        normal: Normal,
    }
}

pub fn definition() -> NodeType {
    NodeType::new("glossy", "Sharp or blurred reflection.", [shader_out("bsdf")], record)
}

fn record(Node { point, .. }: &Node, (inputs, microfacets): (Inputs, Microfacets)) -> [Signal; 1] {
    let mut lobe = Lobe::microfacet(point, inputs.color, inputs.normal.0, inputs.roughness);
    if microfacets.has_multiple_scattering() {
        lobe.weight = lobe.weight * lobe.albedo(point, AlbedoKind::Glossy).compensation(lobe.weight);
    }
    [Signal::Shader(Closure::lobe(LobeKind::Glossy(Fresnel::None), lobe))]
}
