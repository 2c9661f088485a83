//! Serves a page on loopback whose picture refines, and starts again when a file is saved or the page changes a value.
//!
//! The [`server`]'s thread notes the page's choices in the [`state`]. The [`command`]'s thread renders them.

mod command;
mod control;
mod controls;
mod edits;
mod refine;
mod server;
mod state;
mod view;
mod watch;

pub use command::Options;
