//! A virtual machine for arithmetic over batches of points. It knows nothing of meshes or nodes.
//!
//! Code that computes with [`Value`]s is not run but recorded on a [`Tape`], where constants fold and equal steps
//! merge. What is more than arithmetic is one step: a [`load`] of something that the caller knows of each point, or a
//! [`call`] to a [`Kernel`]. For any chosen outputs, [`Program::compile`] then runs three passes:
//!
//! 1. [`schedule`] orders the steps that those outputs need, and drops the rest.
//! 2. [`guards`] finds the calls that can be skipped where a condition fails.
//! 3. [`allocate`] gives each value a register, and turns the steps into instructions.
//!
//! Work under a condition is skipped in two ways, which differ in what they cost:
//!
//! - A **guard** is free, so every call gets one that can. It skips the call for a block of sixteen points of which
//!   none needs it. That is all that node graphs use.
//! - A **subroutine** is a program of its own, into which just the points that need it are gathered. That takes
//!   copies, so a [`branch`] becomes one only by the cost rule in [`control`]. A loop is always one.
//!
//! The [`Evaluator`] runs a program, and its `Display` form prints it. [`crate::material`] has a worked example.

mod allocate;
mod arithmetic;
mod bound;
mod compile;
mod control;
mod derivative;
mod evaluator;
mod guards;
mod interval;
mod kernel;
mod op;
mod print;
mod program;
mod registers;
mod schedule;
mod subroutine;
mod tape;
#[cfg(test)]
mod testing;
mod value;

pub use bound::IntervalEvaluator;
pub use control::{Carried, Mark, branch, repeat};
pub use derivative::derivative;
pub use evaluator::{Batch, Evaluator, Outputs};
pub use interval::Interval;
pub use kernel::{Input, Kernel};
pub use program::Program;
pub use registers::{BATCH, BLOCKS, Invocation};
pub use subroutine::interruptibly;
pub use tape::{Tape, call, call_with, columns, load};
pub use value::{Condition, ONE, Value, ZERO};
