//! Lays `--set path=value` over a document.

use toml::de::{DeTable, DeValue};

use super::document::{Document, Entry, Item, Value, find_key};
use crate::error::{Error, Result};

impl Document {
    /// This document with each `path=value` applied. A number in a path picks from a list, and a value that is not
    /// TOML is text.
    pub fn with_overrides(mut self, assignments: &[impl AsRef<str>]) -> Result<Self> {
        for assignment in assignments.iter().map(AsRef::as_ref) {
            self.set(assignment).map_err(|error| error.at(format!("--set {assignment}")))?;
        }
        Ok(self)
    }

    fn set(&mut self, assignment: &str) -> Result<()> {
        let (path, text) =
            assignment.split_once('=').ok_or_else(|| Error::new("an override needs the form `path=value`"))?;
        let mut keys = split_path(path).ok_or_else(|| Error::new(format!("`{path}` is not a path of keys")))?;

        if keys.len() > 1 && keys[0] == "ivy" && self.root().get("ivy").is_none() {
            keys.splice(..1, self.first_plant()?);
        }

        // Parse the value. Errors in any part of it point to the whole override.
        let span = self.append_line(assignment);
        let mut new = match DeValue::parse(text.trim()) {
            Ok(value) => Item::parsed(value.into_inner(), 0..0, 0),
            Err(_) => Value::Text(text.trim().into()).into(),
        };
        new.move_to(span.start);
        new.span = span;

        let mut item = &mut self.root;
        for depth in 0..keys.len() {
            item = item.child(&keys, depth, new.key_start)?;
        }
        *item = new;
        Ok(())
    }

    /// The keys that lead to the scene's first plant, for which an override may just say `ivy`.
    fn first_plant(&self) -> Result<[String; 4]> {
        let objects = self.root().get("objects").and_then(Entry::list).unwrap_or_default();
        let host = objects.iter().position(|object| object.get("ivy").is_some());
        let host = host.ok_or_else(|| Error::new("there is no ivy").help("add `--ivy`, or `[[objects.ivy]]`"))?;
        Ok(["objects".into(), host.to_string(), "ivy".into(), "0".into()])
    }
}

impl Item {
    /// Gives this item, and all in it, the place `at`.
    fn move_to(&mut self, at: usize) {
        self.span = at..at;
        self.key_start = at;
        match &mut self.value {
            Value::List(items) => items.iter_mut().for_each(|item| item.move_to(at)),
            Value::Table(entries) => entries.iter_mut().for_each(|(_, item)| item.move_to(at)),
            _ => {}
        }
    }

    /// The item under `keys[depth]`. If it has to be made, it gets the place `at`.
    fn child(&mut self, keys: &[String], depth: usize, at: usize) -> Result<&mut Self> {
        let key = &keys[depth];
        let parent = keys[..depth].join(".");
        match &mut self.value {
            Value::Table(entries) => {
                let index = match find_key(entries, key) {
                    Some(index) => index,
                    // Below the top level a missing table is more likely a slip than meant as a new one.
                    None if depth > 0 && depth + 1 < keys.len() => {
                        let error = Error::new(format!("there is no `{key}` in `{parent}`"));
                        return Err(error.suggest(key, entries.iter().map(|(name, _)| name.as_str())));
                    }
                    None => {
                        entries.push((key.clone(), Self { value: Value::table([]), span: at..at, key_start: at }));
                        entries.len() - 1
                    }
                };
                Ok(&mut entries[index].1)
            }
            Value::List(items) => {
                let absent =
                    Error::new(format!("`{parent}` has {} items, counted from 0, and no `{key}`", items.len()));
                key.parse().ok().and_then(|index: usize| items.get_mut(index)).ok_or(absent)
            }
            _ => Err(Error::new(format!("`{parent}` is not a table"))),
        }
    }
}

/// The keys of a dotted path, which may be quoted, and may index lists as `lights[0]`.
fn split_path(path: &str) -> Option<Vec<String>> {
    // TOML knows how to read a dotted key: it makes a table for each part.
    let dotted = if path.contains(['"', '\'']) { path.into() } else { path.replace('[', ".").replace(']', "") };
    let text = format!("{dotted} = 0");
    let mut value = DeValue::Table(DeTable::parse(&text).ok()?.into_inner());
    let mut keys = Vec::new();
    while let DeValue::Table(table) = value {
        let (key, inner) = table.into_iter().next()?;
        keys.push(key.into_inner().into_owned());
        value = inner.into_inner();
    }
    Some(keys)
}
