//! The Principled BSDF. Its layers, from the top: sheen, coat, and then metal, glass, or a specular layer over diffuse.

use super::distribution::{Microfacets, tangent};
use crate::bsdf::albedo::{Albedo, AlbedoKind};
use crate::bsdf::{Fresnel, dielectric_average, dip_depth, reflectance_at_normal};
use crate::nodes::prelude::*;
use crate::shading::Microsurface;

/// The mean over the hemisphere of Schlick's rise from the tint to white.
const MEAN_SCHLICK_RISE: f32 = 1.0 / 21.0;
/// The mean over the hemisphere of the dip in a metal's reflectance near its rim.
const MEAN_DIP: f32 = 1.0 / 126.0;

keys! {
    struct Inputs {
        /// The colour of the diffuse base, the metal or the glass.
        base_color: Vector = Rgb([0.8; 3]),
        /// The blend from a dielectric at 0 to metal at 1.
        metallic: Value = 0.0,
        /// The roughness, from polished at 0 to matte at 1.
        roughness: Value = 0.5,
        /// The index of refraction of the specular layer or the glass.
        ior: Value = 1.5,
        /// Scales the specular layer's reflection; 0.5 leaves it.
        specular_ior_level: Value = 0.5 => alias(&["specular_level"]),
        /// The opacity, from transparent at 0 to solid at 1.
        alpha: Value = 1.0,
        normal: Normal,
        /// The colour of emitted light.
        emission_color: Vector = Rgb([1.0; 3]),
        /// The factor from the emission's colour to radiance.
        emission_strength: Value = 0.0,
        /// The diffuse base's roughness; above 0, it has the flatter look of clay.
        diffuse_roughness: Value = 0.0,
        /// Tints the specular layer and the glass where they face the viewer, and the metal near its rim.
        specular_tint: Vector = Rgb([1.0; 3]),
        /// Stretches highlights along the tangent.
        anisotropic: Value = 0.0,
        /// The rotation of the tangent, in whole turns.
        anisotropic_rotation: Value = 0.0,
        /// The direction of the anisotropy; unlinked, the tangent of `geometry`.
        tangent: Option<Vector>,
        /// The blend from a diffuse base at 0 to glass at 1.
        transmission_weight: Value = 0.0,
        /// How much of a clear coat lies over the base.
        coat_weight: Value = 0.0,
        /// The coat's own roughness.
        coat_roughness: Value = 0.03,
        /// The coat's index of refraction.
        coat_ior: Value = 1.5,
        /// The colour that the coat lets through when it is seen head-on.
        coat_tint: Vector = Rgb([1.0; 3]),
        /// The coat's normal; unlinked, the surface's.
        coat_normal: Option<Vector>,
        /// How much sheen lies on top.
        sheen_weight: Value = 0.0,
        /// The sheen's roughness, from a thin rim at 0 to dust all over at 1.
        sheen_roughness: Value = 0.5,
        /// The sheen's colour.
        sheen_tint: Vector = Rgb([1.0; 3]),
    }
}

pub fn definition() -> NodeType {
    let help =
        "Blender's all-round surface: diffuse under a specular layer, metal or glass, perhaps with a coat and sheen.";
    NodeType::new("principled", help, [shader_out("bsdf")], record)
}

fn record(node: &Node, (inputs, microfacets): (Inputs, Microfacets)) -> [Signal; 1] {
    // The specular layer and the metal share their facets.
    let round = microfacets.surface(node, inputs.normal.0, inputs.roughness);
    let mut surface = round;
    if inputs.anisotropic != ZERO {
        let stretch = inputs.anisotropic.saturate().mul_add(-0.9, 1.0).sqrt().recip();
        surface = round.stretched(stretch, tangent(node, inputs.tangent, inputs.normal.0, inputs.anisotropic_rotation));
    }
    let albedo = microfacets.has_multiple_scattering().then(|| surface.albedo(AlbedoKind::Glossy, ONE));
    let specular = Specular { surface, albedo };

    // Stack the layers from the bottom up.
    let transmittance = inputs.base_color.map(|channel| channel.saturate().sqrt());
    let glass = microfacets.glass(node, &round, Triple::splat(1.0), inputs.ior, transmittance, inputs.specular_tint);
    let base = opaque_dielectric(node, &inputs, &specular).mix(&glass, inputs.transmission_weight);
    let base = base.mix(&metal(node, &inputs, &specular), inputs.metallic);
    let base = base.plus(Closure::emission(inputs.emission_color * inputs.emission_strength));
    let coat_normal = inputs.coat_normal.map_or(node.point.normal, |normal| normal.normalize_or(node.point.normal));
    let layers = under_sheen(node, &inputs, coat_normal, under_coat(node, &inputs, coat_normal, base));

    [Signal::Shader(Closure::transparent(Triple::splat(1.0)).mix(&Closure { solid: ONE, ..layers }, inputs.alpha))]
}

/// A white glossy lobe.
struct Specular {
    surface: Microsurface,
    /// The albedo of the lobe's single scattering, if multiple scattering is to be made up for.
    albedo: Option<Albedo<Value>>,
}

