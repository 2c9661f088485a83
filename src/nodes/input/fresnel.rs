use crate::bsdf::dielectric;
use crate::nodes::prelude::*;

keys! {
    struct Inputs {
        /// The index of refraction.
        ior: Value = 1.5,
        normal: Normal,
    }
}

pub fn definition() -> NodeType {
    NodeType::new("fresnel", "How much a dielectric reflects.", [number_out("fac", "The reflectance.")], record)
}

fn record(Node { point, .. }: &Node, Inputs { ior, normal: Normal(normal) }: Inputs) -> [Signal; 1] {
    [Signal::Number(dielectric(point.view().dot(normal), point.relative_ior(ior.max(LEAST_IOR))))]
}
