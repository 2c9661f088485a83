//! Intervals: the range within which a number is known to lie.

use std::ops::{Add, Mul};

use crate::simd::Real;

/// All numbers from `low` to `high`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f32,
    pub high: f32,
}

impl Interval {
    /// The interval of a number of which nothing is known. It may even be NaN.
    pub const UNKNOWN: Self = Self { low: f32::NEG_INFINITY, high: f32::INFINITY };
    pub const UNIT: Self = Self { low: 0.0, high: 1.0 };

    /// The interval's one number, if it holds only one.
    #[inline]
    pub fn exact(self) -> Option<f32> {
        (self.low == self.high).then_some(self.low)
    }

    #[inline]
    pub fn is_known(self) -> bool {
        self.high - self.low < f32::INFINITY
    }

    #[inline]
    pub fn spanning<const N: usize>(values: [f32; N]) -> Self {
        Self { low: values.into_iter().fold(f32::MAX, Real::min), high: values.into_iter().fold(f32::MIN, Real::max) }
    }

    /// The interval of a condition, whose value is 0 or 1.
    #[inline]
    pub fn truth(is_sure: bool, is_possible: bool) -> Self {
        Self { low: is_sure.into(), high: is_possible.into() }
    }
}

impl Add for Interval {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { low: self.low + other.low, high: self.high + other.high }
    }
}

impl Mul for Interval {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self::spanning([self.low * other.low, self.low * other.high, self.high * other.low, self.high * other.high])
    }
}

impl From<f32> for Interval {
    #[inline]
    fn from(number: f32) -> Self {
        Self { low: number, high: number }
    }
}
