//! Makes closures of single lobes, for shader nodes and for OSL's closures.

use super::closure::{BLACK, Closure};
use super::point::ShadingPoint;
use super::signal::Vector;
use crate::bsdf::albedo::{Albedo, AlbedoKind, contrast};
use crate::bsdf::{
    FacetKind, Fresnel, Glass, GlassMode, Glossy, Lobe, LobeKind, OrenNayar, Roughness, multiple_scattering,
    reflecting_normal, sheen,
};
use crate::simd::{Float, Real, Simd, Triple};
use crate::vm::{Kernel, ONE, Value, ZERO, call};

/// The least sample weight of a specular lobe, so that bounces still find a faint reflection of a bright light.
const LEAST_SAMPLE_WEIGHT: f32 = 0.05;

/// A colour as a lobe's weight, which is never negative.
pub fn as_weight(color: Vector) -> Vector {
    color.map(|channel| channel.max(0.0))
}

impl Closure {
    /// Lambert's lobe, or Oren and Nayar's if it may be rough. `albedo` is the colour that light takes on between facets.
    pub fn diffuse(point: &ShadingPoint, weight: Vector, albedo: Vector, normal: Vector, roughness: Value) -> Self {
        let sigma = roughness.saturate();
        if sigma == ZERO {
            return Self::lobe(LobeKind::Diffuse, Lobe::new(weight, normal, ()));
        }
        let multiple_scattering = multiple_scattering(albedo, sigma, normal.dot(point.view()));
        Self::lobe(LobeKind::OrenNayar, Lobe::new(weight, normal, OrenNayar { sigma, multiple_scattering }))
    }

    /// Diffuse transmission. As in Cycles, its normal is corrected like a glossy lobe's.
    pub fn translucent(point: &ShadingPoint, color: Vector, normal: Vector) -> Self {
        let normal = reflecting_normal(normal, point.true_normal, point.view());
        Self::lobe(LobeKind::Translucent, Lobe::new(as_weight(color), normal, ()))
    }

    /// A sheen lobe, whose weight is all the light that it returns.
    pub fn sheen(point: &ShadingPoint, color: Vector, normal: Vector, roughness: Value) -> Self {
        let cos = normal.dot(point.view());
        let weight = as_weight(color * sheen::albedo(cos, roughness));
        Self::lobe(LobeKind::Sheen, Lobe::new(weight, normal, sheen::transform(cos, roughness)))
    }
}

/// A rough interface at a shading point, of which glossy and glass lobes are made.
#[derive(Clone, Copy)]
pub struct Microsurface {
    pub normal: Vector,
    pub roughness: Roughness<Value>,
    pub is_beckmann: bool,
    /// The cosine between the normal and the view.
    pub cos_view: Value,
}

impl Microsurface {
    /// Isotropic GGX facets. `alpha` is the square of the roughness that users set.
    pub fn new(point: &ShadingPoint, normal: Vector, alpha: Value) -> Self {
        let normal = reflecting_normal(normal, point.true_normal, point.view());
        Self { normal, roughness: Roughness::isotropic(alpha), is_beckmann: false, cos_view: normal.dot(point.view()) }
    }

    /// These facets with one alpha along a `tangent`, and another across it.
    pub fn anisotropic(self, alpha: Value, alpha_across: Value, tangent: Vector) -> Self {
        let [x, y, _] = self.normal.basis();
        let tangent_angle = tangent.dot(y).atan2(tangent.dot(x));
        let roughness = Roughness { alpha: alpha.saturate(), alpha_across: alpha_across.saturate(), tangent_angle };
        Self { roughness, ..self }
    }

    /// These facets, rougher by a `factor` along a `tangent` and smoother by as much across it.
    pub fn stretched(self, factor: Value, tangent: Vector) -> Self {
        self.anisotropic(self.roughness.alpha * factor, self.roughness.alpha / factor, tangent)
    }

    fn kind(&self) -> FacetKind {
        FacetKind { is_beckmann: self.is_beckmann, is_anisotropic: self.roughness.alpha_across != ZERO }
    }

    /// Looks the albedo of these facets up in a table. The table of `Glossy` does not depend on `ior`.
    pub fn albedo(&self, kind: AlbedoKind, ior: Value) -> Albedo<Value> {
        let Roughness { alpha, alpha_across, .. } = self.roughness;
        let alpha = if self.kind().is_anisotropic { (alpha * alpha_across).sqrt() } else { alpha };
        call(AlbedoLookup(kind), Triple::new(alpha.sqrt(), self.cos_view, contrast(ior)))
    }

    /// The albedo of these facets on glass. Each side of it has its own table.
    pub fn glass_albedo(&self, ior: Value) -> Albedo<Value> {
        let entering = self.albedo(AlbedoKind::GlassEntering, ior);
        let leaving = self.albedo(AlbedoKind::GlassLeaving, ior);
        let inside = ior.below(1.0);
        Albedo {
            directional: leaving.directional.if_else(inside, entering.directional),
            mean: leaving.mean.if_else(inside, entering.mean),
        }
    }

    /// A glossy lobe that reflects the same at all angles.
    pub fn reflection(&self, weight: Vector) -> Closure {
        let parameters = Glossy { roughness: self.roughness, ior: ONE, f0: BLACK };
        Closure::lobe(LobeKind::Glossy(self.kind(), Fresnel::None), Lobe::new(weight, self.normal, parameters))
    }

    /// A glossy lobe whose reflectance rises from `f0`. It is sampled about as often as it reflects.
    pub fn fresnel_reflection(&self, weight: Vector, fresnel: Fresnel, ior: Value, f0: Vector) -> Closure {
        let mut lobe = Lobe::new(weight, self.normal, Glossy { roughness: self.roughness, ior, f0 });
        lobe.sample_weight = fresnel.reflectance(f0, ior, self.cos_view).mean().max(LEAST_SAMPLE_WEIGHT);
        Closure::lobe(LobeKind::Glossy(self.kind(), fresnel), lobe)
    }

    /// A glass lobe. `ior` is that beyond the surface, over that on the viewer's side.
    pub fn glass(&self, weight: Vector, mode: GlassMode, ior: Value, transmittance: Vector) -> Closure {
        let parameters = Glass { roughness: self.roughness, ior, transmittance };
        Closure::lobe(LobeKind::Glass(self.kind(), mode), Lobe::new(weight, self.normal, parameters))
    }
}

#[derive(Clone, Copy, Hash)]
struct AlbedoLookup(AlbedoKind);

impl Kernel for AlbedoLookup {
    const NAME: &str = "albedo";
    type Input<F: Real> = Triple<F>;
    type Output<F: Real> = Albedo<F>;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, entry: Triple<Float<S>>) -> Albedo<Float<S>> {
        self.0.get().at(entry)
    }
}
