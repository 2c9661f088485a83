//! Regular textures: waves and checks.

use std::f32::consts::TAU;

use glam::{Vec3, vec3};

use super::{node::texture_input, noise::Octaves, prelude::*};
use crate::noise::{Fractal, FractalKind};

const TYPES: [(&str, bool); 2] = [("bands", false), ("rings", true)];
const BANDS: [(&str, Vec3); 4] = [("x", Vec3::X), ("y", Vec3::Y), ("z", Vec3::Z), ("diagonal", Vec3::splat(0.5))];
const RINGS: [(&str, Vec3); 4] =
    [("x", vec3(0.0, 1.0, 1.0)), ("y", vec3(1.0, 0.0, 1.0)), ("z", vec3(1.0, 1.0, 0.0)), ("spherical", Vec3::ONE)];

type Profile = fn(Value) -> Value;

const PROFILES: [(&str, Profile); 3] = [
    ("sin", |phase| phase.sin_cos().1.mul_add(-0.5, 0.5)),
    ("saw", |phase| (phase / TAU).fract()),
    ("tri", |phase| ((phase / TAU + 0.5).fract() - 0.5).abs() * 2.0),
];

/// Nudged as in Cycles, so that a face in a lattice plane does not flicker between its two sides.
fn point(node: &Node) -> Vector {
    (node.vector_or("vector", || node.site.generated()) * node.number("scale")).map(|x| (x + 1e-6) * 0.999_999)
}

pub fn wave() -> NodeType {
    let inputs = [
        texture_input(),
        Key::number("scale", 5.0, "About 3.2 waves per unit at 1."),
        Key::number("distortion", 0.0, "How far noise shifts the waves."),
        Key::number("detail", 2.0, "That noise's octaves after the first."),
        Key::number("detail_scale", 1.0, "Its frequency."),
        Key::number("detail_roughness", 0.5, "Its roughness."),
        Key::number("phase_offset", 0.0, "Shifts the waves, in radians."),
        Key::choice("wave_type", &TYPES, "Straight or round."),
        Key::choice("bands_direction", &BANDS, "The way in which bands follow each other."),
        Key::choice("rings_direction", &RINGS, "The axis of rings."),
        Key::choice("wave_profile", &PROFILES, "The shape of one wave."),
    ];
    let outputs = [color_out("color", "`fac` as grey."), number_out("fac", "The wave, in 0..1.")];
    NodeType::new("wave", "Bands or rings.", inputs, outputs, |node| {
        let point = point(node);
        let along = match node.choice("wave_type", &TYPES) {
            true => (point * Vector::from(node.choice("rings_direction", &RINGS))).length(),
            false => point.dot(node.choice("bands_direction", &BANDS).into()),
        };
        let Triple { x, y, z } = point * node.number("detail_scale");
        let detail = node.number("detail");
        let roughness = node.number("detail_roughness");
        let fractal =
            Fractal { point: [x, y, z, ZERO], detail, roughness, lacunarity: 2.0.into(), offset: ZERO, gain: ONE };
        let noise = apply(Octaves(FractalKind::Fbm { normalize: true }, 3), fractal).mul_add(2.0, -1.0);
        let phase = noise.mul_add(node.number("distortion"), along.mul_add(20.0, node.number("phase_offset")));
        let fac = node.choice("wave_profile", &PROFILES)(phase);
        Ok(vec![Signal::Color(Triple::splat(fac)), Signal::Number(fac)])
    })
}

pub fn checker() -> NodeType {
    let inputs = [
        texture_input(),
        Key::color("color1", [0.8; 3], "One colour."),
        Key::color("color2", [0.2; 3], "The other."),
        Key::number("scale", 5.0, "Checks per unit."),
    ];
    let outputs = [color_out("color", "One of the two."), number_out("fac", "1 for `color1`, else 0.")];
    NodeType::new("checker", "Cubes of two colours.", inputs, outputs, |node| {
        let cell = point(node).floor();
        let odd = ((cell.x + cell.y + cell.z) * 0.5).fract().above(0.0);
        Ok(vec![Signal::Color(node.vector("color1").if_else(odd, node.vector("color2"))), Signal::Number(odd.0)])
    })
}
