//! Turns the steps that some outputs need into instructions on registers.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::kernel::{AnyKernel, Wiring};
use super::tape::{Op, Step, Tape, Value};

pub struct Program {
    pub(super) instructions: Vec<Instruction>,
    pub(super) outputs: Vec<u32>,
    pub(super) registers: usize,
}

pub enum Instruction {
    Fill { target: u32, value: f32 },
    Op { target: u32, op: Op, operands: [u32; 3] },
    Call(Box<(Arc<dyn AnyKernel>, Wiring)>),
}

/// Takes the outputs of kernels that nothing reads.
const WASTE: u32 = 0;

impl Program {
    pub(super) fn new(tape: &Tape, outputs: &[Value]) -> Self {
        let order = schedule(tape, outputs);
        let guards = find_guards(tape, &order, outputs);
        let mut registers =
            Registers { last_use: FxHashMap::default(), held: FxHashMap::default(), free: Vec::new(), count: 1 };
        for (time, &value) in order.iter().enumerate() {
            registers.last_use.extend(operands(tape, value).iter().chain(guards.get(&value)).map(|&read| (read, time)));
        }
        registers.last_use.extend(outputs.iter().map(|&output| (output, usize::MAX)));

        let mut instructions = Vec::new();
        for (time, &value) in order.iter().enumerate() {
            let reads = operands(tape, value);
            let guard = guards.get(&value);
            let inputs = reads.iter().map(|read| registers.held[read]).collect::<Vec<_>>();
            let guard_register = guard.map(|guard| registers.held[guard]);
            // Every instruction reads a block before it writes it, so it may reuse its own operands' registers.
            reads.iter().chain(guard).for_each(|read| registers.release(read, time));
            match value {
                Value::Constant(bits) => {
                    instructions.push(Instruction::Fill { target: registers.take(value), value: f32::from_bits(bits) });
                }
                Value::Step(step) => match tape.steps[step as usize] {
                    Step::Op(op, _) => {
                        let operands = [inputs[0], inputs[1], inputs[2]];
                        instructions.push(Instruction::Op { target: registers.take(value), op, operands });
                    }
                    Step::Call { kernel, outputs, .. } => {
                        let outputs = (1..=outputs).map(|output| registers.take(Value::Step(step + output))).collect();
                        let wiring = Wiring { inputs, outputs, guard: guard_register };
                        instructions.push(Instruction::Call(Box::new((tape.kernels[kernel].clone(), wiring))));
                    }
                    Step::Output { .. } => {}
                },
            }
        }
        Self {
            instructions,
            outputs: outputs.iter().map(|output| registers.held[output]).collect(),
            registers: registers.count as usize,
        }
    }
}

fn operands(tape: &Tape, value: Value) -> &[Value] {
    match value {
        Value::Constant(_) => &[],
        Value::Step(step) => match &tape.steps[step as usize] {
            Step::Op(_, operands) => operands,
            Step::Call { inputs, .. } => inputs,
            Step::Output { .. } => &[],
        },
    }
}

/// The instruction that computes `value`: for a kernel's output, the call.
fn source(tape: &Tape, value: Value) -> Value {
    if let Value::Step(step) = value
        && let Step::Output { call } = tape.steps[step as usize]
    {
        return Value::Step(call);
    }
    value
}

/// What `outputs` need, each after its operands. Depth first, which keeps few values alive at once.
fn schedule(tape: &Tape, outputs: &[Value]) -> Vec<Value> {
    let mut order = Vec::new();
    let mut seen = rustc_hash::FxHashSet::default();
    let mut stack: Vec<_> = outputs.iter().rev().map(|&output| (source(tape, output), false)).collect();
    while let Some((value, ready)) = stack.pop() {
        if ready {
            order.push(value);
        } else if seen.insert(value) {
            stack.push((value, true));
            stack.extend(operands(tape, value).iter().rev().map(|&operand| (source(tape, operand), false)));
        }
    }
    order
}

/// For each call whose outputs matter only where one earlier condition holds, that condition.
/// This is how the side of a mix that has no weight is skipped.
fn find_guards(tape: &Tape, order: &[Value], outputs: &[Value]) -> FxHashMap<Value, Value> {
    let times: FxHashMap<_, _> = order.iter().copied().zip(0..).collect();
    // The conditions that hold at every use, from the outermost in.
    let mut needs: FxHashMap<_, _> = outputs.iter().map(|&output| (source(tape, output), Vec::new())).collect();
    let mut guards = FxHashMap::default();
    for &value in order.iter().rev() {
        let (Value::Step(step), Some(own)) = (value, needs.remove(&value)) else { continue };
        let step = &tape.steps[step as usize];
        if let Step::Call { .. } = step {
            let earlier = own.iter().find(|&&condition| times[&source(tape, condition)] < times[&value]);
            guards.extend(earlier.map(|&condition| (value, condition)));
        }
        for (index, &operand) in operands(tape, value).iter().enumerate() {
            let mut here = own.clone();
            if let (Step::Op(Op::Select, [condition, ..]), 1, ..8) = (step, index, here.len()) {
                here.push(*condition);
            }
            let shared = |known: &mut Vec<Value>| known.retain(|condition| here.contains(condition));
            needs.entry(source(tape, operand)).and_modify(shared).or_insert_with(|| here.clone());
        }
    }
    guards
}

struct Registers {
    last_use: FxHashMap<Value, usize>,
    held: FxHashMap<Value, u32>,
    free: Vec<u32>,
    count: u32,
}

impl Registers {
    fn take(&mut self, value: Value) -> u32 {
        if !self.last_use.contains_key(&value) {
            return WASTE;
        }
        let register = self.free.pop().unwrap_or(self.count);
        self.count = self.count.max(register + 1);
        self.held.insert(value, register);
        register
    }

    fn release(&mut self, value: &Value, time: usize) {
        if self.last_use[value] == time {
            self.free.extend(self.held.remove(value));
        }
    }
}
