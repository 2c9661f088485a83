//! Records arithmetic instead of doing it.
//!
//! The tape belongs to the thread, so that a [`Value`] is plain data and recorded code reads as formulas.

use std::any::TypeId;
use std::cell::RefCell;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::interval::Interval;
use super::kernel::{Input, Kernel};
use super::op::Op;
use super::program::Callee;
use super::value::{Value, ZERO};
use crate::simd::Columns;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Step {
    /// An arithmetic operation. Spare operands repeat the first, which costs no register.
    Op(Op, [Value; 3]),
    /// A call, whose outputs are the steps that follow it.
    Call {
        callee: usize,
        inputs: Vec<Value>,
        outputs: u32,
    },
    Output {
        call: u32,
    },
    /// A parameter of a subroutine, by its number.
    Parameter(u32),
}

#[derive(Default)]
pub struct Tape {
    pub(super) steps: Vec<Step>,
    pub(super) callees: Vec<Callee>,
    pub(super) parameters: u32,
    /// For each step, whether it depends on an input that [varies](Input::varies).
    varies: Vec<bool>,
    known_steps: FxHashMap<Step, u32>,
    /// The index of each callee, by a hash of its type and identity.
    known_callees: FxHashMap<u64, usize>,
}

thread_local!(static TAPE: RefCell<Tape> = RefCell::default());

impl Tape {
    /// Records what `work` computes on a fresh tape.
    pub fn record<T>(work: impl FnOnce() -> T) -> (Self, T) {
        let outer = TAPE.take();
        let result = work();
        (TAPE.replace(outer), result)
    }

    /// How many steps have been recorded so far.
    pub fn length() -> usize {
        TAPE.with_borrow(|tape| tape.steps.len())
    }

    /// A value of which nothing is known, to stand for a variable in the body of a loop.
    pub fn parameter() -> Value {
        TAPE.with_borrow_mut(Self::add_parameter)
    }

    pub(super) fn with<T>(read: impl FnOnce(&Self) -> T) -> T {
        TAPE.with_borrow(read)
    }

    pub(super) fn add_parameter(&mut self) -> Value {
        self.parameters += 1;
        Value::Step(self.intern(Step::Parameter(self.parameters - 1), true))
    }

    /// Adds the step of another tape that computes `value`. `copies` has what each of that tape's values is on this.
    pub(super) fn copy_step(&mut self, other: &Self, value: Value, copies: &mut FxHashMap<Value, Value>) {
        let copy = |operand: &Value| *copies.get(operand).unwrap_or(operand);
        let (Value::Step(from), Some(step)) = (value, other.step(value)) else { return };
        let (step, outputs) = match step {
            Step::Op(op, operands) => (Step::Op(*op, operands.each_ref().map(copy)), 0),
            Step::Call { callee, inputs, outputs } => {
                self.callees.push(other.callees[*callee].clone());
                (
                    Step::Call {
                        callee: self.callees.len() - 1,
                        inputs: inputs.iter().map(copy).collect(),
                        outputs: *outputs,
                    },
                    *outputs,
                )
            }
            Step::Output { .. } | Step::Parameter(_) => return,
        };
        let to = self.intern(step, true);
        copies.extend((0..=outputs).map(|offset| (Value::Step(from + offset), Value::Step(to + offset))));
    }

    /// The callee of `value`, if it is a call.
    pub(super) fn callee(&self, value: Value) -> Option<&Callee> {
        if let Some(&Step::Call { callee, .. }) = self.step(value) { Some(&self.callees[callee]) } else { None }
    }

    /// The range of `value`, if it is a kernel's output that is bounded whatever the inputs are.
    pub(super) fn range(&self, value: Value) -> Interval {
        if let (Value::Step(index), Some(&Step::Output { call })) = (value, self.step(value))
            && let Step::Call { callee, inputs, outputs } = &self.steps[call as usize]
            && let Callee::Kernel(kernel) = &self.callees[*callee]
        {
            let mut ranges = vec![Interval::UNKNOWN; *outputs as usize];
            kernel.bound(&vec![Interval::UNKNOWN; inputs.len()], &mut ranges);
            return ranges[(index - call - 1) as usize];
        }
        Interval::UNKNOWN
    }

    /// The operands of the step that computes `value`.
    pub(super) fn operands(&self, value: Value) -> &[Value] {
        match self.step(value) {
            Some(Step::Op(_, operands)) => operands,
            Some(Step::Call { inputs, .. }) => inputs,
            Some(Step::Output { .. } | Step::Parameter(_)) | None => &[],
        }
    }

    /// The step that has to run to compute `value`: for an output its call, and otherwise the value itself.
    pub(super) fn producer(&self, value: Value) -> Value {
        match self.step(value) {
            Some(&Step::Output { call }) => Value::Step(call),
            _ => value,
        }
    }

