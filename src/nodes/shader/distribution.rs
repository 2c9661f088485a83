//! The distribution of microfacets, which several shader nodes share.

use std::f32::consts::TAU;

use crate::bsdf::{Fresnel, GlassMode, dielectric, reflectance_at_normal};
use crate::nodes::prelude::*;
use crate::shading::Microsurface;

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

    /// Isotropic facets of this distribution, with the `roughness` that users set.
    pub fn surface(&self, node: &Node, normal: Vector, roughness: Value) -> Microsurface {
        let is_beckmann = self.distribution == Distribution::Beckmann;
        Microsurface { is_beckmann, ..Microsurface::new(node.point, normal, roughness.saturate().squared()) }
    }

    /// Reflection and refraction at the `surface` of a body with this `ior`. `transmittance` tints the refraction,
    /// and `tint` the reflection where it faces the viewer.
    pub fn glass(
        &self,
        node: &Node,
        surface: &Microsurface,
        mut weight: Vector,
        ior: Value,
        transmittance: Vector,
        tint: Vector,
    ) -> Closure {
        let ior = node.point.relative_ior(ior.max(LEAST_IOR));
        if self.has_multiple_scattering() && surface.roughness.alpha != ZERO {
            weight = weight * surface.glass_albedo(ior).compensation(weight * transmittance);
        }

        // Where caustics are left out, reflection, refraction or both may be dropped.
        let may_reflect = node.may_reflect();
        let transmittance = transmittance * node.may_refract();
        if tint != Triple::splat(1.0) {
            // What the tint takes from the reflection is refracted.
            let plain = reflectance_at_normal(ior);
            let f0 = (tint * plain).map(Real::saturate);
            let gain = f0.map(|channel| channel.one_minus().safe_div(plain.one_minus()));
            let reflection = surface.fresnel_reflection(weight * may_reflect, Fresnel::Dielectric, ior, f0);
            let refraction = surface.glass(weight, GlassMode::RefractUnreflected, ior, transmittance * gain);
            return Closure { solid: ONE, ..reflection.plus(refraction) };
        }
        let both = surface.glass(weight, GlassMode::ReflectAndRefract, ior, transmittance);
        let through = surface.glass(weight, GlassMode::RefractOnly, ior, transmittance);
        let passing = dielectric(surface.cos_view, ior).one_minus() * node.may_refract();
        Closure { solid: ONE, ..both.scaled(may_reflect).plus(through.scaled(may_reflect.one_minus() * passing)) }
    }
}

/// The direction of an anisotropic lobe: what is `given` or else the surface's own, turned about the `normal`.
pub fn tangent(node: &Node, given: Option<Vector>, normal: Vector, turns: Value) -> Vector {
    given.unwrap_or_else(|| node.point.radial_tangent(2)).turned_about(normal, (turns * TAU).sin_cos())
}
