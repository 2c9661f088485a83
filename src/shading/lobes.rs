//! Sets lobes up from a shader node's inputs.

use super::closure::BLACK;
use super::point::ShadingPoint;
use super::signal::Vector;
use crate::bsdf::albedo::{Albedo, AlbedoKind, contrast};
use crate::bsdf::{Fresnel, Lobe, LobeKind, reflecting_normal, rough_diffuse_tint, sheen};
use crate::simd::{Float, Real, Simd, Triple};
use crate::vm::{Kernel, ONE, Value, ZERO, call};

/// The least sample weight of a specular lobe, so that bounces still find a faint reflection of a bright light.
const LEAST_SAMPLE_WEIGHT: f32 = 0.05;

impl Lobe<Value> {
    pub fn diffuse(color: Vector, normal: Vector) -> Self {
        let weight = color.map(|channel| channel.max(0.0));
        Self { weight, sample_weight: ONE, normal, roughness: ZERO, ior: ONE, tint: BLACK, shape: [ZERO; 2] }
    }

    /// Lambert's lobe, or Oren and Nayar's if it may be rough.
    pub fn matte(point: &ShadingPoint, color: Vector, normal: Vector, roughness: Value) -> (LobeKind, Self) {
        let lobe = Self::diffuse(color, normal);
        let roughness = roughness.saturate();
        if roughness == ZERO {
            return (LobeKind::Diffuse, lobe);
        }
        let tint = rough_diffuse_tint(lobe.weight, roughness, normal.dot(point.view()));
        (LobeKind::OrenNayar, Self { roughness, tint, ..lobe })
    }

    /// Its weight is all that it returns.
    pub fn sheen(point: &ShadingPoint, color: Vector, normal: Vector, roughness: Value) -> Self {
        let cos = normal.dot(point.view());
        Self { shape: sheen::shape(cos, roughness), ..Self::diffuse(color * sheen::albedo(cos, roughness), normal) }
    }

    /// A lobe of microfacets. `roughness` is the user's: the root of alpha.
    pub fn microfacet(point: &ShadingPoint, color: Vector, normal: Vector, roughness: Value) -> Self {
        let normal = reflecting_normal(normal, point.true_normal, point.view());
        Self { roughness: roughness.saturate().squared(), ..Self::diffuse(color, normal) }
    }

    /// These facets, rougher by a factor along a tangent and smoother by as much across it.
    pub fn stretched(self, factor: Value, tangent: Vector) -> Self {
        let [x, y, _] = self.normal.basis();
        let shape = [(self.roughness / factor).saturate(), tangent.dot(y).atan2(tangent.dot(x))];
        Self { roughness: (self.roughness * factor).saturate(), shape, ..self }
    }

    /// For one of microfacets.
    pub fn is_anisotropic(&self) -> bool {
        self.shape[0] != ZERO
    }

    /// This glossy lobe with a reflectance that rises from `tint`, sampled about as often as it reflects.
    pub fn with_fresnel(self, point: &ShadingPoint, fresnel: Fresnel, tint: Vector) -> Self {
        let reflectance = fresnel.reflectance(tint, self.ior, self.normal.dot(point.view()));
        Self { tint, sample_weight: reflectance.mean().max(LEAST_SAMPLE_WEIGHT), ..self }
    }

    /// This lobe's entry in an albedo table.
    pub fn albedo(&self, point: &ShadingPoint, kind: AlbedoKind) -> Albedo<Value> {
        let alpha = if self.is_anisotropic() { (self.roughness * self.shape[0]).sqrt() } else { self.roughness };
        call(AlbedoLookup(kind), Triple::new(alpha.sqrt(), self.normal.dot(point.view()), contrast(self.ior)))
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
