//! The option that the shaders with GGX lobes share.

use crate::nodes::prelude::*;

choice! {
    pub enum Distribution { MultiGgx = "multi_ggx", Ggx = "ggx" }
}

keys! {
    pub struct Microfacets {
        /// `ggx` loses the light that bounces between facets, and is darker when rough.
        distribution: Distribution,
    }
}

impl Microfacets {
    pub fn has_multiple_scattering(&self) -> bool {
        self.distribution == Distribution::MultiGgx
    }
}
