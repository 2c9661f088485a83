//! The command line, with one file for each command. [`command`] parses it and picks one.

mod bake;
mod check;
mod checkpoint_file;
mod command;
mod compare;
mod example;
mod grow;
mod live;
mod live_passes;
mod merge;
mod new;
mod nodes;
mod preview;
mod render;
mod render_monitor;
mod report;
mod scene_options;
mod schema;
mod signals;
mod terminal;

pub use command::main;
