//! Changes to a scene's values: as overrides, and written into its file.

use std::collections::BTreeMap;
use std::path::Path;

use toml_edit::{DocumentMut, Item, Value};

use crate::error::{Error, Result};
use crate::files;
use crate::schema::same_name;

/// The keys that lead to a value. A number picks from a list.
pub type KeyPath = Vec<String>;

/// New values by their key paths. Each is one number, or three.
#[derive(Clone, Default, PartialEq)]
pub struct Edits(pub BTreeMap<KeyPath, Vec<f64>>);

impl Edits {
    /// The edits as assignments for `--set`.
    pub fn overrides(&self) -> impl Iterator<Item = String> {
        let quoted = |key: &String| serde_json::json!(key).to_string().replace('=', "\\u003d");
        self.0.iter().map(move |(path, numbers)| {
            format!("{}={}", path.iter().map(quoted).collect::<Vec<_>>().join("."), to_value(numbers))
        })
    }

    /// Writes the edits into the scene file, if that is still as it was when it was `unedited`.
    pub fn save(&self, file: &Path, unedited: &[u8]) -> Result<()> {
        let refuse = |cause: &str| Error::file("save", file, cause);
        if files::extension(file) == "obj" {
            return Err(refuse("it is a model, and only a scene file can hold the changes"));
        }
        if files::read(file)? != unedited {
            return Err(refuse("it has changed meanwhile").help("revert, and make the changes again"));
        }
        let text = str::from_utf8(unedited).map_err(|_| refuse("it is not in UTF-8"))?;
        files::write(file, self.apply(text).map_err(|cause| refuse(&cause))?.as_bytes())
    }

    /// Keeps all else: comments, layout, line ends and a byte-order mark.
    fn apply(&self, text: &str) -> Result<String, String> {
        let mut document: DocumentMut = files::to_text(text.as_bytes()).parse().map_err(|_| "it is not valid TOML")?;
        for (path, numbers) in &self.0 {
            let absent = || format!("`{}` is not in it", path.join("."));
            set(document.as_item_mut(), path, to_value(numbers)).ok_or_else(absent)?;
        }
        let mark = if text.starts_with('\u{feff}') { "\u{feff}" } else { "" };
        Ok(format!("{mark}{document}").replace('\n', if text.contains("\r\n") { "\r\n" } else { "\n" }))
    }
}

fn to_value(numbers: &[f64]) -> Value {
    let one = |&number: &f64| if number.fract() == 0.0 { Value::from(number as i64) } else { Value::from(number) };
    if let [number] = numbers { one(number) } else { numbers.iter().map(one).collect() }
}

/// How a table spells `name`, if it has it.
pub fn spelling(table: &Item, name: &str) -> Option<String> {
    let names = || table.as_table_like().into_iter().flat_map(|table| table.iter()).map(|(key, _)| key);
    names().find(|key| *key == name).or_else(|| names().find(|key| same_name(key, name))).map(String::from)
}

/// As with `--set`, only the last key and a table at the top level are made if they are missing.
fn set(root: &mut Item, path: &[String], mut value: Value) -> Option<()> {
    let (name, tables) = path.split_last()?;
    if spelling(root, tables.first()?).is_none() {
        root[&tables[0]] = toml_edit::table();
    }
    let mut table = root;
    for key in tables {
        table = match spelling(table, key) {
            Some(key) => table.get_mut(key)?,
            None => table.get_mut(key.parse::<usize>().ok().filter(|_| !table.is_table_like())?)?,
        };
    }

    // A value keeps the space and the comment around it. A new one takes over the space before a closing brace.
    let name = spelling(table, name).unwrap_or(name.clone());
    if let Some(old) = table.as_table_like_mut()?.get_mut(&name) {
        *value.decor_mut() = old.as_value()?.decor().clone();
        *old = value.into();
        return Some(());
    }
    if let Some((_, last)) = table.as_inline_table_mut().and_then(|table| table.iter_mut().last()) {
        last.decor_mut().set_suffix("");
    }
    table.as_table_like_mut()?.insert(&name, value.into());
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_keeps_its_comments_and_layout() {
        let text = "\u{feff}# Title\r\nobjects = [{ ivy = [{ seed = 1 }] }]\r\n\r\n[materials.'a.b'.nodes]\r\n\
                    paint.Color   = '#fff'  # white\r\n";
        let edits = [("objects/0/ivy/0/length", vec![2.5]), ("materials/a.b/nodes/paint/color", vec![1.0, 0.5, 0.0])];
        let edits = Edits(edits.map(|(path, value)| (path.split('/').map(String::from).collect(), value)).into());
        let expected = text.replace("seed = 1", "seed = 1, length = 2.5").replace("'#fff'", "[1, 0.5, 0]");
        assert_eq!(edits.apply(text).unwrap(), expected);
    }
}
