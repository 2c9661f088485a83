//! Runs a program over a batch of points, one instruction at a time.

use std::marker::PhantomData;

use glam::Vec3;

use super::kernel::Input;
use super::op::OpTask;
use super::program::{Callee, Instruction, Program};
use super::registers::{self, BLOCKS, Invocation, Register, RegisterId};
use super::subroutine;
use crate::simd::{Columns, Float, LANES, Row, Simd, dispatch};

/// The points that a program is run for.
pub trait Batch {
    /// How many blocks of sixteen points the batch has, up to [`BLOCKS`].
    fn blocks(&self) -> usize;

    /// Answers a [`load`](super::tape::load).
    fn load(&self, input: Input, invocation: Invocation);
}

/// One thread's registers.
#[derive(Default)]
pub struct Evaluator {
    registers: Vec<Register>,
}

impl Evaluator {
    pub fn run<'a>(&'a mut self, program: &'a Program, batch: &dyn Batch) -> Outputs<'a> {
        if self.registers.len() < program.registers {
            self.registers.resize(program.registers, [Row::ZERO; BLOCKS]);
        }
        execute_with(&program.instructions, &mut self.registers, batch.blocks() * LANES, Some(batch));
        Outputs { registers: &self.registers, chosen: &program.outputs }
    }
}

/// Runs the instructions of a subroutine, which loads no inputs.
fn execute_on(instructions: &[Instruction], registers: &mut [Register], points: usize) {
    execute_with(instructions, registers, points, None);
}

#[inline(never)]
fn execute_with(instructions: &[Instruction], registers: &mut [Register], points: usize, batch: Option<&dyn Batch>) {
    dispatch!(simd => execute(simd, instructions, registers, points, batch));
}

#[inline(always)]
fn execute<S: Simd>(
    _: S,
    instructions: &[Instruction],
    registers: &mut [Register],
    points: usize,
    batch: Option<&dyn Batch>,
) {
    let blocks = points.div_ceil(LANES);
    for instruction in instructions {
        match *instruction {
            Instruction::Fill { target, value } => registers[target as usize] = [Float::<S>::from(value).row(); BLOCKS],
            Instruction::Op { target, op, operands } => {
                op.specialise(OpLoop::<S> { simd: PhantomData, registers, target, operands, blocks });
            }
            Instruction::Call(ref call) => {
                let invocation = Invocation { wiring: &call.wiring, registers, points };
                match &call.callee {
                    Callee::Input(input) => {
                        if let Some(batch) = batch {
                            batch.load(*input, invocation);
                        }
                    }
                    Callee::Kernel(kernel) => kernel.invoke(invocation),
                    Callee::Subroutine(callee) => subroutine::invoke(callee, invocation, execute_on),
                }
            }
        }
    }
}

/// The loop that applies one operation to all blocks of a batch.
struct OpLoop<'a, S> {
    simd: PhantomData<S>,
    registers: &'a mut [Register],
    target: RegisterId,
    operands: [RegisterId; 3],
    blocks: usize,
}

impl<S: Simd> OpTask<Float<S>> for OpLoop<'_, S> {
    type Output = ();

    #[inline(always)]
    fn run(self, formula: impl Fn([Float<S>; 3]) -> Float<S>) {
        let Self { simd: _, registers, target, operands: [a, b, c], blocks } = self;
        #[expect(clippy::needless_range_loop, reason = "it indexes four registers, which may be the same")]
        for block in 0..blocks.min(BLOCKS) {
            let a = Float::<S>::from(&registers[a as usize][block]);
            let b = Float::<S>::from(&registers[b as usize][block]);
            let c = Float::<S>::from(&registers[c as usize][block]);
            registers[target as usize][block] = formula([a, b, c]).row();
        }
    }
}

/// What a program computed for a batch.
pub struct Outputs<'a> {
    registers: &'a [Register],
    chosen: &'a [RegisterId],
}

impl Outputs<'_> {
    /// The first three outputs for one point.
    #[inline]
    pub fn triple(&self, point: usize) -> Vec3 {
        let output = |index: usize| self.registers[self.chosen[index] as usize][point / LANES].0[point % LANES];
        Vec3::new(output(0), output(1), output(2))
    }

    /// The record that starts at output `first`, for one block of sixteen points.
    #[inline(always)]
    pub fn read<S: Simd, T: Columns<Float<S>>>(&self, first: usize, block: usize) -> T {
        registers::read(self.registers, &self.chosen[first..], block)
    }
}

#[cfg(test)]
mod tests {
    use super::super::tape::{Tape, call};
    use super::super::testing::{Counting, Twice, varying};
    use super::*;
    use crate::simd::Real;

    /// One formula, for plain numbers and for the tape.
    fn formula<R: Real>(x: R, twice: R) -> [R; 3] {
        [twice.if_else(x.above(40.0), -x), (x / 3.0).floor().max(5.0), x.sqrt()]
    }

    #[test]
    fn a_program_computes_what_was_recorded() {
        let (tape, outputs) = Tape::record(|| formula(varying(), call(Twice, varying())));
        let program = Program::compile(&tape, &outputs);
        let mut evaluator = Evaluator::default();
        let outputs = evaluator.run(&program, &Counting);
        for point in 0..BLOCKS * LANES {
            assert_eq!(outputs.triple(point).to_array(), formula(point as f32, 2.0 * point as f32));
        }
    }
}
