//! The passes from tape to program.

use super::allocate::allocate;
use super::guards::find_guards;
use super::program::Program;
use super::schedule::schedule;
use super::tape::Tape;
use super::value::Value;

impl Program {
    /// The program that computes `outputs`, and nothing else on the tape.
    pub fn compile(tape: &Tape, outputs: &[Value]) -> Self {
        let order = schedule(tape, outputs);
        let guards = find_guards(tape, &order, outputs);
        allocate(tape, &order, &guards, outputs)
    }
}
