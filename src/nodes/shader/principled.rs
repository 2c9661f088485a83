use super::distribution::Microfacets;
use crate::bsdf::albedo::{Albedo, AlbedoKind};
use crate::bsdf::{Fresnel, Lobe, LobeKind, dielectric_average, reflectance_at_normal};
use crate::nodes::prelude::*;
use crate::shading::ShadingPoint;

/// The mean over the hemisphere of Schlick's rise from the tint to white.
const MEAN_SCHLICK_RISE: f32 = 1.0 / 21.0;

keys! {
    struct Inputs {
        /// The colour of the paint or the metal.
        base_color: Vector = Rgb([0.8; 3]),
        /// From varnished paint at 0 to metal at 1.
        metallic: Value = 0.0,
        /// From polished at 0 to matte at 1.
        roughness: Value = 0.5,
        /// The varnish's index of refraction.
        ior: Value = 1.5,
        /// Scales the varnish's reflection; 0.5 leaves it.
        specular_ior_level: Value = 0.5 => alias(&["specular_level"]),
        /// From transparent at 0 to solid at 1.
        alpha: Value = 1.0,
        normal: Normal,
        /// The colour of emitted light.
        emission_color: Vector = Rgb([1.0; 3]),
        /// Its radiance.
        emission_strength: Value = 0.0,
    }
}

pub fn definition() -> NodeType {
    let help = "Blender's all-round surface: paint under varnish, or metal.";
    NodeType::new("principled", help, [shader_out("bsdf")], record)
}

fn record(Node { point, .. }: &Node, (inputs, microfacets): (Inputs, Microfacets)) -> [Signal; 1] {
    // Varnish and metal share their facets.
    let lobe = Lobe::microfacet(point, Triple::splat(1.0), inputs.normal.0, inputs.roughness);
    let albedo = microfacets.has_multiple_scattering().then(|| lobe.albedo(point, AlbedoKind::Glossy));
    let specular = Specular { lobe, albedo };

    let surface = dielectric(point, &inputs, &specular).mix(&metal(point, &inputs, &specular), inputs.metallic);
    let emission = Closure::emission(inputs.emission_color * inputs.emission_strength);
    let solid = Closure { solid: ONE, ..surface.plus(emission) };
    [Signal::Shader(Closure::transparent(Triple::splat(1.0)).mix(&solid, inputs.alpha))]
}

/// A white glossy lobe.
struct Specular {
    lobe: Lobe<Value>,
    /// What its single scattering returns, if the rest is to be made up for.
    albedo: Option<Albedo<Value>>,
}

impl Specular {
    /// Its weight, if each bounce between facets keeps `kept` of the light.
    fn weight(&self, kept: Vector) -> Vector {
        self.albedo.map_or(Triple::splat(1.0), |albedo| albedo.compensation(kept))
    }
}

fn metal(point: &ShadingPoint, inputs: &Inputs, specular: &Specular) -> Closure {
    let tint = inputs.base_color.map(Real::saturate);
    let weight = specular.weight(tint.mix(Triple::splat(1.0), MEAN_SCHLICK_RISE.into()));
    let lobe = specular.lobe.with_fresnel(point, Fresnel::Schlick, tint);
    Closure::lobe(LobeKind::Glossy(Fresnel::Schlick), Lobe { weight, ..lobe })
}

/// A diffuse base under varnish.
fn dielectric(point: &ShadingPoint, inputs: &Inputs, specular: &Specular) -> Closure {
    // Scale the reflectance at normal incidence by the level, and find the index that gives the result.
    let given_ior = inputs.ior.max(LEAST_IOR);
    let f0 = (reflectance_at_normal(given_ior) * inputs.specular_ior_level.max(0.0) * 2.0).clamp(0.0, 0.99);
    let ior = (f0.sqrt() + 1.0) / f0.sqrt().one_minus();
    let ior = ior.recip().if_else(given_ior.below(1.0), ior);

    // The varnish.
    let present = f0.above(0.0).0;
    let weight = specular.weight(Triple::splat(dielectric_average(ior).max(f0)));
    let varnish = Lobe { ior, weight, ..specular.lobe }.with_fresnel(point, Fresnel::Dielectric, Triple::splat(f0));

    // The base gets what the varnish does not reflect.
    let reflectance = f0.mix(1.0, varnish.albedo(point, AlbedoKind::DielectricRise).directional);
    let reflected = reflectance * weight.x * specular.albedo.map_or(ONE, |albedo| albedo.directional) * present;
    let base = Lobe::diffuse(inputs.base_color * reflected.one_minus().saturate(), inputs.normal.0);

    let varnish = Closure::lobe(LobeKind::Glossy(Fresnel::Dielectric), varnish);
    Closure::lobe(LobeKind::Diffuse, base).plus(varnish.scaled(present))
}
