//! Inputs, a kernel and a batch for the passes' tests.

use super::evaluator::Batch;
use super::kernel::{Input, Kernel};
use super::registers::{BLOCKS, Invocation};
use super::tape::load;
use super::value::Value;
use crate::simd::{Float, LANES, Real, Simd, Uint, dispatch};

pub fn varying() -> Value {
    load(Input { id: 0, name: "varying", varies: true })
}

pub fn uniform() -> Value {
    load(Input { id: 1, name: "uniform", varies: false })
}

#[derive(Clone, Copy, Hash)]
pub struct Twice;

impl Kernel for Twice {
    const NAME: &str = "twice";
    type Input<F: Real> = F;
    type Output<F: Real> = F;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, x: Float<S>) -> Float<S> {
        x + x
    }
}

/// A full batch, in which every input is the point's index.
pub struct Counting;

impl Batch for Counting {
    fn blocks(&self) -> usize {
        BLOCKS
    }

    fn load(&self, _: Input, invocation: Invocation) {
        #[inline(always)]
        fn indices<S: Simd>(_: S, block: usize) -> Float<S> {
            (Uint::indices() + (block * LANES) as u32).to_float()
        }
        dispatch!(simd => invocation.run(simd, |block, ()| indices(simd, block)));
    }
}
