//! Steps that are more than arithmetic.

use super::interval::Interval;
use super::registers::Invocation;
use crate::simd::{Columns, Float, Real, Simd, dispatch};

/// A pure function that is written in Rust, such as a noise, a pattern or a look-up in an image.
pub trait Kernel: Send + Sync + 'static {
    /// The name in printed programs.
    const NAME: &str;
    /// Whether the outputs have a derivative. Those that are flat between their jumps do not.
    const IS_SMOOTH: bool = true;

    type Input<F: Real>: Columns<F>;
    type Output<F: Real>: Columns<F>;

    fn run<S: Simd>(&self, simd: S, input: Self::Input<Float<S>>) -> Self::Output<Float<S>>;

    /// Narrows those outputs that the kernel can bound, for any inputs within these.
    fn bound(&self, _inputs: &[Interval], _outputs: &mut [Interval]) {}
}

/// A kernel whose types are forgotten.
pub trait AnyKernel: Send + Sync {
    fn name(&self) -> &'static str;
    fn invoke(&self, invocation: Invocation);

    fn bound(&self, inputs: &[Interval], outputs: &mut [Interval]);
    fn is_smooth(&self) -> bool;
}

impl<K: Kernel> AnyKernel for K {
    fn name(&self) -> &'static str {
        K::NAME
    }

    fn bound(&self, inputs: &[Interval], outputs: &mut [Interval]) {
        Kernel::bound(self, inputs, outputs);
    }

    fn is_smooth(&self) -> bool {
        K::IS_SMOOTH
    }

    fn invoke(&self, invocation: Invocation) {
        dispatch!(simd => invocation.run(simd, #[inline(always)] |_, input| self.run(simd, input)));
    }
}

/// A value that the caller of a program knows for each point.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Input {
    /// The number that tells the caller which of its inputs is meant.
    pub id: usize,
    /// The name in printed programs.
    pub name: &'static str,
    /// Whether the input differs from point to point, rather than being the same over long runs of them.
    pub varies: bool,
}
