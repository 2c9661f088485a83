//! The shaders of one lobe, and those that combine others.

use super::super::closure::Closure;
use super::node::{fac_input, normal_input};
use super::prelude::*;
use crate::bsdf::{self, Fresnel, Lobe, albedo::AlbedoKind, rough_diffuse_tint};
use crate::error::Result;

/// Whether light that bounces between facets is kept.
pub const DISTRIBUTIONS: [(&str, bool); 2] = [("multi_ggx", true), ("ggx", false)];

pub fn distribution_input() -> Key {
    Key::choice(
        "distribution",
        &DISTRIBUTIONS,
        "`ggx` loses the light that bounces between facets, and is darker when rough.",
    )
}

pub fn roughness_input(default: f32) -> Key {
    Key::number("roughness", default, "From polished at 0 to matte at 1.")
}

pub fn shader(
    name: &'static str,
    help: &'static str,
    inputs: Vec<Key>,
    record: fn(&Node) -> Result<Vec<Signal>>,
) -> NodeType {
    let output = match name {
        "emission" => "emission",
        "mix_shader" | "add_shader" => "shader",
        _ => "bsdf",
    };
    NodeType::new(
        name,
        help,
        inputs,
        [Key::new(output, Kind::Shader, "For a material's `surface`, or another shader.")],
        record,
    )
}

pub fn done(closure: Closure) -> Result<Vec<Signal>> {
    Ok(vec![Signal::Shader(closure)])
}

pub fn diffuse() -> NodeType {
    let roughness = Key::number("roughness", 0.0, "Above 0, the flatter look of clay or dust.");
    let inputs = vec![Key::color("color", [0.8; 3], "What is reflected."), roughness, normal_input()];
    shader("diffuse", "Matte reflection.", inputs, |node| {
        let lobe = Lobe::matte(node.vector("color"), node.normal());
        let roughness = node.number("roughness").saturate();
        if roughness == ZERO {
            return done(Closure::lobe(bsdf::LobeKind::Diffuse, lobe));
        }
        let tint = rough_diffuse_tint(lobe.weight, roughness, lobe.normal.dot(node.site.view()));
        done(Closure::lobe(bsdf::LobeKind::OrenNayar, Lobe { roughness, tint, ..lobe }))
    })
}

pub fn translucent() -> NodeType {
    let inputs = vec![Key::color("color", [0.8; 3], "What passes."), normal_input()];
    shader("translucent", "Light that passes and scatters, as through a leaf.", inputs, |node| {
        done(Closure::lobe(
            bsdf::LobeKind::Translucent,
            Lobe::faceted(node.site, node.vector("color"), node.normal(), ZERO),
        ))
    })
}

pub fn glossy() -> NodeType {
    let inputs = vec![
        Key::color("color", [0.8; 3], "What is reflected."),
        roughness_input(0.5),
        normal_input(),
        distribution_input(),
    ];
    shader("glossy", "Sharp or blurred reflection.", inputs, |node| {
        let mut lobe = Lobe::faceted(node.site, node.vector("color"), node.normal(), node.number("roughness"));
        if node.choice("distribution", &DISTRIBUTIONS) {
            lobe.weight = lobe.weight * Lobe::compensation(lobe.albedo(node.site, AlbedoKind::Glossy), lobe.weight);
        }
        done(Closure::lobe(bsdf::LobeKind::Glossy(Fresnel::None), lobe))
    })
}

pub fn glass() -> NodeType {
    let color = Key::color("color", [1.0; 3], "Tints both ways.");
    let ior = Key::number("ior", 1.5, "The index of refraction.");
    shader(
        "glass",
        "Reflection and refraction.",
        vec![color, roughness_input(0.0), ior, normal_input(), distribution_input()],
        |node| {
            let site = node.site;
            let ior = node.number("ior").max(1e-5);
            let mut lobe = Lobe::faceted(site, node.vector("color"), node.normal(), node.number("roughness"));
            lobe.ior = ior.recip().if_else(site.backfacing, ior);
            if node.choice("distribution", &DISTRIBUTIONS) && lobe.roughness != ZERO {
                let entering = lobe.albedo(site, AlbedoKind::GlassEntering);
                let leaving = lobe.albedo(site, AlbedoKind::GlassLeaving);
                let albedo = [0, 1].map(|index| leaving[index].if_else(lobe.ior.below(1.0), entering[index]));
                lobe.weight = lobe.weight * Lobe::compensation(albedo, lobe.weight);
            }
            done(Closure::lobe(bsdf::LobeKind::Glass, lobe))
        },
    )
}

pub fn transparent() -> NodeType {
    shader(
        "transparent",
        "Light that goes straight on, shadows too.",
        vec![Key::color("color", [1.0; 3], "What passes.")],
        |node| done(Closure::transparent(node.vector("color"))),
    )
}

pub fn emission() -> NodeType {
    let inputs =
        vec![Key::color("color", [1.0; 3], "The light's colour."), Key::number("strength", 1.0, "Its radiance.")];
    shader("emission", "Light from both sides of the surface.", inputs, |node| {
        done(Closure::emission(node.vector("color") * node.number("strength")))
    })
}

fn two_shaders() -> Vec<Key> {
    vec![
        Key::new("a", Kind::Shader, "One shader.").alias(&["shader"]),
        Key::new("b", Kind::Shader, "The other.").alias(&["shader_001"]),
    ]
}

pub fn mix_shader() -> NodeType {
    let inputs = [vec![fac_input(0.5, "The share of `b`.")], two_shaders()].concat();
    shader("mix_shader", "A blend of two shaders.", inputs, |node| {
        done(node.shader("a").mix(&node.shader("b"), node.number("fac")))
    })
}

pub fn add_shader() -> NodeType {
    shader("add_shader", "The sum of two shaders.", two_shaders(), |node| done(node.shader("a").plus(node.shader("b"))))
}
