//! A TOML file whose every key and value knows its place.

use std::ops::Range;
use std::path::{Path, PathBuf};

use toml::de::{DeTable, DeValue};

use crate::error::{Error, Result};
use crate::files;
use crate::schema::same_name;

#[derive(Clone)]
pub struct Document {
    pub path: PathBuf,
    /// The file's text, then that of each override.
    pub(super) text: String,
    file_length: usize,
    line_starts: Vec<usize>,
    pub(super) root: Item,
}

#[derive(Clone)]
pub struct Item {
    pub(super) value: Value,
    /// The value's span in the document's text.
    pub(super) span: Range<usize>,
    pub(super) key_start: usize,
}

#[derive(Clone)]
pub enum Value {
    Number(f64),
    Flag(bool),
    Text(String),
    List(Vec<Item>),
    /// A table's entries, in the file's order.
    Table(Vec<(String, Item)>),
    Date,
}

/// A value in its document.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub document: &'a Document,
    item: &'a Item,
}

impl Document {
    pub fn parse(text: String, path: &Path) -> Result<Self> {
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        let mut document = Self { file_length: text.len(), text, line_starts, ..Self::new(path, Value::table([])) };
        let table = DeTable::parse(&document.text).map_err(|cause| document.syntax_error(&cause))?;
        document.root = Item::parsed(DeValue::Table(table.into_inner()), 0..0, 0);
        Ok(document)
    }

    /// A document that has no text, and stands for the file at `path`.
    pub fn new(path: &Path, root: Value) -> Self {
        Self { path: path.into(), text: String::new(), file_length: 0, line_starts: vec![0], root: root.into() }
    }

    pub fn root(&self) -> Entry<'_> {
        Entry { document: self, item: &self.root }
    }

    /// Refuses a file of a newer format. This comes before all else, since such a file may be wrong in every other way.
    pub fn check_version(&self, known: u32) -> Result<()> {
        match self.root().get("version").and_then(|entry| Some((entry, entry.number()?))) {
            Some((entry, version)) if version > f64::from(known) => {
                let error = Error::new(format!(
                    "this scene is in version {version} of the format, which is newer than this ivyray's {known}"
                ));
                Err(error.at(entry.place()).help("update ivyray"))
            }
            _ => Ok(()),
        }
    }

    fn syntax_error(&self, cause: &toml::de::Error) -> Error {
        let at = cause.span().map_or(0, |span| span.start).min(self.text.len());
        let error = Error::new(cause.message()).at(self.place(at));
        let line = self.text.lines().nth(self.line_of(at)).unwrap_or_default();
        let hints = [
            (line.contains(['“', '”', '‘', '’', '„']), "this line has curly quotes; use straight ones"),
            (line.contains(['−', '–']), "this line has a typographic minus or dash; use `-`"),
            (line.contains('\u{a0}'), "this line has a no-break space; use a plain one"),
            (line.contains('\\'), "write paths with `/`, or in single quotes"),
            (has_decimal_comma(line), DECIMAL_COMMA),
        ];
        hints.iter().find(|hint| hint.0).map_or(error.clone(), |hint| error.help(hint.1))
    }

    fn line_of(&self, at: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= at) - 1
    }

    fn place(&self, at: usize) -> String {
        let line = self.line_of(at);
        let rest = &self.text[self.line_starts[line]..];
        if at > self.file_length {
            return format!("--set {}", rest.lines().next().unwrap_or_default());
        }
        if self.file_length == 0 {
            return self.path.display().to_string();
        }
        // On a very long line the column is counted in bytes, so that many nodes on one cannot take quadratic time.
        let bytes = at - self.line_starts[line];
        let column = rest.get(..bytes).filter(|_| bytes < 1000).map_or(bytes, |before| before.chars().count());
        format!("{}:{}:{}", self.path.display(), line + 1, column + 1)
    }

    /// Keeps the text of an override, so that errors can show it, and gives its span.
    pub(super) fn append_line(&mut self, line: &str) -> Range<usize> {
        self.text.push('\n');
        let start = self.text.len();
        self.line_starts.push(start);
        self.text.push_str(line);
        start..self.text.len()
    }
}

/// The index of the entry with exactly this key, or else of the first that spells it another way.
pub(super) fn find_key(entries: &[(String, Item)], key: &str) -> Option<usize> {
    let exact = entries.iter().position(|(name, _)| name == key);
    exact.or_else(|| entries.iter().position(|(name, _)| same_name(name, key)))
}

