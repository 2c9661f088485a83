use crate::bsdf::dielectric;
use crate::nodes::prelude::*;

keys! {
    struct Inputs {
        /// The index of refraction.
        ior: Value = 1.5,
        /// The normal, whose length counts; unlinked, the surface's.
        normal: Option<Vector>,
    }
}

pub fn definition() -> NodeType {
    NodeType::new("fresnel", "How much a dielectric reflects.", [number_out("fac", "The reflectance.")], record)
}

fn record(Node { point, .. }: &Node, Inputs { ior, normal }: Inputs) -> [Signal; 1] {
    [Signal::Number(dielectric(
        point.view().dot(normal.unwrap_or(point.normal)),
        point.relative_ior(ior.max(LEAST_IOR)),
    ))]
}
