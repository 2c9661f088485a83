use super::lattice::Coordinates;
use crate::nodes::prelude::*;
use crate::noise::{Fractal, FractalKind, cell, signed_noise};
use crate::simd::{Uint, dispatch};

impl Choice for FractalKind {
    const OPTIONS: &[(&str, Self)] = &[
        ("fbm", Self::Fbm { normalize: true }),
        ("multifractal", Self::Multifractal),
        ("ridged_multifractal", Self::Ridged),
        ("hybrid_multifractal", Self::Hybrid),
        ("hetero_terrain", Self::HeteroTerrain),
    ];
}

keys! {
    struct Inputs {
        /// The octaves after the first, up to 15.
        detail: Value = 2.0,
        /// An octave's strength against the one before.
        roughness: Value = 0.5,
        /// An octave's frequency against the one before.
        lacunarity: Value = 2.0,
        /// Lifts each octave of the terrain types.
        offset: Value = 0.0,
        /// How much an octave feeds the next, in the ridged and hybrid types.
        gain: Value = 1.0,
        /// Warps the coordinates with more noise.
        distortion: Value = 0.0,
        /// How the octaves combine.
        noise_type: FractalKind,
        /// Maps `fbm` to 0..1.
        normalize: bool = true,
    }
}

pub fn definition() -> NodeType {
    let outputs = [number_out("fac", "The noise."), color_out("color", "Three noises.")];
    NodeType::new("noise", "Fractal Perlin noise.", outputs, record)
}

fn record(_: &Node, (coordinates, inputs): (Coordinates, Inputs)) -> [Signal; 2] {
    let Inputs { detail, roughness, lacunarity, offset, gain, distortion, noise_type, normalize } = inputs;
    let dimensions = coordinates.dimensions as usize;
    let kind = match noise_type {
        FractalKind::Fbm { .. } => FractalKind::Fbm { normalize },
        other => other,
    };

    // Warp each coordinate by a noise of its own.
    let point = coordinates.point();
    let mut warped = point;
    for (axis, coordinate) in warped.iter_mut().enumerate().take(dimensions) {
        let noise = call(PerlinKernel { dimensions }, elsewhere(point, dimensions, axis));
        *coordinate = noise.mul_add(distortion, *coordinate);
    }

    // Green and blue take the seeds after those of the warp.
    let kernel = FractalKernel { kind, dimensions };
    let fractal = |point| call(kernel, Fractal { point, detail, roughness, lacunarity, offset, gain });
    let red = fractal(warped);
    let green = fractal(elsewhere(warped, dimensions, dimensions));
    let blue = fractal(elsewhere(warped, dimensions, dimensions + 1));
    [Signal::Number(red), Signal::Color(Triple::new(red, green, blue))]
}

/// `point` moved far away, by Cycles' offset of 100 to 200 for this `seed`, to get an unrelated noise.
fn elsewhere(mut point: [Value; 4], dimensions: usize, seed: usize) -> [Value; 4] {
    #[inline(always)]
    fn random<S: Simd>(_: S, seed: f32, axis: Option<f32>) -> f32 {
        let seed = Uint::<S>::from(seed.to_bits());
        match axis {
            Some(axis) => cell([seed, axis.to_bits().into()]).lane(0),
            None => cell([seed]).lane(0),
        }
    }
    for (axis, coordinate) in point.iter_mut().enumerate().take(dimensions) {
        let random = dispatch!(simd => random(simd, seed as f32, (dimensions > 1).then_some(axis as f32)));
        *coordinate = *coordinate + (100.0 + random * 100.0);
    }
    point
}

#[derive(Clone, Copy, Hash)]
struct PerlinKernel {
    dimensions: usize,
}

impl Kernel for PerlinKernel {
    const NAME: &str = "perlin";
    type Input<F: Real> = [F; 4];
    type Output<F: Real> = F;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, point: [Float<S>; 4]) -> Float<S> {
        signed_noise(self.dimensions, point)
    }
}

#[derive(Clone, Copy, Hash)]
pub struct FractalKernel {
    pub kind: FractalKind,
    pub dimensions: usize,
}

impl Kernel for FractalKernel {
    const NAME: &str = "fractal";
    type Input<F: Real> = Fractal<F>;
    type Output<F: Real> = F;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, fractal: Fractal<Float<S>>) -> Float<S> {
        fractal.sum(self.kind, self.dimensions)
    }
}
