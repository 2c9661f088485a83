//! Roots of a cubic between 0 and 1.
//!
//! The closed form divides by the leading coefficient, and fails in single precision as that nears zero. Instead the
//! interval is cut where the slope or the curvature changes sign. On each piece Halley's method is safe.

use crate::simd::{Concrete, Real};

/// A cubic's coefficients, constant first.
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

    /// Half the second derivative.
    #[inline(always)]
    fn bend(self, t: R) -> R {
        (self.0[3] * 3.0).mul_add(t, self.0[2])
    }

    /// The first turning point, the inflection and the second turning point, clamped to 0..=1.
    /// Without turning points, all three are the inflection.
    #[inline(always)]
    pub fn cuts(self) -> [R; 3] {
        let [_, c1, c2, c3] = self.0;
        let inverse = (c3 * 3.0).recip();
        let discriminant = c2 * c2 - c1 * c3 * 3.0;
        let inflection = (-c2 * inverse).saturate();
        let q = -(c2 + discriminant.safe_sqrt().negate_if(c2.below(0.0)));
        let a = (q * inverse).saturate();
        let b = (c1 / q).saturate();
        let turns = discriminant.above(0.0);
        [a.min(b).if_else(turns, inflection), inflection, a.max(b).if_else(turns, inflection)]
    }
}

impl<R: Concrete> Cubic<R> {
    /// The root between a piece's `flat` end and its `steep` one, in the `active` lanes.
    #[inline(always)]
    pub fn root(self, flat: R, steep: R, mut active: R::Mask) -> R {
        // The parabola that osculates at the flat end gives a start that is good even beside a double root.
        let span = steep - flat;
        let value = self.at(flat).abs();
        let slope = (self.slope(flat) * span).abs();
        let bend = (self.bend(flat) * span * span).abs();
        let share = (value + value) / (slope + slope.mul_add(slope, value * bend * 4.0).sqrt());
        let mut t = span.mul_add(share.saturate(), flat);
        let low = flat.min(steep);
        let high = flat.max(steep);
        for round in 0..24 {
            let value = self.at(t);
            let slope = self.slope(t);
            let step = (value * slope).safe_div(slope.mul_add(slope, -value * self.bend(t)));
            // The error shrinks with the cube of the step.
            t = (t - step).clamp(low, high).if_else(active, t);
            active = active & step.abs().above(2e-3);
            // Two rounds nearly always do, which makes this branch easy to guess.
            if round > 0 && !R::any(active) {
                break;
            }
        }
        t
    }
}