impl Specular {
    /// The lobe's weight, if each bounce between facets keeps `kept` of the light.
    fn weight(&self, kept: Vector) -> Vector {
        self.albedo.map_or(Triple::splat(1.0), |albedo| albedo.compensation(kept))
    }

    /// The lobe as a clear layer that reflects `f0` head-on, and the share of the light that it takes from what is
    /// below.
    fn dielectric(&self, node: &Node, ior: Value, f0: Vector) -> (Closure, Value) {
        let least = reflectance_at_normal(ior);
        let mean_rise = ((dielectric_average(ior) - least) / least.one_minus()).saturate();
        let weight = self.weight(f0.mix(Triple::splat(1.0), mean_rise)) * node.may_reflect();
        let reflectance = f0.mix(Triple::splat(1.0), self.surface.albedo(AlbedoKind::DielectricRise, ior).directional);
        let reflected = (reflectance * weight).largest() * self.albedo.map_or(ONE, |albedo| albedo.directional);
        let mut layer = self.surface.fresnel_reflection(weight, Fresnel::Dielectric, ior, f0);

        // Without caustics, what a bounce may find depends on its lobe. So lobes are chosen as often as in Cycles.
        if node.viewpoint.lacks_reflective_caustics || node.viewpoint.lacks_refractive_caustics {
            layer.lobes.iter_mut().for_each(|(_, lobe)| lobe.sample_weight = reflectance.mean());
        }
        (layer, reflected)
    }
}

fn metal(node: &Node, inputs: &Inputs, specular: &Specular) -> Closure {
    let tint = inputs.base_color.map(Real::saturate);
    let rim = inputs.specular_tint.map(Real::saturate);
    let dipped = rim.map(Real::one_minus);
    let mean =
        tint.mix(Triple::splat(1.0), MEAN_SCHLICK_RISE.into()) - dip_depth(tint) * dipped * Value::from(MEAN_DIP);
    let weight = specular.weight(mean) * node.may_reflect();

    let part = |fresnel, share| specular.surface.fresnel_reflection(weight, fresnel, ONE, tint).tinted(share);
    part(Fresnel::Schlick, rim).plus(part(Fresnel::SchlickWithDip, dipped))
}

/// A diffuse base under a specular layer.
fn opaque_dielectric(node: &Node, inputs: &Inputs, specular: &Specular) -> Closure {
    // Scale the reflectance at normal incidence by the level, and find the index that gives the result.
    let given_ior = inputs.ior.max(LEAST_IOR);
    let f0 = (reflectance_at_normal(given_ior) * inputs.specular_ior_level.max(0.0) * 2.0).clamp(0.0, 0.99);
    let ior = (f0.sqrt() + 1.0) / f0.sqrt().one_minus();
    let ior = ior.recip().if_else(given_ior.below(1.0), ior);

    // The base gets what the specular layer does not reflect.
    let present = f0.above(0.0).0;
    let (layer, reflected) = specular.dielectric(node, ior, (inputs.specular_tint * f0).map(Real::saturate));
    let color = as_weight(inputs.base_color);
    let weight = color * (reflected * present).one_minus().saturate();
    Closure::diffuse(node.point, weight, color, inputs.normal.0, inputs.diffuse_roughness).plus(layer.scaled(present))
}

fn under_coat(node: &Node, inputs: &Inputs, normal: Vector, below: Closure) -> Closure {
    let weight = inputs.coat_weight.max(0.0);
    if weight == ZERO {
        return below;
    }
    let ior = inputs.coat_ior.max(1.0);
    let surface = Microsurface::new(node.point, normal, inputs.coat_roughness.saturate().squared());
    let specular = Specular { surface, albedo: Some(surface.albedo(AlbedoKind::Glossy, ONE)) };
    let (coat, reflected) = specular.dielectric(node, ior, Triple::splat(reflectance_at_normal(ior)));

    // Light that goes through the coat at a slant is tinted more.
    let sin2 = surface.cos_view.squared().one_minus() / ior.squared();
    let depth = sin2.one_minus().safe_sqrt().max(1e-4).recip();
    let tint = inputs.coat_tint.map(|c| if c == ONE { ONE } else { ONE.mix(c.max(0.0).power(depth), weight) });
    below.tinted(tint * (reflected * weight).one_minus().saturate()).plus(coat.scaled(weight))
}

fn under_sheen(node: &Node, inputs: &Inputs, coat_normal: Vector, below: Closure) -> Closure {
    let weight = inputs.sheen_weight.max(0.0);
    if weight == ZERO {
        return below;
    }
    let normal = inputs.normal.0.mix(coat_normal, inputs.coat_weight.saturate()).normalize();
    let sheen = Closure::sheen(node.point, inputs.sheen_tint * weight, normal, inputs.sheen_roughness);
    let returned = sheen.lobes[0].1.weight.largest();
    below.scaled(returned.one_minus().saturate()).plus(sheen)
}
