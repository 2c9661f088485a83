//! Sums of Perlin octaves as Cycles makes them, after Ken Musgrave's fractal models.

use super::perlin::perlin;
use crate::simd::{Float, Real, Simd, record, vectorized};

#[derive(Clone, Copy, Hash, PartialEq)]
pub enum FractalKind {
    Fbm { normalize: bool },
    Multifractal,
    Ridged,
    Hybrid,
    HeteroTerrain,
}

record! {
    pub struct Fractal {
        point: [F; 4],
        detail: F,
        roughness: F,
        lacunarity: F,
        offset: F,
        gain: F,
    }
}

/// Perlin noise of the first `dimensions` coordinates, repeating every 100,000 to keep its precision.
#[inline(always)]
pub fn signed_noise<S: Simd>(dimensions: usize, mut point: [Float<S>; 4]) -> Float<S> {
    vectorized::<S, _>(
        #[inline(always)]
        move || {
            for x in &mut point {
                if x.abs().at_least(1e5).any() {
                    *x = (*x / 1e5).trunc().mul_add(-1e5, *x) + Float::one_if(x.abs().at_least(1e6)) * 0.5;
                }
            }
            let [x, y, z, _] = point;
            let [noise] = match dimensions {
                1 => perlin([x]),
                2 => perlin([x, y]),
                3 => perlin([x, y, z]),
                _ => perlin(point),
            };
            noise
        },
    )
}

impl<S: Simd> Fractal<Float<S>> {
    #[inline(always)]
    pub fn sum(&self, kind: FractalKind, dimensions: usize) -> Float<S> {
        let zero = Float::<S>::from(0.0);
        let one = Float::<S>::from(1.0);
        let detail = self.detail.clamp(0.0, 15.0);
        let roughness = self.roughness.max(0.0);
        let [x, y, z, w] = self.point;
        let mut frequency = one;
        let mut amplitude = one;
        let mut weight = one;
        let mut value = if kind == FractalKind::Multifractal { one } else { zero };
        let mut sum = zero;
        let mut range = zero;
        for octave in 0..=detail.ceil().largest() as usize {
            let noise = signed_noise(dimensions, [x * frequency, y * frequency, z * frequency, w * frequency]);
            // A fraction of detail fades the last octave in.
            let mut share = (detail + (1.0 - octave as f32)).saturate();
            let next = match kind {
                FractalKind::Fbm { normalize } => {
                    sum = noise.mul_add(amplitude, sum);
                    range += amplitude;
                    if normalize { (sum / range).mul_add(0.5, 0.5) } else { sum }
                }
                FractalKind::Multifractal => value * noise.mul_add(amplitude, 1.0),
                FractalKind::Ridged => {
                    let signal = (self.offset - noise.abs()).squared() * weight;
                    weight = (signal * self.gain).saturate();
                    share = share.floor();
                    signal.mul_add(amplitude, value)
                }
                FractalKind::Hybrid => {
                    let signal = (noise + self.offset) * amplitude * weight.min(1.0).if_else(weight.above(0.001), 0.0);
                    weight = signal * self.gain;
                    value + signal
                }
                FractalKind::HeteroTerrain if octave == 0 => noise + self.offset,
                FractalKind::HeteroTerrain => ((noise + self.offset) * amplitude).mul_add(value, value),
            };
            value = value.mix(next, share).if_else(share.above(0.0), value);
            frequency = frequency * self.lacunarity;
            amplitude = amplitude * roughness;
        }
        value
    }
}
