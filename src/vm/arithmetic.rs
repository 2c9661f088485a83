//! Arithmetic on [`Value`]s, which folds what is known and records the rest.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use super::op::Op;
use super::tape::{Tape, record_op};
use super::value::{Condition, ONE, Value, ZERO};
use crate::simd::Real;

/// The result of an operation, without a new step if it can be had without one.
fn simplify(op: Op, operands: &[Value]) -> Value {
    let [a, b, c] = [0, 1, 2].map(|index| *operands.get(index).unwrap_or(&operands[0]));
    // Fold constants. A selection may carry the bits of an integer, which no arithmetic may touch.
    if let [Some(a), Some(b), Some(c)] = [a, b, c].map(Value::constant)
        && op != Op::Select
    {
        return op.apply([a, b, c]).into();
    }
    match (op, a, b, c) {
        // Apply identities.
        (Op::Add, ZERO, x, _) | (Op::Add | Op::Sub, x, ZERO, _) => x,
        (Op::Mul, ONE, x, _) | (Op::Mul | Op::Div, x, ONE, _) => x,
        (Op::Mul, ZERO, _, _) | (Op::Mul, _, ZERO, _) => ZERO,
        // Split fused operations of which one half folds.
        (Op::MulAdd, Value::Constant(_), Value::Constant(_), _) => a * b + c,
        (Op::MulAdd, ZERO | ONE, _, _) | (Op::MulAdd, _, ZERO | ONE, _) | (Op::MulAdd, _, _, ZERO) => a * b + c,
        // Fold selections whose outcome is known, or is the condition itself.
        (Op::Select, ZERO, _, x) | (Op::Select, Value::Constant(_), x, _) | (Op::Select, x, ONE, ZERO) => x,
        (Op::Select, ..) if b == c => b,
        // Fold comparisons that the range of a kernel's output decides.
        (Op::Below, x, Value::Constant(limit), _) if Tape::with(|tape| tape.range(x).low) >= f32::from_bits(limit) => {
            ZERO
        }
        _ => record_op(op, [a, b, c]),
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident),*) => {$(
        impl<T: Into<Value>> $trait<T> for Value {
            type Output = Self;
            fn $method(self, other: T) -> Self {
                simplify(Op::$trait, &[self, other.into()])
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

impl Neg for Value {
    type Output = Self;
    fn neg(self) -> Self {
        ZERO - self
    }
}

impl BitAnd for Condition {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(other.0.if_else(self, ZERO))
    }
}

impl BitOr for Condition {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(ONE.if_else(self, other.0))
    }
}

impl Not for Condition {
    type Output = Self;
    fn not(self) -> Self {
        Self(self.0.one_minus())
    }
}

impl Real for Value {
    type Mask = Condition;

    fn below(self, other: impl Into<Self>) -> Condition {
        Condition(simplify(Op::Below, &[self, other.into()]))
    }

    fn at_most(self, other: impl Into<Self>) -> Condition {
        Condition(simplify(Op::AtMost, &[self, other.into()]))
    }

    fn equals(self, other: impl Into<Self>) -> Condition {
        Condition(simplify(Op::Equals, &[self, other.into()]))
    }

    fn if_else(self, condition: Condition, other: impl Into<Self>) -> Self {
        simplify(Op::Select, &[condition.0, self, other.into()])
    }

    fn mul_add(self, factor: impl Into<Self>, term: impl Into<Self>) -> Self {
        simplify(Op::MulAdd, &[self, factor.into(), term.into()])
    }

    fn min(self, other: impl Into<Self>) -> Self {
        simplify(Op::Min, &[self, other.into()])
    }

    fn max(self, other: impl Into<Self>) -> Self {
        simplify(Op::Max, &[self, other.into()])
    }

    fn abs(self) -> Self {
        simplify(Op::Abs, &[self])
    }

    fn floor(self) -> Self {
        simplify(Op::Floor, &[self])
    }

    fn sqrt(self) -> Self {
        simplify(Op::Sqrt, &[self])
    }

    fn sin_cos(self) -> (Self, Self) {
        (simplify(Op::Sin, &[self]), simplify(Op::Cos, &[self]))
    }

    fn atan2(self, x: Self) -> Self {
        simplify(Op::Atan2, &[self, x])
    }

    fn exp2(self) -> Self {
        simplify(Op::Exp2, &[self])
    }

    fn log2(self) -> Self {
        simplify(Op::Log2, &[self])
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::varying;
    use super::*;

    #[test]
    fn constants_fold() {
        let (tape, value) = Tape::record(|| (Value::from(3.0).mul_add(4.0, 4.0)).sqrt().max(1.0));
        assert_eq!(value.constant(), Some(4.0));
        assert!(tape.steps.is_empty());
    }

    #[test]
    fn identities_leave_no_step() {
        Tape::record(|| {
            let x = varying();
            let steps = Tape::length();
            assert_eq!((x + 0.0) * 1.0 / 1.0, x);
            assert_eq!(x.mul_add(0.0, 2.0), 2.0.into());
            assert_eq!(x.mix(7.0, 0.0), x);
            assert_eq!(x.if_else(ONE.above(2.0), 5.0), 5.0.into());
            assert_eq!(Tape::length(), steps);
        });
    }
}
