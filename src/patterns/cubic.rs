//! Roots of a cubic between 0 and 1.
//!
//! The closed form divides by the leading coefficient, and fails in single precision as that nears zero. Instead the
//! interval is cut where the slope or the curvature changes sign. On each piece Newton's method is safe.

use crate::simd::{Concrete, Real};

/// Coefficients, constant first.
#[derive(Clone, Copy)]
pub struct Cubic<R>(pub [R; 4]);

impl<R: Real> Cubic<R> {
    /// One coordinate of a Bézier curve that starts at zero.
    #[inline(always)]
    pub fn bezier(first: R, second: R, end: R) -> Self {
        Self([0.0.into(), first * 3.0, second * 3.0 - first * 6.0, end + (first - second) * 3.0])
    }

    #[inline(always)]
    pub fn at(self, t: R) -> R {
        let [c0, c1, c2, c3] = self.0;
        c3.mul_add(t, c2).mul_add(t, c1).mul_add(t, c0)
    }

    #[inline(always)]
    pub fn slope(self, t: R) -> R {
        let [_, c1, c2, c3] = self.0;
        (c3 * 3.0).mul_add(t, c2 + c2).mul_add(t, c1)
    }

    /// The first turning point, the inflection and the second turning point, clamped to 0..=1.
    /// Without turning points, all three are the inflection.
    #[inline(always)]
    pub fn cuts(self) -> [R; 3] {
        let [_, c1, c2, c3] = self.0;
        let (inverse, discriminant) = ((c3 * 3.0).recip(), c2 * c2 - c1 * c3 * 3.0);
        let inflection = (-c2 * inverse).saturate();
        let q = -(c2 + discriminant.safe_sqrt().negate_if(c2.below(0.0)));
        let (a, b, turns) = ((q * inverse).saturate(), (c1 / q).saturate(), discriminant.above(0.0));
        [a.min(b).if_else(turns, inflection), inflection, a.max(b).if_else(turns, inflection)]
    }
}

impl<R: Concrete> Cubic<R> {
    /// The root between a piece's `flat` end and its `steep` one, in the `active` lanes.
    #[inline(always)]
    pub fn root(self, flat: R, steep: R, mut active: R::Mask) -> R {
        // The parabola that osculates at the flat end gives a start that is good even beside a double root.
        let span = steep - flat;
        let (value, slope) = (self.at(flat).abs(), (self.slope(flat) * span).abs());
        let bend = ((self.0[3] * 3.0).mul_add(flat, self.0[2]) * span * span).abs();
        let share = (value + value) / (slope + slope.mul_add(slope, value * bend * 4.0).sqrt());
        let (mut t, low, high) = (span.mul_add(share.saturate(), flat), flat.min(steep), flat.max(steep));
        for _ in 0..24 {
            let next = (t - self.at(t).safe_div(self.slope(t))).clamp(low, high);
            (t, active) = (next.if_else(active, t), active & (next - t).abs().above(1e-4));
            if !R::any(active) {
                break;
            }
        }
        t
    }
}
