use super::distribution::Microfacets;
use crate::bsdf::albedo::{Albedo, AlbedoKind};
use crate::bsdf::{Lobe, LobeKind};
use crate::nodes::prelude::*;

keys! {
    struct Inputs {
        /// Tints both ways.
        color: Vector = Rgb([1.0; 3]),
        /// From polished at 0 to matte at 1.
        roughness: Value = 0.0,
        /// The index of refraction.
        ior: Value = 1.5,
        normal: Normal,
    }
}

pub fn definition() -> NodeType {
    NodeType::new("glass", "Reflection and refraction.", [shader_out("bsdf")], record)
}

fn record(Node { point, .. }: &Node, (inputs, microfacets): (Inputs, Microfacets)) -> [Signal; 1] {
    let mut lobe = Lobe::microfacet(point, inputs.color, inputs.normal.0, inputs.roughness);
    lobe.ior = point.relative_ior(inputs.ior.max(LEAST_IOR));

    if microfacets.has_multiple_scattering() && lobe.roughness != ZERO {
        // Each side of the glass has its own table.
        let entering = lobe.albedo(point, AlbedoKind::GlassEntering);
        let leaving = lobe.albedo(point, AlbedoKind::GlassLeaving);
        let inside = lobe.ior.below(1.0);
        let albedo = Albedo {
            directional: leaving.directional.if_else(inside, entering.directional),
            mean: leaving.mean.if_else(inside, entering.mean),
        };
        lobe.weight = lobe.weight * albedo.compensation(lobe.weight);
    }
    [Signal::Shader(Closure::lobe(LobeKind::Glass, lobe))]
}
