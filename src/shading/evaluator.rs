//! Runs a program over a batch of points, one instruction at a time.
//!
//! A register holds one number for every point of the batch. So choosing the next instruction costs nothing beside
//! running it, and each instruction is a short loop of vector operations on data in the first-level cache.

use std::marker::PhantomData;

use super::kernel::MOST_COLUMNS;
use super::program::{Instruction, Program};
use super::tape::{Op, OpTask};
use crate::geometry::Geometry;
use crate::simd::{Columns, Float, LANES, Row, Simd, dispatch};
use crate::stats::Counter;

const BLOCKS: usize = 8;
/// The most points in a batch.
pub const BATCH: usize = BLOCKS * LANES;

pub type Register = [Row; BLOCKS];

pub struct Batch<'a> {
    pub geometry: &'a Geometry,
    pub spread: f32,
    pub points: &'a [Row],
    /// Spare lanes repeat the last point.
    indices: [[u32; LANES]; BLOCKS],
    blocks: usize,
}

impl Batch<'_> {
    #[inline(always)]
    pub fn blocks(&self) -> &[[u32; LANES]] {
        &self.indices[..self.blocks]
    }
}

/// One thread's registers.
pub struct Evaluator<'a> {
    geometry: &'a Geometry,
    spread: f32,
    registers: Vec<Register>,
}

/// A program's outputs for a batch.
pub struct Answers<'a> {
    registers: &'a [Register],
    outputs: &'a [u32],
}

impl<'a> Evaluator<'a> {
    /// `spread` is the angle between neighbouring pixels' rays.
    pub fn new(geometry: &'a Geometry, spread: f32) -> Self {
        Self { geometry, spread, registers: Vec::new() }
    }

    /// Runs `program` for between one and [`BATCH`] of `points`, which are [`Point`](super::Point)s.
    pub fn run<'b>(&'b mut self, program: &'b Program, points: &[Row], indices: &[u32]) -> Answers<'b> {
        Counter::MaterialEvaluations.add(indices.len());
        let mut padded = [[indices[indices.len() - 1]; LANES]; BLOCKS];
        padded.as_flattened_mut()[..indices.len()].copy_from_slice(indices);
        let blocks = indices.len().div_ceil(LANES);
        let batch = Batch { geometry: self.geometry, spread: self.spread, points, indices: padded, blocks };
        if self.registers.len() < program.registers {
            self.registers.resize(program.registers, [Row::ZERO; BLOCKS]);
        }
        dispatch!(simd => execute(simd, program, &mut self.registers, &batch));
        Answers { registers: &self.registers, outputs: &program.outputs }
    }

    /// The three outputs of `program` at each of `points`.
    pub fn triples(&mut self, program: &Program, points: &[Row]) -> Vec<glam::Vec3> {
        let indices: [u32; BATCH] = std::array::from_fn(|index| index as u32);
        let mut results = Vec::new();
        for points in points.chunks(BATCH) {
            let answers = self.run(program, points, &indices[..points.len()]);
            results.extend((0..points.len()).map(|index| answers.triple(index)));
        }
        results
    }
}

impl Answers<'_> {
    /// The first three outputs for one point.
    #[inline]
    pub fn triple(&self, index: usize) -> glam::Vec3 {
        [0, 1, 2].map(|output| self.registers[self.outputs[output] as usize][index / LANES].0[index % LANES]).into()
    }

    /// The record that starts at output `first`, for one block of sixteen points.
    #[inline(always)]
    pub fn read<S: Simd, T: Columns<Float<S>>>(&self, first: usize, block: usize) -> T {
        let mut columns = [Float::from(0.0); MOST_COLUMNS];
        for (column, &register) in columns.iter_mut().zip(&self.outputs[first..first + T::COUNT]) {
            *column = Float::from(&self.registers[register as usize][block % BLOCKS]);
        }
        T::read(&columns)
    }
}

#[inline(always)]
fn execute<S: Simd>(_: S, program: &Program, registers: &mut [Register], batch: &Batch) {
    let blocks = batch.blocks().len();
    for instruction in &program.instructions {
        match *instruction {
            Instruction::Fill { target, value } => registers[target as usize] = [Float::<S>::from(value).row(); BLOCKS],
            Instruction::Op { target, op, operands } => {
                op.specialise(Loop::<S> { simd: PhantomData, registers, target, operands, blocks })
            }
            Instruction::Call(ref call) => call.0.run_batch(&call.1, registers, batch),
        }
    }
}

struct Loop<'a, S> {
    simd: PhantomData<S>,
    registers: &'a mut [Register],
    target: u32,
    operands: [u32; 3],
    blocks: usize,
}

impl<S: Simd> OpTask for Loop<'_, S> {
    #[inline(always)]
    fn run(self, op: Op) {
        let Self { simd: _, registers, target, operands: [a, b, c], blocks } = self;
        #[expect(clippy::needless_range_loop, reason = "it indexes four registers, which may be the same")]
        for block in 0..blocks.min(BLOCKS) {
            let a = &registers[a as usize][block];
            let b = &registers[b as usize][block];
            let c = &registers[c as usize][block];
            registers[target as usize][block] = op.apply::<Float<S>>(a.into(), b.into(), c.into()).row();
        }
    }
}