pub const DECIMAL_COMMA: &str = "if a comma here is a decimal comma, write a point: `0.5`";

pub fn has_decimal_comma(text: &str) -> bool {
    text.as_bytes().windows(3).any(|three| matches!(three, [b'0'..=b'9', b',', b'0'..=b'9']))
}

impl Value {
    pub fn table<const N: usize>(entries: [(&str, Self); N]) -> Self {
        Self::Table(entries.map(|(key, value)| (key.into(), value.into())).into())
    }
}

impl From<Value> for Item {
    fn from(value: Value) -> Self {
        Self { value, span: 0..0, key_start: 0 }
    }
}

impl Item {
    pub(super) fn parsed(value: DeValue, span: Range<usize>, key_start: usize) -> Self {
        let value = match value {
            DeValue::Integer(whole) => Value::Number(
                i128::from_str_radix(whole.as_str(), whole.radix()).map_or(f64::INFINITY, |whole| whole as f64),
            ),
            DeValue::Float(number) => Value::Number(number.as_str().parse().unwrap_or(f64::NAN)),
            DeValue::Boolean(flag) => Value::Flag(flag),
            DeValue::String(text) => Value::Text(text.into_owned()),
            DeValue::Datetime(_) => Value::Date,
            DeValue::Array(items) => {
                let items = items.into_iter().map(|item| (item.span(), item.into_inner()));
                Value::List(items.map(|(span, value)| Self::parsed(value, span.clone(), span.start)).collect())
            }
            DeValue::Table(table) => {
                let mut entries = Vec::new();
                for (key, item) in table {
                    let span = item.span();
                    let item = Self::parsed(item.into_inner(), span, key.span().start);
                    entries.push((key.into_inner().into_owned(), item));
                }
                entries.sort_by_key(|(_, item)| item.key_start);
                Value::Table(entries)
            }
        };
        Self { value, span, key_start }
    }
}

impl<'a> Entry<'a> {
    pub fn place(self) -> String {
        self.document.place(self.item.span.start)
    }

    pub fn key_place(self) -> String {
        self.document.place(self.item.key_start)
    }

    pub fn source(self) -> &'a str {
        self.document.text.get(self.item.span.clone()).unwrap_or_default()
    }

    pub fn number(self) -> Option<f64> {
        if let Value::Number(number) = self.item.value { Some(number) } else { None }
    }

    /// The file that the entry names, from the folder of the document.
    pub fn file(self) -> Option<PathBuf> {
        Some(files::locate(files::folder_of(&self.document.path), self.text()?))
    }

    pub fn flag(self) -> Option<bool> {
        if let Value::Flag(flag) = self.item.value { Some(flag) } else { None }
    }

    pub fn text(self) -> Option<&'a str> {
        if let Value::Text(text) = &self.item.value { Some(text) } else { None }
    }

    pub fn list(self) -> Option<Vec<Self>> {
        let Value::List(items) = &self.item.value else { return None };
        Some(items.iter().map(|item| Self { item, ..self }).collect())
    }

    pub fn table(self) -> Option<impl Iterator<Item = (&'a str, Self)> + Clone> {
        let Value::Table(entries) = &self.item.value else { return None };
        Some(entries.iter().map(move |(key, item)| (key.as_str(), Self { item, ..self })))
    }

    /// The entry that one key of a path leads to, with that key as the file spells it. A number picks from a list.
    pub fn child(self, key: &str) -> Option<(String, Self)> {
        let (spelling, item) = match &self.item.value {
            Value::Table(entries) => {
                let (spelling, item) = &entries[find_key(entries, key)?];
                (spelling.as_str(), item)
            }
            Value::List(items) => (key, items.get(key.parse::<usize>().ok()?)?),
            _ => return None,
        };
        Some((spelling.into(), Self { item, ..self }))
    }

    /// The value's bytes in the document's text. For a table under a header, they are the header's.
    pub(super) fn span(self) -> Range<usize> {
        self.item.span.clone()
    }

    /// Like [`Entry::get`], but the very name wins over its other spellings.
    pub fn get_exactly(self, name: &str) -> Option<Self> {
        self.child(name).map(|(_, entry)| entry).filter(|_| self.table().is_some())
    }

    pub fn get(self, name: &str) -> Option<Self> {
        self.table()?.find(|(key, _)| same_name(key, name)).map(|(_, entry)| entry)
    }
}
