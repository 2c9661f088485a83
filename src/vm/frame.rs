//! The registers of a subroutine, which know when they are *uniform*: the same for all points.
//!
//! Much of a shader's loop depends only on its counters, and on the cell of a lattice that a point lies in. A uniform
//! register keeps its value in its first block alone, and an instruction that reads only such runs for that one.

use std::marker::PhantomData;

use super::kernel::Callee;
use super::op::{Op, OpTask};
use super::program::{Call, Instruction, Program};
use super::registers::{BATCH, BLOCKS, Invocation, Register, RegisterId};
use crate::simd::eight::set_bits;
use crate::simd::{Float, LANES, Real, Row, Simd, dispatch};

#[derive(Default)]
pub struct Storage {
    registers: Vec<Register>,
    is_uniform: Vec<bool>,
}

impl Storage {
    pub fn frame(&mut self, registers: usize) -> Frame<'_> {
        self.registers.resize(self.registers.len().max(registers), [Row::ZERO; BLOCKS]);
        self.is_uniform.resize(self.registers.len(), false);
        Frame { registers: &mut self.registers, is_uniform: &mut self.is_uniform }
    }
}

pub struct Frame<'a> {
    pub registers: &'a mut [Register],
    pub is_uniform: &'a mut [bool],
}

/// Moving values about.
impl Frame<'_> {
    #[inline(always)]
    pub fn is_uniform(&self, register: RegisterId) -> bool {
        self.is_uniform[register as usize]
    }

    #[inline(always)]
    pub fn at(&self, register: RegisterId, point: usize) -> f32 {
        let block = if self.is_uniform(register) { 0 } else { point / LANES % BLOCKS };
        self.registers[register as usize][block].0[point % LANES]
    }

    #[inline(always)]
    fn set(&mut self, register: RegisterId, point: usize, value: f32) {
        self.registers[register as usize][point / LANES % BLOCKS].0[point % LANES] = value;
    }

    #[inline(always)]
    fn fill(&mut self, register: RegisterId, value: f32) {
        self.registers[register as usize][0] = Row([value; LANES]);
        self.is_uniform[register as usize] = true;
    }

    /// Has a uniform register hold its value in all blocks, as the others do.
    #[inline(always)]
    pub fn spread(&mut self, register: RegisterId) {
        if self.is_uniform(register) {
            let blocks = &mut self.registers[register as usize];
            *blocks = [blocks[0]; BLOCKS];
        }
    }

    /// This and the next copy the first `points` of a register.
    #[inline(always)]
    pub fn copy(&mut self, from: RegisterId, to: RegisterId, points: usize) {
        let is_uniform = self.is_uniform(from);
        if let Ok([from, to]) = self.registers.get_disjoint_mut([from as usize, to as usize]) {
            copy_blocks(from, to, if is_uniform { 1 } else { points });
        }
        self.is_uniform[to as usize] = is_uniform;
    }

    #[inline(always)]
    pub fn copy_from(&mut self, other: &Frame, from: RegisterId, to: RegisterId, points: usize) {
        let is_uniform = other.is_uniform(from);
        let points = if is_uniform { 1 } else { points };
        copy_blocks(&other.registers[from as usize], &mut self.registers[to as usize], points);
        self.is_uniform[to as usize] = is_uniform;
    }

    /// Takes the points at `homes`. Spare lanes repeat one, so that a kernel finds nothing odd in them.
    #[inline(always)]
    pub fn gather(&mut self, other: &Frame, from: RegisterId, to: RegisterId, homes: &[u8]) {
        self.registers[to as usize][(homes.len() - 1) / LANES % BLOCKS] = Row([other.at(from, homes[0].into()); LANES]);
        for (point, &home) in homes.iter().enumerate() {
            self.set(to, point, other.at(from, home.into()));
        }
        self.is_uniform[to as usize] = false;
    }

    /// Puts some `points` back at their `homes`.
    #[inline(always)]
    pub fn scatter(&mut self, other: &Frame, from: RegisterId, to: RegisterId, points: u128, homes: &[u8; BATCH]) {
        let are_uniform = self.is_uniform(to) && other.is_uniform(from);
        if are_uniform && self.at(to, 0).to_bits() == other.at(from, 0).to_bits() {
            return;
        }
        self.spread(to);
        self.is_uniform[to as usize] = false;
        points_in(points).for_each(|point| self.set(to, homes[point % BATCH].into(), other.at(from, point)));
    }

    #[inline(always)]
    pub fn move_point(&mut self, register: RegisterId, from: usize, to: usize) {
        if !self.is_uniform(register) {
            self.set(register, to, self.at(register, from));
        }
    }

    /// Looks whether a register has come to be the same for the first `points`.
    #[inline(always)]
    pub fn notice_uniform<S: Simd>(&mut self, _: S, register: RegisterId, points: usize) {
        let first = self.at(register, 0);
        if self.is_uniform(register) || self.at(register, points - 1).to_bits() != first.to_bits() {
            return;
        }
        let mut equal = 0;
        for (block, row) in self.registers[register as usize].iter().enumerate().take(points.div_ceil(LANES)) {
            equal |= u128::from(Float::<S>::from(row).bits().equals(first.to_bits()).bits()) << (block * LANES);
        }
        if first_points(points) & !equal == 0 {
            self.fill(register, first);
        }
    }

    /// A bit for each of the first `points` at which a condition holds.
    #[inline(always)]
    pub fn holds<S: Simd>(&self, _: S, condition: RegisterId, points: usize) -> u128 {
        if self.is_uniform(condition) {
            return if self.at(condition, 0) == 0.0 { 0 } else { first_points(points) };
        }
        let mut bits = 0;
        for (block, row) in self.registers[condition as usize].iter().enumerate().take(points.div_ceil(LANES)) {
            bits |= u128::from((!Float::<S>::from(row).equals(0.0)).bits()) << (block * LANES);
        }
        bits & first_points(points)
    }
}

