//! Programs as text, an instruction to a line.

use std::fmt;

use super::program::{Callee, Instruction, Program};
use super::registers::{DISCARD, RegisterId};

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for instruction in &self.instructions {
            writeln!(f, "{instruction}")?;
        }
        write!(f, "return {}", names(&self.outputs))
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fill { target, value } => write!(f, "r{target} = {value:?}"),
            Self::Op { target, op, operands } => {
                let name = format!("{op:?}").to_lowercase();
                write!(f, "r{target} = {name} {}", names(&operands[..op.arity()]))
            }
            Self::Call(call) => {
                write!(f, "{} = ", names(&call.wiring.outputs))?;
                match &call.callee {
                    Callee::Input(input) => write!(f, "load {}", input.name)?,
                    Callee::Kernel(kernel) => write!(f, "call {} {}", kernel.name(), names(&call.wiring.inputs))?,
                    Callee::Subroutine(subroutine) => {
                        let name = if subroutine.has_loop { "loop" } else { "branch" };
                        write!(f, "call {name} {}", names(&call.wiring.inputs))?;
                    }
                }
                call.wiring.guard.map_or(Ok(()), |guard| write!(f, " if r{guard}"))?;

                // A subroutine has registers of its own. Its inputs after the first start in r1.
                let Callee::Subroutine(subroutine) = &call.callee else { return Ok(()) };
                write!(f, "\n    {}", subroutine.body.to_string().replace('\n', "\n    "))
            }
        }
    }
}

fn names(registers: &[RegisterId]) -> String {
    let name = |&register: &RegisterId| if register == DISCARD { "_".into() } else { format!("r{register}") };
    registers.iter().map(name).collect::<Vec<String>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::super::tape::{Tape, call};
    use super::super::testing::{Twice, varying};
    use super::*;
    use crate::simd::Real;

    #[test]
    fn each_instruction_is_a_line() {
        let (tape, output) = Tape::record(|| call(Twice, varying()).if_else(varying().below(0.5), varying()));
        let lines = [
            "r1 = load varying",
            "r2 = 0.5",
            "r2 = below r1 r2",
            "r3 = call twice r1 if r2",
            "r1 = select r2 r3 r1",
            "return r1",
        ];
        assert_eq!(Program::compile(&tape, &[output]).to_string(), lines.join("\n"));
    }
}
