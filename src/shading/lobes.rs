//! Sets lobes up from a shader node's inputs.

use super::closure::BLACK;
use super::point::ShadingPoint;
use super::signal::Vector;
use crate::bsdf::albedo::{Albedo, AlbedoKind, contrast};
use crate::bsdf::{Fresnel, Lobe, reflecting_normal};
use crate::simd::{Float, Real, Simd, Triple};
use crate::vm::{Kernel, ONE, Value, ZERO, call};

/// So that a faint reflection of a bright light is still found by bounces.
const LEAST_SAMPLE_WEIGHT: f32 = 0.05;

impl Lobe<Value> {
    pub fn diffuse(color: Vector, normal: Vector) -> Self {
        let weight = color.map(|channel| channel.max(0.0));
        Self { weight, sample_weight: ONE, normal, roughness: ZERO, ior: ONE, tint: BLACK }
    }

    /// A GGX lobe. `roughness` is the user's: the root of alpha.
    pub fn microfacet(point: &ShadingPoint, color: Vector, normal: Vector, roughness: Value) -> Self {
        let normal = reflecting_normal(normal, point.true_normal, point.view());
        Self { roughness: roughness.saturate().squared(), ..Self::diffuse(color, normal) }
    }

    /// This glossy lobe with a reflectance that rises from `tint`, sampled about as often as it reflects.
    pub fn with_fresnel(self, point: &ShadingPoint, fresnel: Fresnel, tint: Vector) -> Self {
        let reflectance = fresnel.reflectance(tint, self.ior, self.normal.dot(point.view()));
        Self { tint, sample_weight: reflectance.mean().max(LEAST_SAMPLE_WEIGHT), ..self }
    }

    /// This lobe's entry in an albedo table.
    pub fn albedo(&self, point: &ShadingPoint, kind: AlbedoKind) -> Albedo<Value> {
        call(AlbedoLookup(kind), Triple::new(self.roughness.sqrt(), self.normal.dot(point.view()), contrast(self.ior)))
    }
}

#[derive(Clone, Copy, Hash)]
struct AlbedoLookup(AlbedoKind);

impl Kernel for AlbedoLookup {
    const NAME: &str = "albedo";
    type Input<F: Real> = Triple<F>;
    type Output<F: Real> = Albedo<F>;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, place: Triple<Float<S>>) -> Albedo<Float<S>> {
        self.0.get().at(place)
    }
}
