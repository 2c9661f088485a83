//! Checks tables against their keys. A key that is wrong is reported, and left at its default.
//!
//! `subject` always names the table in messages.

use std::sync::Arc;

use super::document::Entry;
use super::values;
use crate::error::{Error, Result};
use crate::scene::loader::Loader;
use crate::schema::{Key, ReadTable, Setting, Settings};

/// The tables of `[[name]]`.
pub fn list_of_tables<'a>(parent: Entry<'a>, name: &str, loader: &mut Loader) -> Vec<Entry<'a>> {
    let Some(entry) = parent.get(name) else { return Vec::new() };
    let wrong = || {
        let error = Error::new(format!("`{name}` must be a list of tables"));
        error.at(entry.key_place()).help("start each with double brackets")
    };
    loader.errors.keep(entry.list().ok_or_else(wrong)).unwrap_or_default()
}

/// The entries of a table of named things.
pub fn named_tables<'a>(parent: Entry<'a>, name: &str, loader: &mut Loader) -> Vec<(&'a str, Entry<'a>)> {
    let Some(entry) = parent.get(name) else { return Vec::new() };
    let wrong = || Error::new(format!("`{name}` must be a table")).at(entry.key_place());
    loader.errors.keep(entry.table().ok_or_else(wrong)).into_iter().flatten().collect()
}

/// Reads a table into its struct. A table that is left out has its defaults.
pub fn read_table<T: ReadTable<Settings>>(table: Option<Entry>, subject: &str, loader: &mut Loader) -> T {
    T::read(&check_table(table, T::keys(), subject, loader))
}

pub fn check_table(table: Option<Entry>, keys: Vec<Key>, subject: &str, loader: &mut Loader) -> Settings {
    let checker = TableChecker { keys: keys.into(), subject, noun: "key", read_value: &values::setting };
    checker.check(table, |_| false, loader)
}

pub struct TableChecker<'a> {
    pub keys: Arc<[Key]>,
    pub subject: &'a str,
    /// The word by which messages call a key.
    pub noun: &'a str,
    pub read_value: &'a dyn Fn(&Key, Entry, &mut Loader) -> Result<Setting>,
}

impl TableChecker<'_> {
    /// Checks a table, passing over the entries for whose name `is_read_already` holds.
    pub fn check(&self, table: Option<Entry>, is_read_already: impl Fn(&str) -> bool, loader: &mut Loader) -> Settings {
        let Self { keys, subject, noun, read_value } = self;
        let mut settings = Settings::new(keys.clone());
        let Some(table) = table.filter(|_| !loader.errors.is_full()) else { return settings };
        let Some(entries) = table.table() else {
            loader.errors.push(Error::new(format!("{subject} must be a table")).at(table.place()));
            return settings;
        };

        // Each entry needs a key, and has to fit it.
        let mut seen = vec![false; keys.len()];
        for (name, entry) in entries.filter(|(name, _)| !is_read_already(name)) {
            let Some(index) = Key::position(keys, name) else {
                let error = Error::new(format!("{subject} has no {noun} `{name}`")).at(entry.key_place());
                loader.errors.push(error.suggest(name, keys.iter().map(|key| key.name)));
                continue;
            };
            let key = &keys[index];
            let setting = match std::mem::replace(&mut seen[index], true) {
                true => Err(Error::new("it is given twice, under two spellings")),
                false => read_value(key, entry, loader),
            };
            match setting {
                Ok(setting) => settings.given.push((index, setting)),
                Err(error) => loader.errors.push(error.within(&format!("{subject}: `{}`", key.name)).at(entry.place())),
            }
        }

        // Each required key needs an entry.
        for (key, _) in keys.iter().zip(seen).filter(|(key, seen)| key.required && !seen) {
            loader.errors.push(Error::new(format!("{subject} needs `{}`", key.name)).at(table.place()));
        }
        settings
    }
}
