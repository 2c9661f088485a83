//! The node types, a file each, in folders as in Blender's Add menu.
//!
//! A node's file declares its inputs as a struct, and has two functions. `definition` names it and its outputs.
//! `record` does its arithmetic on [`Value`](crate::vm::Value)s, which leaves that arithmetic on the tape.

mod color;
mod converter;
mod input;
mod pattern;
mod prelude;
mod registry;
pub mod script;
mod shader;
mod texture;
mod vector;

pub use registry::{Group, all, find, groups};
