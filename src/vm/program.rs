//! Instructions on registers.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::kernel::{AnyKernel, Input};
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

    /// Whether the program, or any subroutine of it, calls the kernel with this `name`.
    pub fn calls(&self, name: &str) -> bool {
        let mut callees = self
            .instructions
            .iter()
            .filter_map(|each| if let Instruction::Call(call) = each { Some(&call.callee) } else { None });
        callees.any(|callee| match callee {
            Callee::Input(_) => false,
            Callee::Kernel(kernel) => kernel.name() == name,
            Callee::Subroutine(subroutine) => subroutine.body.calls(name),
        })
    }

    /// The inputs that the program loads.
    pub fn inputs(&self) -> impl Iterator<Item = Input> {
        self.instructions.iter().filter_map(|instruction| match instruction {
            Instruction::Call(call) => {
                if let Callee::Input(input) = call.callee {
                    Some(input)
                } else {
                    None
                }
            }
            _ => None,
        })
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

/// The target of a call.
#[derive(Clone)]
pub enum Callee {
    Input(Input),
    Kernel(Arc<dyn AnyKernel>),
    Subroutine(Arc<Subroutine>),
}

impl Callee {
    /// Whether the outputs can have a derivative.
    pub fn is_smooth(&self) -> bool {
        match self {
            Self::Input(_) => false,
            Self::Kernel(kernel) => kernel.is_smooth(),
            Self::Subroutine(_) => true,
        }
    }

    pub fn has_loop(&self) -> bool {
        matches!(self, Self::Subroutine(subroutine) if subroutine.has_loop)
    }
}

/// A program within a program: the body of a branch or of a loop.
///
/// A call's inputs are its condition, the first value of each of its variables, and the values that the body only
/// reads. Its outputs are the variables' last values.
pub struct Subroutine {
    /// The program from the variables and the other values, to the new variables and whether to run again.
    pub body: Program,
    pub variables: usize,
    /// Whether the body may run more than once, or calls a subroutine that may.
    pub has_loop: bool,
    /// The flag that is raised when the subroutine runs out of work. From then on it does nothing.
    pub overrun: Arc<AtomicBool>,
}
