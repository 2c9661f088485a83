//! The first pass: which steps run, and in what order.

use rustc_hash::FxHashSet;

use super::tape::Tape;
use super::value::Value;

enum Task {
    /// Schedule the operands of this value, unless that has been done.
    Visit(Value),
    /// Append this value, whose operands have been scheduled.
    Emit(Value),
}

/// The constants, operations and calls that `outputs` need, each after its operands.
///
/// Depth first, which keeps few values alive at once. The stack is explicit, since a tape may be very deep.
pub fn schedule(tape: &Tape, outputs: &[Value]) -> Vec<Value> {
    schedule_within(tape, outputs, &|_| true)
}

/// Like [`schedule`], but stops at the values for which `is_inside` fails.
pub fn schedule_within(tape: &Tape, outputs: &[Value], is_inside: &dyn Fn(Value) -> bool) -> Vec<Value> {
    let visits = |values: &[Value]| {
        values.iter().rev().filter(|&&value| is_inside(value)).map(|&value| Task::Visit(tape.producer(value))).collect()
    };
    let mut tasks: Vec<Task> = visits(outputs);
    let mut visited = FxHashSet::default();
    let mut order = Vec::new();
    while let Some(task) = tasks.pop() {
        match task {
            Task::Visit(value) if visited.insert(value) => {
                tasks.push(Task::Emit(value));
                tasks.extend(visits(tape.operands(value)));
            }
            Task::Visit(_) => {}
            Task::Emit(value) => order.push(value),
        }
    }
    order
}

#[cfg(test)]
mod tests {
    use super::super::testing::varying;
    use super::*;
    use crate::simd::Real;

    #[test]
    fn only_what_is_needed_runs_once_and_after_its_operands() {
        let (tape, [x, root, sum]) = Tape::record(|| {
            let x = varying();
            let _unused = x.floor();
            [x, x.sqrt(), x.sqrt() + x]
        });
        assert_eq!(schedule(&tape, &[sum, root]), [tape.producer(x), root, sum]);
    }

    #[test]
    fn no_depth_overflows_the_stack() {
        let (tape, last) = Tape::record(|| (0..200_000).fold(varying(), |value, _| value.sqrt()));
        assert_eq!(schedule(&tape, &[last]).len(), 200_001);
    }
}
