//! The parts of a model file that are not rendered.

use std::collections::BTreeMap;
use std::path::Path;

/// How many things of each kind a reader has left out.
#[derive(Default)]
pub struct LeftOut(BTreeMap<String, usize>);

impl LeftOut {
    pub fn add(&mut self, what: &str, count: usize) {
        match self.0.get_mut(what) {
            Some(known) => *known += count,
            None if count > 0 => drop(self.0.insert(what.into(), count)),
            None => {}
        }
    }

    pub fn merge(&mut self, other: &Self) {
        other.0.iter().for_each(|(what, &count)| self.add(what, count));
    }

    /// Names each kind with its count, unless nothing was left out.
    pub fn list(&self) -> Option<String> {
        let kinds: Vec<_> = self.0.iter().map(|(what, count)| format!("{what} ({count})")).collect();
        (!kinds.is_empty()).then(|| kinds.join(", "))
    }

    /// The one warning about the file at `path`.
    pub fn warning(&self, path: &Path) -> Option<String> {
        self.list().map(|list| format!("{}: skipped {list}", path.display()))
    }
}
