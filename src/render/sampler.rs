//! Owen-scrambled Sobol points, by the hashes of Burley (2020) and Laine and Karras (2011).
//!
//! Each decision of a path takes the first two Sobol dimensions, shuffled and scrambled by itself. A sample depends
//! on its pixel, index and seed alone, so any range of samples can be rendered anywhere.

use crate::simd::{Float, Integer, Simd, Uint, record};

/// The decision that a pair of random numbers is for.
#[derive(Clone, Copy)]
pub enum Dimension {
    Filter,
    Lens,
    /// The choice whether to cross a see-through surface.
    Crossing,
    Bsdf,
    RouletteAndBranch,
    ShadowRoulette,
    /// The sample of the light sampling strategy with this index.
    Light(u32),
}

impl Dimension {
    #[inline(always)]
    fn index(self) -> u32 {
        match self {
            Self::Filter => 0,
            Self::Lens => 1,
            Self::Crossing => 2,
            Self::Bsdf => 3,
            Self::RouletteAndBranch => 4,
            Self::ShadowRoulette => 5,
            Self::Light(strategy) => 6 + strategy,
        }
    }
}

// Arbitrary odd numbers, which keep the seeds of renders, steps and dimensions far apart.
const SEED_OFFSET: u32 = 0x68bc_21eb;
const STEP_STRIDE: u32 = 0x02e5_be93;
const DIMENSION_STRIDE: u32 = 0x9e37_79b9;

record! {
    /// The random numbers of one path.
    pub struct Sampler {
        seed: Integer<F>,
        /// The sample's index with its bits reversed.
        index: Integer<F>,
    }
}

impl<S: Simd> Sampler<Float<S>> {
    #[inline(always)]
    pub fn new(x: Uint<S>, y: Uint<S>, index: Uint<S>, seed: u32) -> Self {
        let pixel = (y << 16) | x;
        Self { seed: mix(pixel ^ mix(Uint::from(seed) + SEED_OFFSET)).into(), index: index.reverse_bits().into() }
    }

    /// The sampler for the bounce after `depth` others.
    #[inline(always)]
    pub fn at_bounce(self, depth: Float<S>) -> Self {
        self.at_step(depth.to_int())
    }

    /// The sampler for a see-through surface.
    #[inline(always)]
    pub fn at_crossing(self, depth: Float<S>, transparent_depth: Float<S>) -> Self {
        self.at_step(depth.to_int() | (transparent_depth.to_int() << 16))
    }

    #[inline(always)]
    fn at_step(self, step: Uint<S>) -> Self {
        Self { seed: (self.seed.get() + step * STEP_STRIDE).into(), ..self }
    }

    /// Two numbers in 0..1.
    #[inline(always)]
    pub fn pair(self, dimension: Dimension) -> [Float<S>; 2] {
        // Shuffle the samples, so that the dimensions do not go together.
        let seed = mix(self.seed.get() + dimension.index().wrapping_mul(DIMENSION_STRIDE));
        let index = scramble(self.index.get(), seed).reverse_bits();

        // With its bits reversed, Sobol's first coordinate is the index. The second's generator is Pascal's triangle
        // modulo two, which five steps apply.
        let mut second = index;
        for (shift, mask) in [(1, 0x5555_5555), (2, 0x3333_3333), (4, 0x0f0f_0f0f), (8, 0x00ff_00ff), (16, 0xffff)] {
            second = second ^ ((second >> shift) & mask);
        }
        [unit(scramble(index, mix(seed + 1))), unit(scramble(second, mix(seed + 2)))]
    }
}

/// Hashes an integer, by Chris Wellons' `lowbias32`.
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

/// A number in 0..1 from the top 24 bits, which a float holds exactly.
#[inline(always)]
fn unit<S: Simd>(reversed: Uint<S>) -> Float<S> {
    (reversed.reverse_bits() >> 8).to_float() * (1.0 / (1 << 24) as f32)
}
