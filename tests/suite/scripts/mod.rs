//! The `script` node.

mod bad_input;
mod daily_use;
mod messages;
mod random_programs;

use crate::harness::{Folder, probe};

/// A scene that shows the first output of `s.osl` on a plane.
fn folder_with(source: impl AsRef<[u8]>) -> Folder {
    let folder = Folder::with(probe("out = { type = 'script', file = 's.osl' }"));
    folder.write("s.osl", source);
    folder
}

/// A shader of these `statements`, whose output is `X`.
fn shader(statements: &str) -> String {
    format!("shader s(output float X = 0) {{\n{statements}\n}}\n")
}
