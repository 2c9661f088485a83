//! Steps that are more than arithmetic.

use std::sync::Arc;

use super::interval::Interval;
use super::registers::Invocation;
use crate::simd::{Columns, Float, Real, Simd, dispatch};

/// A pure function that is written in Rust, such as a noise, a pattern or a look-up in an image.
pub trait Kernel: Send + Sync + 'static {
    /// For printed programs.
    const NAME: &str;
    /// False if its outputs are flat between their jumps, and so have no derivative.
    const IS_SMOOTH: bool = true;
    /// No output is below this.
    const LEAST: f32 = f32::NEG_INFINITY;
    type Input<F: Real>: Columns<F>;
    type Output<F: Real>: Columns<F>;

    fn run<S: Simd>(&self, simd: S, input: Self::Input<Float<S>>) -> Self::Output<Float<S>>;

    /// Narrows those of its outputs that it can bound, for any inputs within these.
    fn bound(&self, _inputs: &[Interval], _outputs: &mut [Interval]) {}
}

/// A kernel whose types are forgotten.
pub trait AnyKernel: Send + Sync {
    fn name(&self) -> &'static str;
    fn invoke(&self, invocation: Invocation);

    fn bound(&self, _inputs: &[Interval], _outputs: &mut [Interval]) {}

    fn is_smooth(&self) -> bool {
        true
    }

    fn least(&self) -> f32 {
        f32::NEG_INFINITY
    }

    fn has_loop(&self) -> bool {
        false
    }

    /// The program that it runs, if it is a subroutine.
    fn body(&self) -> Option<&dyn std::fmt::Display> {
        None
    }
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

    fn least(&self) -> f32 {
        K::LEAST
    }

    fn invoke(&self, invocation: Invocation) {
        dispatch!(simd => invocation.run(simd, #[inline(always)] |_, input| self.run(simd, input)));
    }
}

/// Something that whoever runs a program knows of each point.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Input {
    /// Tells the caller which of its inputs is meant.
    pub id: usize,
    /// For printed programs.
    pub name: &'static str,
    /// Whether it differs from point to point, rather than being the same over long runs of them.
    pub varies: bool,
}

/// What a call goes to.
#[derive(Clone)]
pub enum Callee {
    Input(Input),
    Kernel(Arc<dyn AnyKernel>),
}

impl Callee {
    pub fn is_smooth(&self) -> bool {
        matches!(self, Self::Kernel(kernel) if kernel.is_smooth())
    }

    pub fn has_loop(&self) -> bool {
        matches!(self, Self::Kernel(kernel) if kernel.has_loop())
    }

    pub fn is_subroutine(&self) -> bool {
        matches!(self, Self::Kernel(kernel) if kernel.body().is_some())
    }
}
