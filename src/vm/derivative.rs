//! Derivatives of values on the tape: by the chain rule for arithmetic, and across a call by making it again a little
//! way off on each side.
//!
//! These are OSL's `Dx` and `Dy`. Bump does not use them, but records its height again at two more points, because
//! Cycles does both too and their results differ: a height that jumps has no derivative, and yet makes a bump's edge.

use std::f32::consts::{LN_2, LOG2_E};

use rustc_hash::FxHashMap;

use super::op::Op;
use super::schedule::schedule_within;
use super::tape::{Step, Tape, call_callee};
use super::value::{Condition, Value, ZERO};
use crate::simd::Real;

/// The most that a call's inputs are moved to each side: as a share of a step, and outright, for a noise whose features
/// are of unit size.
const MOST_SHARE: f32 = 1.0 / 32.0;
const MOST_NUDGE: f32 = 1.0 / 64.0;

/// The change of `value` over a step in which each of `seeds` changes by its amount. None if it depends on a
/// variable of a loop that is being recorded.
pub fn derivative(value: Value, seeds: &[(Value, Value)]) -> Option<Value> {
    let is_smooth =
        |tape: &Tape, value: Value| tape.callee(tape.producer(value)).is_none_or(|callee| callee.is_smooth());
    let order = Tape::with(|tape| schedule_within(tape, &[value], &|value| is_smooth(tape, value)));

    let mut changes: FxHashMap<Value, Value> = seeds.iter().copied().collect();
    for value in order {
        let change_of = |value: &Value| *changes.get(value).unwrap_or(&ZERO);
        let (Value::Step(index), Some(step)) = (value, Tape::with(|tape| tape.step(value).cloned())) else { continue };
        match step {
            Step::Op(op, operands) => {
                let change = chain_rule(op, value, operands, operands.each_ref().map(change_of));
                changes.insert(value, change);
            }
            Step::Call { inputs, outputs, .. } if inputs.iter().any(|input| change_of(input) != ZERO) => {
                let largest = inputs.iter().fold(ZERO, |largest, input| largest.max(change_of(input).abs()));
                let share = (largest.recip() * MOST_NUDGE).min(MOST_SHARE);
                let callee = Tape::with(|tape| tape.callee(value).cloned())?;
                let [before, after] = [-share, share].map(|share| {
                    // An input that does not change may be the bits of an integer.
                    let moved = |&input: &Value| {
                        if change_of(&input) == ZERO { input } else { change_of(&input).mul_add(share, input) }
                    };
                    call_callee(callee.clone(), inputs.iter().map(moved).collect(), outputs as usize)
                });
                for (output, (before, after)) in (index + 1..).map(Value::Step).zip(before.into_iter().zip(after)) {
                    changes.insert(output, (after - before) / (share * 2.0));
                }
            }
            Step::Parameter(_) => return None,
            Step::Call { .. } | Step::Output { .. } => {}
        }
    }
    Some(*changes.get(&value).unwrap_or(&ZERO))
}

fn chain_rule(op: Op, result: Value, [a, b, _]: [Value; 3], [da, db, dc]: [Value; 3]) -> Value {
    if [da, db, dc] == [ZERO; 3] {
        return ZERO;
    }
    match op {
        Op::Add => da + db,
        Op::Sub => da - db,
        Op::Mul => da * b + a * db,
        Op::MulAdd => da * b + a * db + dc,
        Op::Div => (da - result * db) / b,
        Op::Min => da.if_else(a.below(b), db),
        Op::Max => da.if_else(a.above(b), db),
        Op::Abs => da.negate_if(a.below(0.0)),
        Op::Sqrt => (da * 0.5).safe_div(result),
        Op::Sin => da * a.sin_cos().1,
        Op::Cos => -da * a.sin_cos().0,
        Op::Atan2 => (da * b - a * db).safe_div(a * a + b * b),
        Op::Exp2 => da * result * LN_2,
        Op::Log2 => (da * LOG2_E).safe_div(a),
        Op::Select => db.if_else(Condition(a), dc),
        Op::Floor | Op::Below | Op::AtMost | Op::Equals => ZERO,
    }
}

#[cfg(test)]
mod tests {
    use super::super::evaluator::Evaluator;
    use super::super::program::Program;
    use super::super::tape::call;
    use super::super::testing::{Counting, Twice, varying};
    use super::*;

    #[test]
    fn each_operation_has_the_slope_of_its_graph() {
        type Formula = fn(Value) -> Value;
        let formulas: [Formula; 11] = [
            |x| x * x + x,
            |x| x.mul_add(x, x * 3.0) - x.recip(),
            |x| (x * 2.0).min(x * x).max(x + 0.5),
            |x| (x - 1.73).abs(),
            |x| x.sqrt(),
            |x| x.sin_cos().0 * x.sin_cos().1,
            |x| x.atan2(x * x + 1.0),
            |x| x.exp2() + x.log2(),
            |x| (x * x).if_else(x.above(1.51), x * 3.0),
            |x| x.floor() * x,
            |x| call(Twice, x * x),
        ];
        for (index, formula) in formulas.into_iter().enumerate() {
            const STEP: f32 = 1e-3;
            let (tape, outputs) = Tape::record(|| {
                let seed = varying();
                let x = seed.mul_add(0.02, 0.505);
                let slope = derivative(formula(x), &[(seed, 50.0.into())]).unwrap();
                [slope, formula(x - STEP), formula(x + STEP)]
            });
            let program = Program::compile(&tape, &outputs);
            let mut evaluator = Evaluator::default();
            let outputs = evaluator.run(&program, &Counting);
            for [slope, before, after] in (0..128).map(|point| outputs.triple(point).to_array()) {
                let difference = (after - before) / (2.0 * STEP);
                assert!((slope - difference).abs() < 0.003 * (1.0 + slope.abs()), "{index}: {slope} {difference}");
            }
        }
    }
}
