//! The third pass: gives each value a register from when it is computed until it is last read (a linear scan).

use rustc_hash::FxHashMap;

use super::guards::Guards;
use super::program::{Call, Instruction, Program};
use super::registers::{DISCARD, FIRST_PARAMETER, RegisterId, Wiring};
use super::tape::{Step, Tape};
use super::value::Value;

pub fn allocate(tape: &Tape, order: &[Value], guards: &Guards, outputs: &[Value]) -> Program {
    let reads = |value: Value| tape.operands(value).iter().chain(guards.get(&value)).copied();

    // Find when each value is last read. The outputs are read after the end.
    let mut allocator = Allocator {
        count: FIRST_PARAMETER + tape.parameters,
        reserved: FIRST_PARAMETER + tape.parameters,
        ..Allocator::default()
    };
    for (time, &value) in order.iter().enumerate() {
        allocator.last_read.extend(reads(value).map(|read| (read, time)));
    }
    allocator.last_read.extend(outputs.iter().map(|&output| (output, order.len())));

    // A subroutine's body may run many times. It fills its constants once, and writes its variables in place if it can.
    let mut instructions = Vec::new();
    if tape.parameters > 0 {
        for (&value, constant) in order.iter().filter_map(|value| Some((value, value.constant()?))) {
            instructions.push(Instruction::Fill { target: allocator.take(value), value: constant });
        }
        allocator.reserved = allocator.count;
    }
    let prologue = instructions.len();
    let variables = (0..tape.parameters).zip(&outputs[..outputs.len().saturating_sub(1)]);
    let variables: FxHashMap<_, _> = variables.map(|(parameter, &output)| (output, parameter)).collect();

    for (time, &value) in order.iter().enumerate() {
        let inputs: Vec<_> = tape.operands(value).iter().map(|operand| allocator.held[operand]).collect();
        let guard = guards.get(&value).map(|guard| allocator.held[guard]);

        // Every instruction reads a block before it writes it, so it may reuse its own operands' registers.
        // A subroutine does not.
        let reuses = tape.callee(value).is_none_or(|callee| !callee.is_subroutine());
        reads(value).filter(|_| reuses).for_each(|read| allocator.release(read, time));

        instructions.push(match value {
            Value::Constant(_) if tape.parameters > 0 => continue,
            Value::Constant(bits) => Instruction::Fill { target: allocator.take(value), value: f32::from_bits(bits) },
            Value::Step(index) => match tape.steps[index as usize] {
                Step::Op(op, _) => {
                    let in_place =
                        variables.get(&value).and_then(|&number| allocator.take_parameter(number, value, time));
                    let target = in_place.unwrap_or_else(|| allocator.take(value));
                    Instruction::Op { target, op, operands: [inputs[0], inputs[1], inputs[2]] }
                }
                Step::Call { callee, outputs, .. } => {
                    let outputs = (1..=outputs).map(|output| allocator.take(Value::Step(index + output))).collect();
                    let wiring = Wiring { inputs, outputs, guard };
                    Instruction::Call(Box::new(Call { callee: tape.callees[callee].clone(), wiring }))
                }
                // Its call has written it.
                Step::Output { .. } => continue,
                Step::Parameter(number) => {
                    allocator.held.insert(value, FIRST_PARAMETER + number);
                    continue;
                }
            },
        });
        reads(value).filter(|_| !reuses).for_each(|read| allocator.release(read, time));
    }
    let outputs = outputs.iter().map(|output| allocator.held[output]).collect();
    Program { instructions, prologue, outputs, registers: allocator.count as usize }
}

#[derive(Default)]
struct Allocator {
    last_read: FxHashMap<Value, usize>,
    held: FxHashMap<Value, RegisterId>,
    free: Vec<RegisterId>,
    /// The registers that have ever been used.
    count: RegisterId,
    /// Those below this hold parameters and their constants, and are never reused.
    reserved: RegisterId,
}

impl Allocator {
    fn take(&mut self, value: Value) -> RegisterId {
        if !self.last_read.contains_key(&value) {
            return DISCARD;
        }
        let register = self.free.pop().unwrap_or(self.count);
        self.count = self.count.max(register + 1);
        self.held.insert(value, register);
        register
    }

    /// The register of a parameter, unless that is read after `time`. Parameters are the first steps of their tape.
    fn take_parameter(&mut self, number: u32, value: Value, time: usize) -> Option<RegisterId> {
        self.last_read.get(&Value::Step(number)).is_none_or(|&last| last <= time).then(|| {
            self.held.insert(value, FIRST_PARAMETER + number);
            FIRST_PARAMETER + number
        })
    }

    /// Frees the register of `value`, unless it is read after `time`.
    fn release(&mut self, value: Value, time: usize) {
        if self.last_read[&value] == time {
            self.free.extend(self.held.remove(&value).filter(|&register| register >= self.reserved));
        }
    }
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
