//! Tests of the library and the binary, as their users meet them. One crate, so that it is linked once.

mod bad_input;
mod commands;
mod compare;
mod cycles;
mod degenerate;
mod exporters;
mod forms;
mod harness;
mod images;
mod ivy;
mod layout;
mod long_renders;
mod models;
mod nothing_lost;
mod oracles;
mod pictures;
mod preview;
mod promises;
mod properties;
mod scripts;
mod shortcuts;
mod stored;
mod taking_away;
