//! Integers of 32 bits. On the tape they ride in the bits of floats, which only these kernels look into.

use crate::osl::syntax::Binary;
use crate::simd::{Float, LANES, Real, Simd, Uint};
use crate::vm::{Condition, Kernel, Value, ZERO, call};

pub const fn constant(value: i32) -> Value {
    Value::Constant(value as u32)
}

pub fn known(value: Value) -> Option<i32> {
    if let Value::Constant(bits) = value { Some(bits as i32) } else { None }
}

pub fn apply(op: Binary, a: Value, b: Value) -> Value {
    match (op, known(a), known(b)) {
        (_, Some(a), Some(b)) => constant(op.on_integers(a, b)),
        (Binary::Add | Binary::Subtract, _, Some(0)) | (Binary::Multiply, _, Some(1)) => a,
        (Binary::Add, Some(0), _) | (Binary::Multiply, Some(1), _) => b,
        (Binary::Multiply, Some(0), _) | (Binary::Multiply, _, Some(0)) => ZERO,
        _ => call(IntegerKernel(op), [a, b]),
    }
}

pub fn compare(op: Binary, a: Value, b: Value) -> Condition {
    Condition(match (known(a), known(b)) {
        (Some(a), Some(b)) => (op.on_integers(a, b) as f32).into(),
        _ => call(IntegerKernel(op), [a, b]),
    })
}

pub fn to_float(value: Value) -> Value {
    known(value).map_or_else(|| call(ToFloat, value), |known| (known as f32).into())
}

/// The integer that a float becomes if it is too large, as on x86.
const OVERFLOW: i32 = i32::MIN;
const LIMIT: f32 = -(OVERFLOW as f32);

/// Converts a float to an integer, rounding towards zero.
pub fn from_float(value: Value) -> Value {
    value.constant().map_or_else(
        || call(FromFloat, value),
        |known| constant(if known.abs() < LIMIT { known as i32 } else { OVERFLOW }),
    )
}

/// A binary operation on integers. A comparison gives a condition's float, not an integer.
#[derive(Clone, Copy, Hash)]
struct IntegerKernel(Binary);

impl Kernel for IntegerKernel {
    const NAME: &str = "integer";
    const IS_SMOOTH: bool = false;
    type Input<F: Real> = [F; 2];
    type Output<F: Real> = F;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, [a, b]: [Float<S>; 2]) -> Float<S> {
        let a = a.bits().to_array();
        let b = b.bits().to_array();
        let mut results = [0; LANES];

        // Each operator gets a loop of its own, which the compiler turns into vector instructions.
        macro_rules! each_lane {
            ($($op:ident)*) => {
                match self.0 {
                    $(Binary::$op => for lane in 0..LANES {
                        results[lane] = Binary::$op.on_integers(a[lane] as i32, b[lane] as i32) as u32;
                    })*
                }
            };
        }
        each_lane!(Or And BitOr Xor BitAnd Equal NotEqual Less AtMost Greater AtLeast ShiftLeft ShiftRight Add Subtract Multiply Divide Remainder);
        let results = Uint::load(&results);
        if self.0.is_comparison() { results.to_float() } else { results.as_float() }
    }
}

#[derive(Clone, Copy, Hash)]
struct ToFloat;

impl Kernel for ToFloat {
    const NAME: &str = "to_float";
    const IS_SMOOTH: bool = false;
    type Input<F: Real> = F;
    type Output<F: Real> = F;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, integer: Float<S>) -> Float<S> {
        integer.bits().to_float()
    }
}

#[derive(Clone, Copy, Hash)]
struct FromFloat;

impl Kernel for FromFloat {
    const NAME: &str = "to_integer";
    const IS_SMOOTH: bool = false;
    type Input<F: Real> = F;
    type Output<F: Real> = F;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, float: Float<S>) -> Float<S> {
        float.to_int().if_else(float.abs().below(LIMIT), OVERFLOW as u32).as_float()
    }
}
