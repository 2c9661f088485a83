use std::f32::consts::TAU;

use glam::{Vec3, vec3};

use crate::nodes::prelude::*;

/// A component, and the wave that replaces it: its sign, and the weights of all three in its phase.
enum Round {
    Sine(usize, f32, Vec3),
    Cosine(usize, f32, Vec3),
}

/// The rounds of distortion, as Cycles has them.
const ROUNDS: [Round; 10] = [
    Round::Cosine(1, -1.0, vec3(1.0, -1.0, 1.0)),
    Round::Cosine(0, 1.0, vec3(1.0, -1.0, -1.0)),
    Round::Sine(2, 1.0, vec3(-1.0, -1.0, -1.0)),
    Round::Cosine(0, -1.0, vec3(-1.0, 1.0, -1.0)),
    Round::Sine(1, -1.0, vec3(-1.0, 1.0, 1.0)),
    Round::Cosine(1, -1.0, vec3(-1.0, 1.0, 1.0)),
    Round::Cosine(0, 1.0, vec3(1.0, 1.0, 1.0)),
    Round::Sine(2, 1.0, vec3(1.0, 1.0, -1.0)),
    Round::Cosine(0, -1.0, vec3(-1.0, -1.0, 1.0)),
    Round::Sine(1, -1.0, vec3(1.0, -1.0, 1.0)),
];

keys! {
    struct Inputs {
        vector: Generated,
        /// The frequency: about 0.8 waves per unit at 1.
        scale: Value = 5.0,
        /// How strongly each round bends the next.
        distortion: Value = 1.0,
        /// The number of rounds.
        depth: u32 = 2 => within(0, 10) => alias(&["turbulence_depth"]),
    }
}

pub fn definition() -> NodeType {
    let outputs = [color_out("color", "The swirls."), number_out("fac", "Their mean.")];
    NodeType::new("magic", "Swirls of colour, from waves of waves.", outputs, record)
}

fn record(_: &Node, Inputs { vector, scale, distortion, depth }: Inputs) -> [Signal; 2] {
    // Start with three plane waves.
    let point = (vector.0 * scale).map(|x| x - (x / TAU).trunc() * TAU) * Value::from(5.0);
    let phase = |weights: Vec3| point.dot(weights.into()).sin_cos();
    let mut waves = [phase(Vec3::ONE).0, phase(vec3(-1.0, 1.0, -1.0)).1, -phase(vec3(-1.0, -1.0, 1.0)).1];
    if depth > 0 {
        waves = waves.map(|wave| wave * distortion);
    }

    // Feed the waves into each other.
    for round in &ROUNDS[..depth as usize] {
        let phase = |weights: Vec3| Vector::from(waves).dot(weights.into()).sin_cos();
        let (component, wave) = match *round {
            Round::Sine(component, sign, weights) => (component, phase(weights).0 * sign),
            Round::Cosine(component, sign, weights) => (component, phase(weights).1 * sign),
        };
        waves[component] = wave * distortion;
    }

    let divisor = ONE.if_else(distortion.equals(0.0), distortion * 2.0);
    let color = Vector::splat(0.5) - Vector::from(waves) / divisor;
    [Signal::Color(color), Signal::Number(color.mean())]
}
