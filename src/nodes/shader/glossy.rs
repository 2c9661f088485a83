use super::distribution::{Microfacets, tangent};
use crate::bsdf::albedo::AlbedoKind;
use crate::nodes::prelude::*;

keys! {
    struct Inputs {
        /// The share of light that is reflected.
        color: Vector = Rgb([0.8; 3]),
        /// The roughness, from polished at 0 to matte at 1.
        roughness: Value = 0.5,
        normal: Normal,
        /// Stretches highlights: towards 1 across the tangent, and towards -1 along it.
        anisotropy: Value = 0.0,
        /// The rotation of the tangent, in whole turns.
        rotation: Value = 0.0,
        /// The direction of the anisotropy; unlinked, the tangent of `geometry`.
        tangent: Option<Vector>,
    }
}

pub fn definition() -> NodeType {
    NodeType::new("glossy", "Sharp or blurred reflection.", [shader_out("bsdf")], record)
}

fn record(node: &Node, (inputs, microfacets): (Inputs, Microfacets)) -> [Signal; 1] {
    let mut surface = microfacets.surface(node, inputs.normal.0, inputs.roughness);
    if inputs.anisotropy != ZERO {
        let squeeze = inputs.anisotropy.abs().min(0.99).one_minus();
        let stretch = squeeze.recip().if_else(inputs.anisotropy.below(0.0), squeeze);
        surface = surface.stretched(stretch, tangent(node, inputs.tangent, surface.normal, inputs.rotation));
    }

    let mut weight = as_weight(inputs.color);
    if microfacets.has_multiple_scattering() {
        weight = weight * surface.albedo(AlbedoKind::Glossy, ONE).compensation(weight);
    }
    [Signal::Shader(surface.reflection(weight * node.may_reflect()))]
}