    /// The step behind `value`, or none for a constant.
    pub(super) fn step(&self, value: Value) -> Option<&Step> {
        match value {
            Value::Constant(_) => None,
            Value::Step(index) => Some(&self.steps[index as usize]),
        }
    }

    fn any_varies(&self, values: &[Value]) -> bool {
        values.iter().any(|&value| matches!(value, Value::Step(index) if self.varies[index as usize]))
    }

    /// The index of `step`, which is added unless an equal one is there.
    fn intern(&mut self, step: Step, varies: bool) -> u32 {
        let next = self.steps.len() as u32;
        let index = *self.known_steps.entry(step.clone()).or_insert(next);
        if index == next {
            let outputs = if let Step::Call { outputs, .. } = step { outputs } else { 0 };
            self.steps.push(step);
            self.steps.extend((0..outputs).map(|_| Step::Output { call: index }));
            self.varies.resize(self.steps.len(), varies);
        }
        index
    }
}

impl Value {
    /// Whether the value depends on an input that [varies](Input::varies).
    pub fn varies(self) -> bool {
        TAPE.with_borrow(|tape| tape.any_varies(&[self]))
    }
}

/// Records an operation as it is.
pub(super) fn record_op(op: Op, operands: [Value; 3]) -> Value {
    TAPE.with_borrow_mut(|tape| Value::Step(tape.intern(Step::Op(op, operands), tape.any_varies(&operands))))
}

/// Records the reading of an input.
pub fn load<T: Columns<Value>>(input: Input) -> T {
    record_call(intern_callee::<Input>(input, || Callee::Input(input)), Vec::new())
}

/// Records a call to a kernel that is cheap to make, and is its own identity.
pub fn call<K: Kernel + Hash + Copy>(kernel: K, input: K::Input<Value>) -> K::Output<Value> {
    call_with(kernel, || kernel, input)
}

/// Records a call to a kernel. Kernels of one type with the same `identity` are made only once.
pub fn call_with<K: Kernel>(identity: impl Hash, make: impl FnOnce() -> K, input: K::Input<Value>) -> K::Output<Value> {
    record_call(intern_callee::<K>(identity, || Callee::Kernel(Arc::new(make()))), columns(input))
}

fn intern_callee<T: 'static>(identity: impl Hash, make: impl FnOnce() -> Callee) -> usize {
    let mut hasher = DefaultHasher::new();
    (TypeId::of::<T>(), identity).hash(&mut hasher);
    let key = hasher.finish();
    if let Some(known) = TAPE.with_borrow(|tape| tape.known_callees.get(&key).copied()) {
        return known;
    }
    // The callee is made while the tape is not borrowed: a kernel may prepare itself with a tape of its own.
    let callee = make();
    TAPE.with_borrow_mut(|tape| {
        tape.known_callees.insert(key, tape.callees.len());
        tape.callees.push(callee);
        tape.callees.len() - 1
    })
}

/// Records a call with any number of inputs and outputs.
pub(super) fn call_callee(callee: Callee, inputs: Vec<Value>, outputs: usize) -> Vec<Value> {
    let callee = TAPE.with_borrow_mut(|tape| {
        tape.callees.push(callee);
        tape.callees.len() - 1
    });
    record_outputs(callee, inputs, outputs as u32)
}

fn record_call<T: Columns<Value>>(callee: usize, inputs: Vec<Value>) -> T {
    T::read(&record_outputs(callee, inputs, T::COUNT as u32))
}

fn record_outputs(callee: usize, inputs: Vec<Value>, outputs: u32) -> Vec<Value> {
    let call = TAPE.with_borrow_mut(|tape| {
        let loads_varying = matches!(tape.callees[callee], Callee::Input(input) if input.varies);
        let varies = loads_varying || tape.any_varies(&inputs);
        tape.intern(Step::Call { callee, inputs, outputs }, varies)
    });
    (1..=outputs).map(|output| Value::Step(call + output)).collect()
}

/// The values of a record, in order.
pub fn columns<T: Columns<Value>>(record: T) -> Vec<Value> {
    let mut values = vec![ZERO; T::COUNT];
    record.write(&mut values);
    values
}

#[cfg(test)]
mod tests {
    use super::super::testing::{Twice, uniform, varying};
    use super::*;

    #[test]
    fn equal_steps_and_calls_merge() {
        let (tape, ()) = Tape::record(|| {
            assert_eq!(varying() + 2.0, varying() + 2.0);
            assert_eq!(call(Twice, varying()), call(Twice, varying()));
            assert_ne!(call(Twice, varying()), call(Twice, uniform()));
        });
        // There are two loads and two calls, each with its output, and the sum.
        assert_eq!(tape.steps.len(), 9);
        assert_eq!(tape.callees.len(), 3);
    }

    #[test]
    fn a_value_varies_if_anything_that_it_reads_does() {
        Tape::record(|| {
            assert!(!call(Twice, uniform() + 2.0).varies());
            assert!(call(Twice, uniform() + varying()).varies());
        });
    }
}
