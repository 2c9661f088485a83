//! What is known of a number.

/// All numbers from `low` to `high`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f32,
    pub high: f32,
}

impl Interval {
    /// Perhaps not even a number.
    pub const UNKNOWN: Self = Self { low: f32::NEG_INFINITY, high: f32::INFINITY };
    pub const UNIT: Self = Self { low: 0.0, high: 1.0 };

    /// The one number that it holds, if it is only one.
    pub fn exact(self) -> Option<f32> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn is_known(self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    pub fn spanning<const N: usize>(values: [f32; N]) -> Self {
        Self { low: values.into_iter().fold(f32::MAX, f32::min), high: values.into_iter().fold(f32::MIN, f32::max) }
    }

    /// A condition's 0 or 1.
    pub fn truth(is_sure: bool, is_possible: bool) -> Self {
        Self { low: is_sure.into(), high: is_possible.into() }
    }
}

impl From<f32> for Interval {
    fn from(number: f32) -> Self {
        Self { low: number, high: number }
    }
}
