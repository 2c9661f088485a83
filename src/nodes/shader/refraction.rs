use crate::bsdf::GlassMode;
use crate::nodes::prelude::*;
use crate::shading::Microsurface;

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
    let mut surface = Microsurface::new(node.point, inputs.normal.0, inputs.roughness.saturate().squared());
    surface.is_beckmann = inputs.distribution == Distribution::Beckmann;
    let weight = as_weight(inputs.color * node.may_refract());
    let ior = node.point.relative_ior(inputs.ior.max(LEAST_IOR));
    [Signal::Shader(surface.glass(weight, GlassMode::RefractOnly, ior, Triple::splat(1.0)))]
}
