//! Executes the tree on the tape's values.
//!
//! Variables live in a [`memory`] of cells, each of which holds a value of the tape. What is known before the render
//! takes its course at once. Where points may go different ways, [`control`] executes each way and merges the cells.

mod control;
mod execute;
mod memory;
mod operators;

pub use execute::Machine;
