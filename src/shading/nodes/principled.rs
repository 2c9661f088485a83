use super::super::closure::Closure;
use super::shaders::{DISTRIBUTIONS, distribution_input, done, roughness_input, shader};
use super::{node::normal_input, prelude::*};
use crate::bsdf::{self, Fresnel, Lobe, albedo::AlbedoKind, dielectric_average, reflectance_at_normal};

pub fn principled() -> NodeType {
    let inputs = vec![
        Key::color("base_color", [0.8; 3], "The colour of the paint or the metal."),
        Key::number("metallic", 0.0, "From varnished paint at 0 to metal at 1."),
        roughness_input(0.5),
        Key::number("ior", 1.5, "The varnish's index of refraction."),
        Key::number("specular_ior_level", 0.5, "Scales the varnish's reflection; 0.5 leaves it.")
            .alias(&["specular_level"]),
        Key::number("alpha", 1.0, "From transparent at 0 to solid at 1."),
        normal_input(),
        Key::color("emission_color", [1.0; 3], "The colour of emitted light."),
        Key::number("emission_strength", 0.0, "Its radiance."),
        distribution_input(),
    ];
    shader("principled", "Blender's all-round surface: paint under varnish, or metal.", inputs, |node| {
        let glossy = Lobe::faceted(node.site, Triple::splat(1.0), node.normal(), node.number("roughness"));
        let surface = paint(node, glossy).mix(&metal(node, glossy), node.number("metallic"));
        let glow = Closure::emission(node.vector("emission_color") * node.number("emission_strength"));
        let solid = Closure { solid: ONE, ..surface.plus(glow) };
        done(Closure::transparent(Triple::splat(1.0)).mix(&solid, node.number("alpha")))
    })
}

/// The weight that makes up for multiple scattering, and the albedo that it makes up for.
fn compensation(node: &Node, lobe: &Lobe<Value>, kept: Vector) -> (Vector, Value) {
    if !node.choice("distribution", &DISTRIBUTIONS) {
        return (Triple::splat(1.0), ONE);
    }
    let albedo = lobe.albedo(node.site, AlbedoKind::Glossy);
    (Lobe::compensation(albedo, kept), albedo[0])
}

fn metal(node: &Node, glossy: Lobe<Value>) -> Closure {
    let tint = node.vector("base_color").map(Real::saturate);
    let (weight, _) = compensation(node, &glossy, tint.mix(Triple::splat(1.0), (1.0 / 21.0).into()));
    Closure::lobe(
        bsdf::LobeKind::Glossy(Fresnel::Schlick),
        Lobe { weight, ..glossy.tinted(node.site, Fresnel::Schlick, tint) },
    )
}

fn paint(node: &Node, glossy: Lobe<Value>) -> Closure {
    let given = node.number("ior").max(1e-5);
    let least = (reflectance_at_normal(given) * node.number("specular_ior_level").max(0.0) * 2.0).clamp(0.0, 0.99);
    let ior = (least.sqrt() + 1.0) / least.sqrt().one_minus();
    let ior = ior.recip().if_else(given.below(1.0), ior);
    let varnish = Lobe { ior, ..glossy }.tinted(node.site, Fresnel::Dielectric, Triple::splat(least));
    let (weight, albedo) = compensation(node, &glossy, Triple::splat(dielectric_average(ior).max(least)));
    let present = least.above(0.0).0;
    let reflected =
        least.mix(1.0, varnish.albedo(node.site, AlbedoKind::DielectricRise)[0]) * weight.x * albedo * present;
    let base = Lobe::matte(node.vector("base_color") * reflected.one_minus().saturate(), node.normal());
    let varnish = Closure::lobe(bsdf::LobeKind::Glossy(Fresnel::Dielectric), Lobe { weight, ..varnish });
    Closure::lobe(bsdf::LobeKind::Diffuse, base).plus(varnish.scaled(present))
}
