//! The third pass: gives each value a register from when it is computed until it is last read (a linear scan).
//!
//! *Time* here is the index of a step in the schedule. For `y = sqrt(x); z = y + x`, `x` is last read at the sum, so `y`
//! needs a second register, and `z` can then take either.

use rustc_hash::FxHashMap;

use super::guards::Guards;
use super::program::{Call, Callee, Instruction, Program};
use super::registers::{DISCARD, FIRST_PARAMETER, RegisterId, Wiring};
use super::tape::{Step, Tape};
use super::value::Value;

pub fn allocate(tape: &Tape, order: &[Value], guards: &Guards, outputs: &[Value]) -> Program {
    let mut allocator = Allocator::new(tape, order, guards, outputs);

    // A subroutine's body may run many times, so it fills its constants once, in a prologue.
    let is_subroutine = tape.parameters > 0;
    let mut instructions = if is_subroutine { allocator.pin_constants(order) } else { Vec::new() };
    let prologue = instructions.len();

    for (time, &value) in order.iter().enumerate() {
        if !(is_subroutine && value.constant().is_some()) {
            instructions.extend(allocator.instruction(value, time));
        }
    }
    let outputs = outputs.iter().map(|output| allocator.held[output]).collect();
    Program { instructions, prologue, outputs, registers: allocator.count as usize }
}

struct Allocator<'a> {
    tape: &'a Tape,
    guards: &'a Guards,
    /// The time at which each value is last read.
    last_read: FxHashMap<Value, usize>,
    /// For the new value of each of a subroutine's variables, the number of the parameter that has its old one.
    variables: FxHashMap<Value, u32>,
    /// The register of each value that is alive.
    held: FxHashMap<Value, RegisterId>,
    free: Vec<RegisterId>,
    /// How many registers have ever been used.
    count: RegisterId,
    /// How many registers, from the first, hold parameters and pinned constants. They are never reused.
    reserved: RegisterId,
}

impl<'a> Allocator<'a> {
    fn new(tape: &'a Tape, order: &[Value], guards: &'a Guards, outputs: &[Value]) -> Self {
        // Find when each value is last read. The outputs are read after the end.
        let mut last_read = FxHashMap::default();
        for (time, &value) in order.iter().enumerate() {
            last_read.extend(reads(tape, guards, value).map(|read| (read, time)));
        }
        last_read.extend(outputs.iter().map(|&output| (output, order.len())));

        // All outputs of a subroutine but the last are its variables.
        let new_values = outputs[..outputs.len().saturating_sub(1)].iter().copied();
        let variables = new_values.zip(0..tape.parameters).collect();
        let reserved = FIRST_PARAMETER + tape.parameters;
        Self {
            tape,
            guards,
            last_read,
            variables,
            held: FxHashMap::default(),
            free: Vec::new(),
            count: reserved,
            reserved,
        }
    }

    /// Gives each constant a register that is never reused, and returns the instructions that fill them.
    fn pin_constants(&mut self, order: &[Value]) -> Vec<Instruction> {
        let mut fills = Vec::new();
        for &value in order {
            if let Some(constant) = value.constant() {
                fills.push(Instruction::Fill { target: self.take(value), value: constant });
            }
        }
        self.reserved = self.count;
        fills
    }

    /// The instruction that computes `value` at `time`, if it needs one.
    fn instruction(&mut self, value: Value, time: usize) -> Option<Instruction> {
        let index = match value {
            Value::Constant(bits) => {
                return Some(Instruction::Fill { target: self.take(value), value: f32::from_bits(bits) });
            }
            Value::Step(index) => index,
        };
        let inputs: Vec<_> = self.tape.operands(value).iter().map(|operand| self.held[operand]).collect();
        match self.tape.steps[index as usize] {
            Step::Op(op, _) => {
                // An operation reads each block before it writes it, so it may reuse its operands' registers.
                self.release_reads(value, time);
                let target = self.take_in_place(value, time).unwrap_or_else(|| self.take(value));
                Some(Instruction::Op { target, op, operands: [inputs[0], inputs[1], inputs[2]] })
            }
            Step::Call { callee, outputs, .. } => {
                // So may a kernel. A subroutine still reads its inputs after it has begun to write.
                let callee = self.tape.callees[callee].clone();
                let may_reuse = !matches!(callee, Callee::Subroutine(_));
                let guard = self.guards.get(&value).map(|guard| self.held[guard]);
                if may_reuse {
                    self.release_reads(value, time);
                }
                let outputs = (1..=outputs).map(|output| self.take(Value::Step(index + output))).collect();
                if !may_reuse {
                    self.release_reads(value, time);
                }
                Some(Instruction::Call(Box::new(Call { callee, wiring: Wiring { inputs, outputs, guard } })))
            }
            // An output has been written by its call.
            Step::Output { .. } => None,
            Step::Parameter(number) => {
                self.held.insert(value, FIRST_PARAMETER + number);
                None
            }
        }
    }

    /// Gives `value` a free register, unless nothing reads it.
    fn take(&mut self, value: Value) -> RegisterId {
        if !self.last_read.contains_key(&value) {
            return DISCARD;
        }
        let register = self.free.pop().unwrap_or(self.count);
        self.count = self.count.max(register + 1);
        self.held.insert(value, register);
        register
    }

    /// Gives the new value of a variable the register of its old one, unless that is read after `time`. This saves a
    /// copy in each round of a loop.
    fn take_in_place(&mut self, value: Value, time: usize) -> Option<RegisterId> {
        let number = *self.variables.get(&value)?;
        // Parameters are the first steps of their tape.
        let old_value = Value::Step(number);
        if self.last_read.get(&old_value).is_some_and(|&last| last > time) {
            return None;
        }
        self.held.insert(value, FIRST_PARAMETER + number);
        Some(FIRST_PARAMETER + number)
    }

    /// Frees the registers of all that `value` is the last to read.
    fn release_reads(&mut self, value: Value, time: usize) {
        for read in reads(self.tape, self.guards, value) {
            if self.last_read[&read] == time
                && let Some(register) = self.held.remove(&read)
                && register >= self.reserved
            {
                self.free.push(register);
            }
        }
    }
}

/// The values that computing `value` reads: its operands, and any guard.
fn reads<'a>(tape: &'a Tape, guards: &'a Guards, value: Value) -> impl Iterator<Item = Value> + use<'a> {
    tape.operands(value).iter().chain(guards.get(&value)).copied()
}

#[cfg(test)]
mod tests {
    use super::super::schedule::schedule;
    use super::super::testing::varying;
    use super::*;
    use crate::simd::Real;

    fn allocated(record: fn() -> Vec<Value>) -> Program {
        let (tape, outputs) = Tape::record(record);
        allocate(&tape, &schedule(&tape, &outputs), &Guards::default(), &outputs)
    }

    #[test]
    fn a_chain_reuses_one_register() {
        let program = allocated(|| vec![(0..100).fold(varying(), |value, _| value.sqrt())]);
        assert_eq!(program.instructions.len(), 101);
        assert_eq!(program.registers, 2);
    }

    #[test]
    fn outputs_keep_their_registers_to_the_end() {
        let program = allocated(|| vec![varying(), varying().sqrt(), varying().sqrt().floor()]);
        assert_eq!(program.outputs, [1, 2, 3]);
    }
}
