//! The distribution of microfacets, which several shader nodes share.

use std::f32::consts::TAU;

use crate::bsdf::albedo::{Albedo, AlbedoKind};
use crate::bsdf::{FacetKind, Lobe, LobeKind, Ways, dielectric};
use crate::nodes::prelude::*;

choice! {
    pub enum Distribution { MultiGgx = "multi_ggx", Ggx = "ggx", Beckmann = "beckmann" }
}

keys! {
    pub struct Microfacets {
        /// The distribution of the facets. `ggx` loses the light that bounces between them, and is darker when rough.
        /// So does `beckmann`, whose highlights have no haze around them.
        distribution: Distribution,
    }
}

impl Microfacets {
    pub fn has_multiple_scattering(&self) -> bool {
        self.distribution == Distribution::MultiGgx
    }

    pub fn kind(&self, lobe: &Lobe<Value>) -> FacetKind {
        FacetKind { is_beckmann: self.distribution == Distribution::Beckmann, is_anisotropic: lobe.is_anisotropic() }
    }

    /// Reflection and refraction, of which the second is tinted by the lobe's `tint`.
    pub fn glass(&self, node: &Node, mut lobe: Lobe<Value>) -> Closure {
        let point = node.point;
        if self.has_multiple_scattering() && lobe.roughness != ZERO {
            // Each side of the glass has its own table.
            let entering = lobe.albedo(point, AlbedoKind::GlassEntering);
            let leaving = lobe.albedo(point, AlbedoKind::GlassLeaving);
            let inside = lobe.ior.below(1.0);
            let albedo = Albedo {
                directional: leaving.directional.if_else(inside, entering.directional),
                mean: leaving.mean.if_else(inside, entering.mean),
            };
            lobe.weight = lobe.weight * albedo.compensation(lobe.weight * lobe.tint);
        }

        // Where caustics are left out, reflection, refraction or both may be dropped.
        let may_reflect = node.may_reflect();
        let lobe = Lobe { tint: lobe.tint * node.may_refract(), ..lobe };
        let both = Closure::lobe(LobeKind::Glass(self.kind(&lobe), Ways::Both), lobe);
        let through = Closure::lobe(LobeKind::Glass(self.kind(&lobe), Ways::OnlyThrough), lobe);
        let passing = dielectric(lobe.normal.dot(point.view()), lobe.ior).one_minus() * node.may_refract();
        Closure { solid: ONE, ..both.scaled(may_reflect).plus(through.scaled(may_reflect.one_minus() * passing)) }
    }
}

/// The direction of an anisotropic lobe: what is `given` or else the surface's own, turned about the `normal`.
pub fn tangent(node: &Node, given: Option<Vector>, normal: Vector, turns: Value) -> Vector {
    given.unwrap_or_else(|| node.point.radial_tangent(2)).turned_about(normal, (turns * TAU).sin_cos())
}
