//! Writes a value into a document's text, and leaves every other byte as it is.

use super::document::{Document, Entry};

/// The way in which a file writes a table.
#[derive(PartialEq)]
enum Form {
    /// The table has a header in brackets.
    Header,
    /// The table stands in braces.
    Inline,
    /// The table is only implied by dotted keys, or by the headers of tables inside it.
    Implied,
}

impl Document {
    /// The text with `value`, which is TOML, under a path of `keys`. As with `--set`, only the last key and a table at
    /// the top level are made if they are missing.
    pub fn text_with(&self, keys: &[String], value: &str) -> Option<String> {
        let (name, tables) = keys.split_last()?;
        let top = tables.first()?;
        if self.root().child(top).is_none() {
            let gap = if self.text.ends_with('\n') { "\n" } else { "\n\n" };
            return Some(format!("{}{gap}[{}]\n{} = {value}\n", self.text, quoted(top), dotted(&keys[1..])));
        }

        // Walk down to the table. A new statement belongs to the innermost table on the way that is written out.
        let mut table = self.root();
        let mut owner = table;
        let mut keys_from_owner = Vec::new();
        for key in tables {
            let (spelling, child) = table.child(key)?;
            table = child;
            keys_from_owner.push(spelling);
            if table.table().is_some() && form(table) != Form::Implied {
                owner = table;
                keys_from_owner.clear();
            }
        }

        let mut text = self.text.clone();
        if let Some((_, old)) = table.child(name) {
            text.replace_range(old.span(), value);
            return Some(text);
        }

        // The new statement follows the last one of its table.
        keys_from_owner.push(name.clone());
        let statement = format!("{} = {value}", dotted(&keys_from_owner));
        let last = last_value_end(table).or(last_value_end(owner));
        match (form(owner), last) {
            (Form::Inline, Some(end)) => text.insert_str(end, &format!(", {statement}")),
            (Form::Inline, None) => text.insert_str(owner.span().start + 1, &format!(" {statement} ")),
            (Form::Header | Form::Implied, _) => {
                let end = last.unwrap_or(owner.span().end);
                let line_end = text[end..].find('\n').map_or(text.len(), |length| end + length);
                text.insert_str(line_end, &format!("\n{statement}"));
            }
        }
        Some(text)
    }
}

fn form(table: Entry) -> Form {
    match table.source().bytes().next() {
        Some(b'[') => Form::Header,
        Some(b'{') => Form::Inline,
        _ => Form::Implied,
    }
}

/// Where the last value ends that a `key = value` gives to `table`, perhaps through dotted keys.
fn last_value_end(table: Entry) -> Option<usize> {
    let has_header = |entry: Entry| entry.table().is_some() && form(entry) == Form::Header;
    let end = |(_, entry): (&str, Entry)| {
        if has_header(entry) || entry.list().is_some_and(|items| items.into_iter().any(has_header)) {
            None
        } else if entry.table().is_some() && form(entry) == Form::Implied {
            last_value_end(entry)
        } else {
            Some(entry.span().end)
        }
    };
    table.table()?.filter_map(end).max()
}

fn dotted(keys: &[String]) -> String {
    keys.iter().map(|key| quoted(key)).collect::<Vec<_>>().join(".")
}

/// A key as TOML takes it: in quotes, unless it needs none.
pub(super) fn quoted(key: &str) -> String {
    let is_bare = !key.is_empty() && key.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte));
    if is_bare { key.into() } else { serde_json::json!(key).to_string() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_value_joins_its_table_in_any_form() {
        let cases = [
            ("[a]\nb = 1 # one\n\n[c]\n", "a/x", "[a]\nb = 1 # one\nx = 2\n\n[c]\n"),
            ("[a]\n[a.b]\nc = 1\n", "a/x", "[a]\nx = 2\n[a.b]\nc = 1\n"),
            ("[a]\np.t = 1\nq.t = 1\np.u = 1\nq.u = 1", "a/p/x", "[a]\np.t = 1\nq.t = 1\np.u = 1\np.x = 2\nq.u = 1"),
            ("a.'b c'.t = 1\n", "a/b c/x", "a.'b c'.t = 1\na.\"b c\".x = 2\n"),
            ("a = [{ b.t = [1] }, {}]", "a/0/b/x", "a = [{ b.t = [1], b.x = 2 }, {}]"),
            ("a = [{}]", "a/0/x", "a = [{ x = 2 }]"),
            ("[[a]]\nt = 1\n[[a.b]]\n[[a]]\n", "a/0/b/0/x", "[[a]]\nt = 1\n[[a.b]]\nx = 2\n[[a]]\n"),
            ("[[a]]\nt = 1\n[[a.b]]\n", "a/0/x", "[[a]]\nt = 1\nx = 2\n[[a.b]]\n"),
            ("b = 1\n", "a/x", "b = 1\n\n[a]\nx = 2\n"),
        ];
        for (text, path, expected) in cases {
            let keys: Vec<_> = path.split('/').map(String::from).collect();
            let document = Document::parse(text.into(), "scene.toml".as_ref()).unwrap();
            assert_eq!(document.text_with(&keys, "2").unwrap(), expected);
        }
    }
}
