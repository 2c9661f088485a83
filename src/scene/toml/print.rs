//! Writes a document that has no text of its own as TOML.

use super::document::{Document, Entry};
use super::rewrite::quoted;

impl Document {
    pub fn to_text(&self) -> String {
        let mut text = String::new();
        add_table(&mut text, "", self.root());
        text
    }
}

/// Adds the values of a `table` whose header has this `path`, and then the tables in it under headers of their own.
fn add_table(text: &mut String, path: &str, table: Entry) {
    // From this depth on tables stand in braces, as a material's nodes do.
    const DEEPEST: usize = 3;
    let is_shallow = path.matches('.').count() < DEEPEST;
    let has_header = |entry: Entry| is_shallow && entry.table().is_some();
    let has_headers = |entry: Entry| entry.list().is_some_and(|items| items.first().copied().is_some_and(has_header));
    let entries = || table.table().into_iter().flatten();

    for (key, entry) in entries().filter(|&(_, entry)| !has_header(entry) && !has_headers(entry)) {
        *text += &format!("{} = {}\n", quoted(key), inline(entry));
    }
    for (key, entry) in entries() {
        let name = format!("{path}{}", quoted(key));
        if has_header(entry) {
            *text += &format!("\n[{name}]\n");
            add_table(text, &format!("{name}."), entry);
        }
        for item in entry.list().filter(|_| has_headers(entry)).unwrap_or_default() {
            *text += &format!("\n[[{name}]]\n");
            add_table(text, &format!("{name}."), item);
        }
    }
}

fn inline(entry: Entry) -> String {
    if let Some(entries) = entry.table() {
        let statements: Vec<_> = entries.map(|(key, entry)| format!("{} = {}", quoted(key), inline(entry))).collect();
        format!("{{ {} }}", statements.join(", "))
    } else if let Some(items) = entry.list() {
        format!("[{}]", items.into_iter().map(inline).collect::<Vec<_>>().join(", "))
    } else if let Some(text) = entry.text() {
        serde_json::json!(text).to_string()
    } else if let Some(flag) = entry.flag() {
        flag.to_string()
    } else {
        entry.number().unwrap_or_default().to_string()
    }
}
