//! Branches and loops on the tape.
//!
//! Their bodies are recorded like any other arithmetic. Afterwards the steps since a [`Mark`] are copied to a tape of
//! their own and compiled to a [`Subroutine`], which the outer tape calls.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rustc_hash::{FxHashMap, FxHashSet};

use super::op::Op;
use super::program::{Callee, Program, Subroutine};
use super::schedule::schedule_within;
use super::tape::{Step, Tape, call_callee, record_op};
use super::value::{Condition, Value, ZERO};
use crate::simd::Real;

/// The step of the tape at which the body of a branch or a loop starts.
#[derive(Clone, Copy)]
pub struct Mark(u32);

impl Mark {
    pub fn now() -> Self {
        Self(Tape::length() as u32)
    }

    /// Whether what has been recorded since costs less than any subroutine could save.
    pub fn is_cheap_since(self) -> bool {
        Tape::with(|tape| {
            let steps = (self.0..tape.steps.len() as u32).map(Value::Step);
            !pays_to_skip(tape, steps.filter(|&value| tape.producer(value) == value), 0)
        })
    }
}

/// The one cost rule: whether `steps` cost more than a subroutine of them that takes `copies` numbers in and out.
fn pays_to_skip(tape: &Tape, steps: impl Iterator<Item = Value>, copies: usize) -> bool {
    // Costs are counted in arithmetic instructions.
    const CALL_COST: usize = 12;
    const ENTRY_COST: usize = 24;
    const COPY_COST: usize = 2;

    let mut cost = 0;
    for step in steps {
        match tape.callee(step) {
            // A loop must not run at the points that stay out, where it might never end.
            Some(callee) if callee.has_loop() => return true,
            Some(_) => cost += 1 + CALL_COST,
            None => cost += 1,
        }
    }
    cost > ENTRY_COST + COPY_COST * copies
}

/// A number that changes from one round of a loop to the next.
#[derive(Clone, Copy)]
pub struct Carried {
    pub first: Value,
    /// The [`Tape::parameter`] that stands for the number in the body.
    pub parameter: Value,
    pub next: Value,
}

/// Merges the two sides of a branch: gives the first of each pair where `condition` holds, and else the second, or
/// anything if there is none. If it pays, the steps since `start` run only where the condition holds.
pub fn branch(
    start: Mark,
    condition: Condition,
    pairs: &[(Value, Option<Value>)],
    overrun: &Arc<AtomicBool>,
) -> Vec<Value> {
    // Find the steps that only the taken side needs. Loads and parameters stay outside.

    let is_inside = |tape: &Tape, value: Value| match (value, tape.step(tape.producer(value))) {
        (_, Some(Step::Parameter(_))) => false,
        (_, Some(&Step::Call { callee, .. })) if matches!(tape.callees[callee], Callee::Input(_)) => false,
        (Value::Step(index), _) => index >= start.0,
        (Value::Constant(_), _) => false,
    };
    let inner: Vec<_> = (0..pairs.len()).filter(|&pair| Tape::with(|tape| is_inside(tape, pairs[pair].0))).collect();
    let results: Vec<_> = inner.iter().map(|&pair| pairs[pair].0).chain([ZERO]).collect();
    let unread = vec![None; inner.len()];
    let body = Tape::with(|tape| Body::find(tape, &results, |value| is_inside(tape, value)));

    // Select each result, and replace that by a subroutine where it pays.
    let mut merged: Vec<_> =
        pairs.iter().map(|&(taken, other)| taken.if_else(condition, other.unwrap_or(taken))).collect();
    if Tape::with(|tape| pays_to_skip(tape, body.order.iter().copied(), body.captured.len() + inner.len())) {
        let firsts: Vec<_> = inner.iter().map(|&pair| pairs[pair].1.unwrap_or(ZERO)).collect();
        for (&pair, result) in inner.iter().zip(body.call(condition, &firsts, &unread, &results, overrun)) {
            merged[pair] = result;
        }
    }
    merged
}

