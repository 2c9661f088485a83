//! A hash of a document's values. Checkpoints and parts store it, so it must never change.

use super::document::{Document, Value};
use crate::schema::same_name;

/// The keys that may differ between a render and its continuation.
const IGNORED: [&str; 7] = [
    ".version",
    ".render.samples",
    ".render.exposure",
    ".render.view",
    ".render.passes",
    ".render.denoise",
    ".render.noise_threshold",
];

impl Document {
    /// Hashes a sorted line for each value, with its path, so that the layout does not count.
    pub fn digest(&self) -> blake3::Hasher {
        let mut lines = Vec::new();
        let mut pending = vec![(String::new(), &self.root)];
        while let Some((path, item)) = pending.pop() {
            if IGNORED.iter().any(|ignored| same_name(ignored, &path)) {
                continue;
            }
            match &item.value {
                Value::Table(entries) => {
                    pending.extend(entries.iter().map(|(key, item)| (format!("{path}.{key}"), item)));
                }
                Value::List(items) => {
                    pending.extend(items.iter().enumerate().map(|(index, item)| (format!("{path}.{index}"), item)));
                }
                // `--seed 0` is the same as no seed.
                Value::Number(0.0) if path == ".render.seed" => {}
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
