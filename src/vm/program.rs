//! Instructions on registers.

use super::kernel::Callee;
use super::op::Op;
use super::registers::{RegisterId, Wiring};

pub struct Program {
    pub(super) instructions: Vec<Instruction>,
    /// How many instructions, from the first, need not be run again on the same registers.
    pub(super) prologue: usize,
    /// The registers that hold the results when the program ends.
    pub(super) outputs: Vec<RegisterId>,
    /// How many registers the program needs.
    pub(super) registers: usize,
}

impl Program {
    pub fn len(&self) -> usize {
        self.instructions.len()
    }

    pub fn has_loop(&self) -> bool {
        self.instructions.iter().any(|each| matches!(each, Instruction::Call(call) if call.callee.has_loop()))
    }
}

pub enum Instruction {
    Fill {
        target: RegisterId,
        value: f32,
    },
    Op {
        target: RegisterId,
        op: Op,
        operands: [RegisterId; 3],
    },
    /// A call is boxed, to keep the other instructions small.
    Call(Box<Call>),
}

pub struct Call {
    pub callee: Callee,
    pub wiring: Wiring,
}
