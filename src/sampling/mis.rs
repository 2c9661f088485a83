//! Multiple importance sampling.

use crate::simd::Real;

/// The share of a path that goes to the strategy that found it, by Veach's power heuristic (1995).
#[inline(always)]
pub fn mis_weight<R: Real>(own_pdf: R, other_pdf: R) -> R {
    // The heuristic is written as a ratio, so that an infinite pdf gives 0 or 1.
    let ratio = (other_pdf / own_pdf).max(0.0);
    ratio.mul_add(ratio, 1.0).recip()
}
