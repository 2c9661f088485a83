use crate::bsdf::dielectric;
use crate::nodes::prelude::*;

keys! {
    struct Inputs {
        /// Shifts both outputs towards 1.
        blend: Value = 0.5,
        /// The normal, whose length counts; unlinked, the surface's.
        normal: Option<Vector>,
    }
}

pub fn definition() -> NodeType {
    let outputs =
        [number_out("fresnel", "A dielectric's reflectance."), number_out("facing", "0 head on, 1 at grazing angles.")];
    NodeType::new("layer_weight", "Weights that rise towards the silhouette.", outputs, record)
}

fn record(Node { point, .. }: &Node, Inputs { blend, normal }: Inputs) -> [Signal; 2] {
    let cos = point.view().dot(normal.unwrap_or(point.normal));
    let ior = blend.one_minus().max(LEAST_IOR).recip();
    let fresnel = dielectric(cos, point.relative_ior(ior));

    // The exponent runs from 0, through 1 at a blend of one half, nearly to infinity.
    let blend = blend.clamp(0.0, 1.0 - 1e-5);
    let exponent = (blend * 2.0).if_else(blend.below(0.5), blend.one_minus().recip() * 0.5);
    let facing = cos.abs().power(exponent).one_minus();
    [fresnel, facing].map(Signal::Number)
}
