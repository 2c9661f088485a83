use std::f32::consts::TAU;

use glam::{Vec3, vec3};

use super::lattice::nudged;
use super::noise::FractalKernel;
use crate::nodes::prelude::*;
use crate::noise::{Fractal, FractalKind};

/// The waves' frequency at a scale of 1, as in Cycles.
const RADIANS_PER_UNIT: f32 = 20.0;

choice! {
    enum WaveType { Bands = "bands", Rings = "rings" }
}

choice! {
    enum Profile { Sine = "sin", Saw = "saw", Triangle = "tri" }
}

/// The direction in which the phase grows.
#[derive(Clone, Copy)]
struct BandsDirection(Vec3);

impl Choice for BandsDirection {
    const OPTIONS: &[(&str, Self)] =
        &[("x", Self(Vec3::X)), ("y", Self(Vec3::Y)), ("z", Self(Vec3::Z)), ("diagonal", Self(Vec3::splat(0.5)))];
}

/// The coordinates that count towards the radius.
#[derive(Clone, Copy)]
struct RingsDirection(Vec3);

impl Choice for RingsDirection {
    const OPTIONS: &[(&str, Self)] = &[
        ("x", Self(vec3(0.0, 1.0, 1.0))),
        ("y", Self(vec3(1.0, 0.0, 1.0))),
        ("z", Self(vec3(1.0, 1.0, 0.0))),
        ("spherical", Self(Vec3::ONE)),
    ];
}

keys! {
    struct Inputs {
        vector: Generated,
        /// The frequency: about 3.2 waves per unit at 1.
        scale: Value = 5.0,
        /// How far noise shifts the waves.
        distortion: Value = 0.0,
        /// The distorting noise's octaves after the first.
        detail: Value = 2.0,
        /// The distorting noise's frequency.
        detail_scale: Value = 1.0,
        /// The distorting noise's roughness.
        detail_roughness: Value = 0.5,
        /// Shifts the waves, in radians.
        phase_offset: Value = 0.0,
        /// Whether the waves are straight bands or rings.
        wave_type: WaveType,
        /// The way in which bands follow each other.
        bands_direction: BandsDirection,
        /// The axis of rings.
        rings_direction: RingsDirection,
        /// The shape of one wave.
        wave_profile: Profile,
    }
}

pub fn definition() -> NodeType {
    let outputs = [color_out("color", "`fac` as grey."), number_out("fac", "The wave, in 0..1.")];
    NodeType::new("wave", "Bands or rings.", outputs, record)
}

fn record(_: &Node, inputs: Inputs) -> [Signal; 2] {
    // Measure across the waves.
    let point = nudged(inputs.vector.0 * inputs.scale);
    let distance = match inputs.wave_type {
        WaveType::Bands => point.dot(inputs.bands_direction.0.into()),
        WaveType::Rings => (point * Vector::from(inputs.rings_direction.0)).length(),
    };

    // Shift the waves by noise.
    let Triple { x, y, z } = point * inputs.detail_scale;
    let fractal = Fractal {
        point: [x, y, z, ZERO],
        detail: inputs.detail,
        roughness: inputs.detail_roughness,
        lacunarity: 2.0.into(),
        offset: ZERO,
        gain: ONE,
    };
    let noise = call(FractalKernel { kind: FractalKind::Fbm { normalize: true }, dimensions: 3 }, fractal);
    let phase = distance.mul_add(RADIANS_PER_UNIT, inputs.phase_offset);
    let phase = noise.mul_add(2.0, -1.0).mul_add(inputs.distortion, phase);

    let fac = match inputs.wave_profile {
        Profile::Sine => phase.sin_cos().1.mul_add(-0.5, 0.5),
        Profile::Saw => (phase / TAU).fract(),
        Profile::Triangle => ((phase / TAU + 0.5).fract() - 0.5).abs() * 2.0,
    };
    [Signal::Color(Triple::splat(fac)), Signal::Number(fac)]
}
