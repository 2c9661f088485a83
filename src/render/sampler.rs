//! Owen-scrambled Sobol points, by the hashes of Burley (2020) and Laine and Karras (2011).
//!
//! Each decision of a path takes the first two Sobol dimensions, shuffled and scrambled by itself. A sample depends
//! on its pixel, index and seed alone, so any range of samples can be rendered anywhere.

use crate::simd::{Float, Simd, Uint};

/// What a pair of numbers is for. Lights count on from `Light`.
#[derive(Clone, Copy)]
pub enum Decision {
    Pixel,
    Lens,
    Pass,
    Bounce,
    Fate,
    Light,
}

#[derive(Clone, Copy)]
pub struct Sampler<S: Simd> {
    pub seed: Uint<S>,
    /// The sample's index with its bits reversed.
    pub index: Uint<S>,
}

impl<S: Simd> Sampler<S> {
    #[inline(always)]
    pub fn new(pixel: Uint<S>, index: Uint<S>, seed: u32) -> Self {
        Self { seed: mix(pixel ^ mix(Uint::from(seed) + 0x68bc_21eb)), index: index.reverse_bits() }
    }

    /// The sampler for one `step` of a path, such as a bounce.
    #[inline(always)]
    pub fn at(self, step: Uint<S>) -> Self {
        Self { seed: self.seed + step * 0x02e5_be93, ..self }
    }

    /// Two numbers in 0..1.
    #[inline(always)]
    pub fn pair(self, decision: Decision, offset: u32) -> [Float<S>; 2] {
        let seed = mix(self.seed + (decision as u32 + offset).wrapping_mul(0x9e37_79b9));
        let first = scramble(self.index, seed).reverse_bits();
        // The second dimension's generator is Pascal's triangle modulo two, which five steps apply.
        let mut second = first;
        for (shift, mask) in [(1, 0x5555_5555), (2, 0x3333_3333), (4, 0x0f0f_0f0f), (8, 0x00ff_00ff), (16, 0xffff)] {
            second = second ^ ((second >> shift) & mask);
        }
        [unit(scramble(first, mix(seed + 1))), unit(scramble(second, mix(seed + 2)))]
    }
}

/// Chris Wellons' `lowbias32`.
#[inline(always)]
fn mix<S: Simd>(x: Uint<S>) -> Uint<S> {
    let x = (x ^ (x >> 16)) * 0x7feb_352d;
    let x = (x ^ (x >> 15)) * 0x846c_a68b;
    x ^ (x >> 16)
}

/// Flips each bit by a hash of the bits below it. The constants are Nathan Vegdahl's.
#[inline(always)]
fn scramble<S: Simd>(x: Uint<S>, seed: Uint<S>) -> Uint<S> {
    let x = ((x ^ (x * 0x3d20_adea)) + seed) * ((seed >> 16) | 1);
    let x = x ^ (x * 0x0552_6c56);
    x ^ (x * 0x53a2_2864)
}

#[inline(always)]
fn unit<S: Simd>(reversed: Uint<S>) -> Float<S> {
    (reversed.reverse_bits() >> 8).to_float() * (1.0 / (1 << 24) as f32)
}