/// Runs what has been recorded since `start` where `enter` holds, and then again while `again` does. Gives the last
/// value of each of `carried`. What depends on none of them is computed once, before the loop.
pub fn repeat(
    start: Mark,
    [enter, again]: [Condition; 2],
    carried: &[Carried],
    overrun: &Arc<AtomicBool>,
) -> Vec<Value> {
    // One variable that takes another's value needs a register of its own on the way.
    let parameters: FxHashSet<_> = carried.iter().map(|each| each.parameter).collect();
    let next = |each: &Carried| match each.next != each.parameter && parameters.contains(&each.next) {
        true => record_op(Op::Select, [each.next; 3]),
        false => each.next,
    };
    let results: Vec<_> = carried.iter().map(next).chain([again.0]).collect();

    let mut body = Tape::with(|tape| {
        let mut changing = parameters.clone();
        for value in (start.0..tape.steps.len() as u32).map(Value::Step) {
            if tape.operands(tape.producer(value)).iter().any(|operand| changing.contains(operand)) {
                changing.insert(value);
            }
        }
        Body::find(tape, &results, |value| changing.contains(&value) && !parameters.contains(&value))
    });
    body.captured.retain(|value| !parameters.contains(value));
    body.has_loop = true;

    let firsts: Vec<_> = carried.iter().map(|each| each.first).collect();
    let parameters: Vec<_> = carried.iter().map(|each| Some(each.parameter)).collect();
    body.call(enter, &firsts, &parameters, &results, overrun)
}

/// The steps of a subroutine's body, while they are still on the outer tape.
struct Body {
    order: Vec<Value>,
    /// The values that the body reads from outside.
    captured: Vec<Value>,
    has_loop: bool,
}

impl Body {
    fn find(tape: &Tape, results: &[Value], is_inside: impl Fn(Value) -> bool) -> Self {
        let order = schedule_within(tape, results, &is_inside);
        let read = order.iter().flat_map(|&value| tape.operands(value)).chain(results).copied();
        let mut seen = FxHashSet::default();
        let captured =
            read.filter(|&value| value.constant().is_none() && !is_inside(value) && seen.insert(value)).collect();

        let has_loop = order.iter().filter_map(|&value| tape.callee(value)).any(Callee::has_loop);
        Self { order, captured, has_loop }
    }

    /// Compiles the body, and records a call to it. Each variable has a first value, perhaps a parameter by which the
    /// body reads it, and a result.
    fn call(
        self,
        condition: Condition,
        firsts: &[Value],
        parameters: &[Option<Value>],
        results: &[Value],
        overrun: &Arc<AtomicBool>,
    ) -> Vec<Value> {
        // Copy the steps, with parameters in place of all that comes from outside.
        let mut own = Tape::default();
        let mut copies = FxHashMap::default();
        for outer in parameters.iter().copied().chain(self.captured.iter().copied().map(Some)) {
            let parameter = own.add_parameter();
            copies.extend(outer.map(|outer| (outer, parameter)));
        }
        Tape::with(|tape| self.order.iter().for_each(|&value| own.copy_step(tape, value, &mut copies)));
        let results: Vec<_> = results.iter().map(|result| *copies.get(result).unwrap_or(result)).collect();

        let body = Program::compile(&own, &results);
        let subroutine =
            Subroutine { body, variables: firsts.len(), has_loop: self.has_loop, overrun: overrun.clone() };
        call_callee(
            Callee::Subroutine(Arc::new(subroutine)),
            [&[condition.0], firsts, &self.captured].concat(),
            firsts.len(),
        )
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::Ordering;

    use super::super::evaluator::Evaluator;
    use super::super::registers::BATCH;
    use super::super::testing::{Counting, varying};
    use super::super::value::ONE;
    use super::*;

    /// How often each point's index can be halved while it stays above `least`.
    fn halvings(least: f32, overrun: &Arc<AtomicBool>) -> Vec<f32> {
        let (tape, count) = Tape::record(|| {
            let start = Mark::now();
            let [number, count] = [Tape::parameter(), Tape::parameter()];
            let carried = [
                Carried { first: varying(), parameter: number, next: (number * 0.5).floor() },
                Carried { first: ZERO, parameter: count, next: count + ONE },
            ];
            repeat(start, [varying().above(least), carried[0].next.above(least)], &carried, overrun)[1]
        });
        let program = Program::compile(&tape, &[count; 3]);
        let mut evaluator = Evaluator::default();
        let outputs = evaluator.run(&program, &Counting);
        (0..BATCH).map(|point| outputs.triple(point).x).collect()
    }

    #[test]
    fn each_point_leaves_a_loop_in_its_own_time() {
        let expected: Vec<_> = (0..BATCH as u32).map(|point| (32 - point.leading_zeros()) as f32).collect();
        assert_eq!(halvings(0.0, &Arc::default()), expected);
    }

    #[test]
    fn an_endless_loop_ends_and_says_so() {
        let overrun = Arc::default();
        halvings(-1.0, &overrun);
        assert!(overrun.load(Ordering::Relaxed));
    }
}
