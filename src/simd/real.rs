//! Arithmetic that is written once for one number, sixteen numbers, or a step of a material's program.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

pub trait Real:
    Copy
    + From<f32>
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f32, Output = Self>
    + Sub<f32, Output = Self>
    + Mul<f32, Output = Self>
    + Div<f32, Output = Self>
{
    type Mask: Copy + BitAnd<Output = Self::Mask> + BitOr<Output = Self::Mask> + Not<Output = Self::Mask>;

    fn below(self, other: impl Into<Self>) -> Self::Mask;
    fn at_most(self, other: impl Into<Self>) -> Self::Mask;
    fn equals(self, other: impl Into<Self>) -> Self::Mask;
    /// `self` if `mask`, else `other`.
    fn if_else(self, mask: Self::Mask, other: impl Into<Self>) -> Self;
    fn mul_add(self, factor: impl Into<Self>, term: impl Into<Self>) -> Self;
    fn abs(self) -> Self;
    fn floor(self) -> Self;
    fn sqrt(self) -> Self;
    fn sin_cos(self) -> (Self, Self);
    fn atan2(self, x: Self) -> Self;
    fn exp2(self) -> Self;
    fn log2(self) -> Self;

    /// Runs a formula that has many callers. For vectors, it becomes a function of their instruction set, which is
    /// optimised once before it is inlined, and not again in every caller. That saves much of the build time.
    #[inline(always)]
    fn formula<T>(body: impl FnOnce() -> T) -> T {
        body()
    }

    #[inline(always)]
    fn above(self, other: impl Into<Self>) -> Self::Mask {
        other.into().below(self)
    }

    #[inline(always)]
    fn at_least(self, other: impl Into<Self>) -> Self::Mask {
        other.into().at_most(self)
    }

    /// The smaller number. For a NaN it gives `other`, as do [`Real::max`] and the clamps.
    #[inline(always)]
    fn min(self, other: impl Into<Self>) -> Self {
        let other = other.into();
        self.if_else(self.below(other), other)
    }

    #[inline(always)]
    fn max(self, other: impl Into<Self>) -> Self {
        let other = other.into();
        self.if_else(self.above(other), other)
    }

    #[inline(always)]
    fn clamp(self, low: impl Into<Self>, high: impl Into<Self>) -> Self {
        self.max(low).min(high)
    }

    #[inline(always)]
    fn saturate(self) -> Self {
        self.clamp(0.0, 1.0)
    }

    /// 1 where `mask` holds, and 0 elsewhere.
    #[inline(always)]
    fn one_if(mask: Self::Mask) -> Self {
        Self::from(1.0).if_else(mask, 0.0)
    }

    #[inline(always)]
    fn negate_if(self, mask: Self::Mask) -> Self {
        (-self).if_else(mask, self)
    }

    #[inline(always)]
    fn ceil(self) -> Self {
        -(-self).floor()
    }

    #[inline(always)]
    fn trunc(self) -> Self {
        self.abs().floor().negate_if(self.below(0.0))
    }

    #[inline(always)]
    fn fract(self) -> Self {
        self - self.floor()
    }

    #[inline(always)]
    fn squared(self) -> Self {
        self * self
    }

    #[inline(always)]
    fn recip(self) -> Self {
        Self::from(1.0) / self
    }

    #[inline(always)]
    fn one_minus(self) -> Self {
        Self::from(1.0) - self
    }

    #[inline(always)]
    fn radians(self) -> Self {
        self * (std::f32::consts::PI / 180.0)
    }

    #[inline(always)]
    fn mix(self, other: impl Into<Self>, amount: impl Into<Self>) -> Self {
        let amount = amount.into();
        other.into().mul_add(amount, self * amount.one_minus())
    }

    /// Divides, and gives zero for a zero divisor. The `safe_` functions follow Cycles, which prefers zero to NaN.
    #[inline(always)]
    fn safe_div(self, divisor: Self) -> Self {
        (self / divisor).if_else(!divisor.equals(0.0), 0.0)
    }

    #[inline(always)]
    fn safe_sqrt(self) -> Self {
        self.max(0.0).sqrt()
    }

    /// The power of a base that is not negative.
    #[inline(always)]
    fn power(self, exponent: Self) -> Self {
        Self::formula(
            #[inline(always)]
            move || (self.log2() * exponent).exp2().if_else(self.above(0.0), Self::one_if(exponent.equals(0.0))),
        )
    }

    /// OSL's `smoothstep`. Where the edges meet or cross, it is a hard step at `low`.
    #[inline(always)]
    fn smoothstep(self, low: Self, high: Self) -> Self {
        Self::formula(
            #[inline(always)]
            move || {
                let t = (self - low) / (high - low);
                (t * t * t.mul_add(-2.0, 3.0)).if_else(self.below(high), 1.0).if_else(self.at_least(low), 0.0)
            },
        )
    }
}

/// A [`Real`] whose value is at hand, so that it can end a loop.
pub trait Concrete: Real {
    fn any(mask: Self::Mask) -> bool;
}

impl Concrete for f32 {
    fn any(mask: bool) -> bool {
        mask
    }
}

impl Real for f32 {
    type Mask = bool;

    fn below(self, other: impl Into<Self>) -> bool {
        self < other.into()
    }

    fn at_most(self, other: impl Into<Self>) -> bool {
        self <= other.into()
    }

    fn equals(self, other: impl Into<Self>) -> bool {
        self == other.into()
    }

    fn if_else(self, mask: bool, other: impl Into<Self>) -> Self {
        if mask { self } else { other.into() }
    }

    /// Not fused: outside vector code that would be a library call.
    fn mul_add(self, factor: impl Into<Self>, term: impl Into<Self>) -> Self {
        self * factor.into() + term.into()
    }

    fn abs(self) -> Self {
        self.abs()
    }

    fn floor(self) -> Self {
        self.floor()
    }

    fn sqrt(self) -> Self {
        self.sqrt()
    }

    fn sin_cos(self) -> (Self, Self) {
        self.sin_cos()
    }

    fn atan2(self, x: Self) -> Self {
        self.atan2(x)
    }

    fn exp2(self) -> Self {
        self.exp2()
    }

    fn log2(self) -> Self {
        self.log2()
    }
}
