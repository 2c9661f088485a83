//! [`Real`] arithmetic on sixteen floats.

use fearless_simd::prelude::*;

use super::fusing::mul_add;
use super::lanes::{Float, Mask, primitive};
use super::level::token;
use super::math;
use super::real::{Concrete, Real};

impl<S: Simd> Real for Float<S> {
    type Mask = Mask<S>;

    #[inline(always)]
    fn formula<T>(body: impl FnOnce() -> T) -> T {
        token::<S>().vectorize(body)
    }

    #[inline(always)]
    fn below(self, other: impl Into<Self>) -> Mask<S> {
        let other: Self = other.into();
        primitive!(Mask(self.0.simd_lt(other.0)))
    }

    #[inline(always)]
    fn at_most(self, other: impl Into<Self>) -> Mask<S> {
        let other: Self = other.into();
        primitive!(Mask(self.0.simd_le(other.0)))
    }

    #[inline(always)]
    fn equals(self, other: impl Into<Self>) -> Mask<S> {
        let other: Self = other.into();
        primitive!(Mask(self.0.simd_eq(other.0)))
    }

    #[inline(always)]
    fn if_else(self, mask: Mask<S>, other: impl Into<Self>) -> Self {
        let other: Self = other.into();
        primitive!(Self(mask.0.select(self.0, other.0)))
    }

    #[inline(always)]
    fn mul_add(self, factor: impl Into<Self>, term: impl Into<Self>) -> Self {
        let factor: Self = factor.into();
        let term: Self = term.into();
        primitive!(Self(mul_add(self.0, factor.0, term.0)))
    }

    /// The x86 instruction treats NaN as [`Real::min`] promises to.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn min(self, other: impl Into<Self>) -> Self {
        let other: Self = other.into();
        primitive!(Self(self.0.min(other.0)))
    }

    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn max(self, other: impl Into<Self>) -> Self {
        let other: Self = other.into();
        primitive!(Self(self.0.max(other.0)))
    }

    #[inline(always)]
    fn abs(self) -> Self {
        primitive!(Self(self.0.abs()))
    }

    #[inline(always)]
    fn floor(self) -> Self {
        primitive!(Self(self.0.floor()))
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        primitive!(Self(self.0.sqrt()))
    }

    #[inline(always)]
    fn sin_cos(self) -> (Self, Self) {
        primitive!(math::sin_cos(self))
    }

    #[inline(always)]
    fn atan2(self, x: Self) -> Self {
        primitive!(math::atan2(self, x))
    }

    #[inline(always)]
    fn exp2(self) -> Self {
        primitive!(math::exp2(self))
    }

    #[inline(always)]
    fn log2(self) -> Self {
        primitive!(math::log2(self))
    }
}

impl<S: Simd> Concrete for Float<S> {
    #[inline(always)]
    fn any(mask: Mask<S>) -> bool {
        mask.any()
    }
}
