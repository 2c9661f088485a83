//! A table's values, before they are read into its struct.

use std::sync::Arc;

use super::key::Key;
use super::setting::{Link, Setting};

/// The values of one table, each of which fits its key.
#[derive(Clone)]
pub struct Settings {
    pub keys: Arc<[Key]>,
    /// The values that the file gives, in its order, each with its key's index.
    pub given: Vec<(usize, Setting)>,
}

impl Settings {
    pub fn new(keys: Arc<[Key]>) -> Self {
        Self { keys, given: Vec::new() }
    }

    pub fn key(&self, name: &str) -> Option<&Key> {
        self.keys.iter().find(|key| key.name == name)
    }

    /// A key's value: the one that is given, or else the default.
    pub fn get(&self, name: &str) -> Option<&Setting> {
        let given = self.given.iter().find(|(key, _)| self.keys[*key].name == name);
        given.map(|(_, setting)| setting).or_else(|| self.key(name)?.default.as_ref())
    }

    pub fn link(&self, name: &str) -> Option<Link> {
        if let Some(&Setting::Link(link)) = self.get(name) { Some(link) } else { None }
    }

    pub fn links(&self) -> impl Iterator<Item = Link> {
        self.given.iter().filter_map(|(_, setting)| if let &Setting::Link(link) = setting { Some(link) } else { None })
    }
}

impl AsRef<Self> for Settings {
    fn as_ref(&self) -> &Self {
        self
    }
}
