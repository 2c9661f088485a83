//! A TOML file whose every key and value knows its place, and the overrides laid over it.

use std::ops::Range;
use std::path::{Path, PathBuf};

use toml::de::{DeTable, DeValue};

use crate::error::{Error, Result};
use crate::schema::same_name;

pub struct Document {
    pub path: PathBuf,
    /// The file's text, then that of each override.
    text: String,
    file_length: usize,
    line_starts: Vec<usize>,
    root: Item,
}

struct Item {
    value: Value,
    span: Range<usize>,
    key_start: usize,
}

enum Value {
    Number(f64),
    Flag(bool),
    Text(String),
    List(Vec<Item>),
    /// In the file's order.
    Table(Vec<(String, Item)>),
    Date,
}

/// A value in its document.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub document: &'a Document,
    item: &'a Item,
}

/// `text` as a TOML string.
pub fn quote(text: &str) -> String {
    toml::Value::from(text).to_string()
}

impl Document {
    pub fn parse(text: String, path: &Path) -> Result<Self> {
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        let root = Item { value: Value::Table(Vec::new()), span: 0..0, key_start: 0 };
        let mut document = Self { path: path.into(), file_length: text.len(), text, line_starts, root };
        let table = DeTable::parse(&document.text).map_err(|cause| document.syntax_error(&cause))?;
        document.root = Item::new(DeValue::Table(table.into_inner()), 0..0, 0, 0);
        Ok(document)
    }

    pub fn root(&self) -> Entry<'_> {
        Entry { document: self, item: &self.root }
    }

    /// Comes before all else, since a newer file may be wrong in every other way.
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
        // Counted in bytes on a very long line, so that many nodes on one cannot take quadratic time.
        let bytes = at - self.line_starts[line];
        let column = rest.get(..bytes).filter(|_| bytes < 1000).map_or(bytes, |before| before.chars().count());
        format!("{}:{}:{}", self.path.display(), line + 1, column + 1)
    }

    /// Applies `path=value`. A number in the path picks from a list, and a value that is not TOML is text.
    pub fn set(&mut self, assignment: &str) -> Result<()> {
        let fail = |message: String| Error::new(message).at(format!("--set {assignment}"));
        let (path, text) =
            assignment.split_once('=').ok_or_else(|| fail("an override needs the form `path=value`".into()))?;
        let keys = split_path(path).ok_or_else(|| fail(format!("`{path}` is not a path of keys")))?;
        self.text.push('\n');
        let start = self.text.len();
        self.line_starts.push(start);
        self.text.push_str(assignment);
        let mut new = match DeValue::parse(text.trim()) {
            Ok(value) => Item::new(value.into_inner(), 0..0, 0, start),
            Err(_) => Item { value: Value::Text(text.trim().into()), span: 0..0, key_start: start },
        };
        new.span = start..self.text.len();

        let mut item = &mut self.root;
        for (depth, key) in keys.iter().enumerate() {
            item = match &mut item.value {
                Value::Table(entries) => {
                    let exact = entries.iter().position(|entry| entry.0 == *key);
                    let index = exact.or_else(|| entries.iter().position(|entry| same_name(&entry.0, key)));
                    // Below the top level a missing table is more likely a slip than a wish for a new one.
                    if index.is_none() && depth > 0 && depth + 1 < keys.len() {
                        let error = fail(format!("there is no `{key}` in `{}`", keys[..depth].join(".")));
                        return Err(error.suggest(key, entries.iter().map(|entry| entry.0.as_str())));
                    }
                    let index = index.unwrap_or_else(|| {
                        entries.push((
                            key.clone(),
                            Item { value: Value::Table(Vec::new()), span: start..start, key_start: start },
                        ));
                        entries.len() - 1
                    });
                    &mut entries[index].1
                }
                Value::List(items) => {
                    let message = format!(
                        "`{}` has {} items, counted from 0, and no `{key}`",
                        keys[..depth].join("."),
                        items.len()
                    );
                    key.parse().ok().and_then(|index: usize| items.get_mut(index)).ok_or_else(|| fail(message))?
                }
                _ => return Err(fail(format!("`{}` is not a table", keys[..depth].join(".")))),
            };
        }
        *item = new;
        Ok(())
    }

    /// Hashes the values by their paths, so that layout does not count. Checkpoints store the result: keep it stable.
    pub fn digest(&self) -> blake3::Hasher {
        const IGNORED: [&str; 6] =
            ["version", "render.samples", "render.exposure", "render.view", "render.passes", "render.noise_threshold"];
        let mut lines = Vec::new();
        let mut pending = vec![(String::new(), &self.root)];
        while let Some((path, item)) = pending.pop() {
            match &item.value {
                _ if IGNORED
                    .iter()
                    .any(|ignored| path.strip_prefix('.').is_some_and(|path| same_name(ignored, path))) => {}
                Value::Number(0.0) if path == ".render.seed" => {}
                Value::Table(entries) => {
                    pending.extend(entries.iter().map(|(key, item)| (format!("{path}.{key}"), item)))
                }
                Value::List(items) => {
                    pending.extend(items.iter().enumerate().map(|(index, item)| (format!("{path}.{index}"), item)))
                }
                Value::Number(number) => lines.push(format!("{path}={:x}", number.to_bits())),
                Value::Flag(flag) => lines.push(format!("{path}={flag}")),
                Value::Text(text) => lines.push(format!("{path}='{text}'")),
                Value::Date => {}
            }
        }
        lines.sort();
        let mut hasher = blake3::Hasher::new();
        hasher.update(lines.join("\n").as_bytes());
        hasher
    }
}

/// The keys of a dotted path, which may be quoted, and may index lists as `lights[0]`.
fn split_path(path: &str) -> Option<Vec<String>> {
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

pub const DECIMAL_COMMA: &str = "if a comma here is a decimal comma, write a point: `0.5`";

pub fn has_decimal_comma(text: &str) -> bool {
    text.as_bytes().windows(3).any(|three| matches!(three, [b'0'..=b'9', b',', b'0'..=b'9']))
}

impl Item {
    /// An override's values all have the place `origin`; the file's, where that is 0, have their own.
    fn new(value: DeValue, span: Range<usize>, key_start: usize, origin: usize) -> Self {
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
                Value::List(items.map(|(span, value)| Self::new(value, span.clone(), span.start, origin)).collect())
            }
            DeValue::Table(table) => {
                let mut entries = Vec::new();
                for (key, item) in table {
                    let span = item.span();
                    let key_start = key.span().start;
                    entries
                        .push((key.into_inner().into_owned(), Self::new(item.into_inner(), span, key_start, origin)));
                }
                entries.sort_by_key(|(_, item): &(_, Self)| item.key_start);
                Value::Table(entries)
            }
        };
        if origin == 0 {
            Self { value, span, key_start }
        } else {
            Self { value, span: origin..origin, key_start: origin }
        }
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

    pub fn get(self, name: &str) -> Option<Self> {
        self.table()?.find(|(key, _)| same_name(key, name)).map(|(_, entry)| entry)
    }
}
