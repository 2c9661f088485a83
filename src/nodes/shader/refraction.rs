use crate::bsdf::{FacetKind, Lobe, LobeKind, Ways};
use crate::nodes::prelude::*;

choice! {
    enum Distribution { Beckmann = "beckmann", Ggx = "ggx" }
}

keys! {
    struct Inputs {
        /// The share of light that is let through.
        color: Vector = Rgb([1.0; 3]),
        /// The roughness, from clear at 0 to frosted at 1.
        roughness: Value = 0.0,
        /// The index of refraction.
        ior: Value = 1.45,
        normal: Normal,
        /// The distribution of the facets.
        distribution: Distribution,
    }
}

pub fn definition() -> NodeType {
    NodeType::new("refraction", "Glass without its reflection.", [shader_out("bsdf")], record)
}

fn record(node: &Node, inputs: Inputs) -> [Signal; 1] {
    let lobe = Lobe::microfacet(node.point, inputs.color * node.may_refract(), inputs.normal.0, inputs.roughness);
    let ior = node.point.relative_ior(inputs.ior.max(LEAST_IOR));
    let facets = FacetKind { is_beckmann: inputs.distribution == Distribution::Beckmann, is_anisotropic: false };
    let kind = LobeKind::Glass(facets, Ways::OnlyThrough);
    [Signal::Shader(Closure::lobe(kind, Lobe { ior, tint: Triple::splat(1.0), ..lobe }))]
}
