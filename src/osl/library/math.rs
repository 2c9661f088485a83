//! The mathematical functions that are single operations of the tape. `math.h` builds all others from these.

use super::call::{Call, cells};
use super::cell::Cell;
use crate::osl::source::Outcome;
use crate::simd::Real;

/// The range of exponents that give a normal float. OSL keeps `exp2` within it, and `log2` finite.
const LARGEST_EXPONENT: f32 = 126.0;

pub fn call(call: &Call) -> Outcome<Vec<Cell>> {
    let x = call.float(0);
    let result = match call.name {
        "abs" => x.abs(),
        "floor" => x.floor(),
        "sqrt" => x.safe_sqrt(),
        "sin" => x.sin_cos().0,
        "cos" => x.sin_cos().1,
        "exp2" => x.clamp(-LARGEST_EXPONENT, LARGEST_EXPONENT).exp2(),
        "log2" => x.clamp(f32::MIN_POSITIVE, f32::MAX).log2(),
        "atan2" => x.atan2(call.float(1)),
        "min" => x.min(call.float(1)),
        "max" => x.max(call.float(1)),
        "dot" => call.triple(0).dot(call.triple(1)),
        other => return call.lacks(&format!("`{other}`")),
    };
    Ok(cells([result]))
}