/// Running instructions.
impl Frame<'_> {
    /// For the first `points`.
    #[inline(never)]
    pub fn execute(&mut self, program: &Program, points: usize) {
        dispatch!(simd => self.execute_with(simd, program, points));
    }

    #[inline(always)]
    fn execute_with<S: Simd>(&mut self, _: S, program: &Program, points: usize) {
        for instruction in &program.instructions {
            match *instruction {
                Instruction::Fill { target, value } => self.fill(target, value),
                Instruction::Op { target, op: Op::Select, operands: [condition, yes, no] }
                    if self.is_uniform(condition) =>
                {
                    self.copy(if self.at(condition, 0) == 0.0 { no } else { yes }, target, points);
                }
                Instruction::Op { target, op, operands } => {
                    op.specialise(OpLoop::<S> { simd: PhantomData, frame: self, target, operands, points });
                }
                Instruction::Call(ref call) => self.call(call, points),
            }
        }
    }

    #[inline(always)]
    fn call(&mut self, Call { callee, wiring }: &Call, points: usize) {
        // A subroutine loads nothing.
        let Callee::Kernel(kernel) = callee else { return };
        let mut guard = wiring.guard;
        let mut points = points;

        // A subroutine knows of uniform registers itself, and other kernels do not.
        if !callee.is_subroutine() {
            let is_unused = guard.is_some_and(|guard| self.is_uniform(guard) && self.at(guard, 0) == 0.0);
            let is_uniform = is_unused || wiring.inputs.iter().all(|&input| self.is_uniform(input));
            guard = guard.filter(|&guard| !is_uniform && !self.is_uniform(guard));
            if is_uniform {
                points = usize::from(!is_unused);
            } else {
                wiring.inputs.iter().for_each(|&input| self.spread(input));
            }
            wiring.outputs.iter().for_each(|&output| self.is_uniform[output as usize] = is_uniform);
        }
        kernel.invoke(Invocation { wiring, guard, registers: self.registers, is_uniform: self.is_uniform, points });
    }
}

/// One operation over all blocks that need it.
struct OpLoop<'a, 'b, S> {
    simd: PhantomData<S>,
    frame: &'a mut Frame<'b>,
    target: RegisterId,
    operands: [RegisterId; 3],
    points: usize,
}

impl<S: Simd> OpTask for OpLoop<'_, '_, S> {
    #[inline(always)]
    fn run(self, op: Op) {
        let Self { simd: _, frame, target, operands, points } = self;

        // Each operand's mask turns a block's index into that of the block which holds its value.
        let mut masks = [0; 3];
        for (mask, operand) in masks.iter_mut().zip(operands).take(op.arity()) {
            *mask = if frame.is_uniform(operand) { 0 } else { BLOCKS - 1 };
        }
        let is_uniform = masks == [0; 3];
        frame.is_uniform[target as usize] = is_uniform;

        // Backwards, since the target may be a uniform operand.
        for block in (0..if is_uniform { 1 } else { points.div_ceil(LANES).min(BLOCKS) }).rev() {
            let a = Float::<S>::from(&frame.registers[operands[0] as usize][block & masks[0]]);
            let b = Float::<S>::from(&frame.registers[operands[1] as usize][block & masks[1]]);
            let c = Float::<S>::from(&frame.registers[operands[2] as usize][block & masks[2]]);
            frame.registers[target as usize][block] = op.apply([a, b, c]).row();
        }
    }
}

#[inline(always)]
fn copy_blocks(from: &Register, to: &mut Register, points: usize) {
    // Copies of a fixed size need no call.
    if points <= LANES { to[0] = from[0] } else { *to = *from }
}

/// A bit for each of the first `points`, of which there is at least one.
#[inline(always)]
pub fn first_points(points: usize) -> u128 {
    u128::MAX >> (BATCH - points)
}

#[inline(always)]
pub fn points_in(bits: u128) -> impl Iterator<Item = usize> {
    set_bits(bits as u64).chain(set_bits((bits >> 64) as u64).map(|point| point + 64))
}
