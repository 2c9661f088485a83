//! The second pass: finds the calls that can be skipped.
//!
//! In `select(c, f(x), 0)` the call `f` matters only where `c` holds, so a block of points in which it holds nowhere
//! need not make the call. This is how the side of a mix that has no weight is skipped. The same goes for all that only
//! `f` reads, but not for a value that is also used outside the selection.

use rustc_hash::FxHashMap;

use super::op::Op;
use super::program::Callee;
use super::tape::{Step, Tape};
use super::value::Value;

/// The most nested conditions that are followed, so that a long chain of selections takes linear time.
const MOST_CONDITIONS: usize = 8;

/// For each guarded call, its condition.
pub type Guards = FxHashMap<Value, Value>;

/// The conditions that hold wherever a value is used, from the outermost in.
type Conditions = Vec<Value>;

pub fn find_guards(tape: &Tape, order: &[Value], outputs: &[Value]) -> Guards {
    let times: FxHashMap<Value, usize> = order.iter().copied().zip(0..).collect();
    let mut guards = Guards::default();

    // The outputs are used whatever holds. Walking backwards reaches each value after all of its uses.
    let mut needed_if: FxHashMap<Value, Conditions> =
        outputs.iter().map(|&output| (tape.producer(output), Vec::new())).collect();
    for &value in order.iter().rev() {
        let conditions = needed_if.remove(&value).unwrap_or_default();

        // A call takes the outermost of its conditions that has been computed by the time it runs.
        if let Some(Step::Call { .. }) = tape.step(value)
            && let Some(&guard) = conditions.iter().find(|&&guard| times[&tape.producer(guard)] < times[&value])
        {
            guards.insert(value, guard);
        }

        // Hand the conditions down. An operand keeps only those that all its uses agree on.
        // What a skipped call leaves behind might never let a loop end, so a loop hands none down.
        let conditions = if tape.callee(value).is_some_and(Callee::has_loop) { Vec::new() } else { conditions };
        for (position, &operand) in tape.operands(value).iter().enumerate() {
            let mut at_this_use = conditions.clone();
            if conditions.len() < MOST_CONDITIONS {
                at_this_use.extend(selecting_condition(tape, value, position));
            }
            needed_if
                .entry(tape.producer(operand))
                .and_modify(|known| known.retain(|condition| at_this_use.contains(condition)))
                .or_insert(at_this_use);
        }
    }
    guards
}

/// The condition of a selection, if the operand at `position` is the one that is taken where it holds.
fn selecting_condition(tape: &Tape, value: Value, position: usize) -> Option<Value> {
    match tape.step(value) {
        Some(&Step::Op(Op::Select, [condition, ..])) if position == 1 => Some(condition),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::super::schedule::schedule;
    use super::super::tape::call;
    use super::super::testing::{Twice, varying};
    use super::super::value::Condition;
    use super::*;
    use crate::simd::Real;

    /// Whether the call is guarded by the condition, among the outputs that `outputs` makes of the two.
    fn is_guarded(outputs: fn(Value, Condition) -> Vec<Value>) -> bool {
        let (tape, (called, condition, outputs)) = Tape::record(|| {
            let called = call(Twice, varying());
            let condition = varying().above(0.5);
            (called, condition, outputs(called, condition))
        });
        let guards = find_guards(&tape, &schedule(&tape, &outputs), &outputs);
        guards.get(&tape.producer(called)) == Some(&condition.0)
    }

    #[test]
    fn a_call_that_only_a_selection_takes_is_guarded() {
        assert!(is_guarded(|called, condition| vec![called.sqrt().if_else(condition, 3.0)]));
    }

    #[test]
    fn the_outermost_condition_is_taken() {
        assert!(is_guarded(|called, outer| vec![called.if_else(varying().below(0.7), 2.0).if_else(outer, 3.0)]));
    }

    #[test]
    fn a_call_that_is_also_used_elsewhere_is_not() {
        assert!(!is_guarded(|called, condition| vec![called.if_else(condition, 3.0), called]));
        assert!(!is_guarded(|called, condition| vec![called.if_else(condition, called.sqrt())]));
    }
}
