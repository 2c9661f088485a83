//! Changes to a scene's values: as overrides, and written into its file.

use std::collections::BTreeMap;
use std::path::Path;

use crate::error::{Error, Result};
use crate::files;
use crate::scene::{Document, Source};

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
        if Source::of(file) == Source::Model {
            return Err(refuse("it is a model, and only a scene file can hold the changes"));
        }
        if files::read(file)? != unedited {
            return Err(refuse("it has changed meanwhile").help("revert, and make the changes again"));
        }
        let text = str::from_utf8(unedited).map_err(|_| refuse("it is not in UTF-8"))?;
        files::write(file, self.apply(text).map_err(|cause| refuse(&cause))?.as_bytes())
    }

    /// The scene file's `text` with the edits. All else stays: comments, layout, line ends and a byte-order mark.
    fn apply(&self, text: &str) -> Result<String, String> {
        let parse = |text: String| Document::parse(text, Path::new("")).map_err(|_| "it is not valid TOML");
        let mut edited = files::to_text(text.as_bytes());
        for (path, numbers) in &self.0 {
            let absent = || format!("`{}` is not in it", path.join("."));
            edited = parse(edited)?.text_with(path, &to_value(numbers)).ok_or_else(absent)?;
        }
        // A file is never replaced by one that does not parse.
        parse(edited.clone())?;

        let mark = if text.starts_with('\u{feff}') { "\u{feff}" } else { "" };
        Ok(format!("{mark}{edited}").replace('\n', if text.contains("\r\n") { "\r\n" } else { "\n" }))
    }
}

/// One number, or a list of them, as TOML.
fn to_value(numbers: &[f64]) -> String {
    let words: Vec<_> = numbers.iter().map(|number| (number + 0.0).to_string()).collect();
    if let [word] = &words[..] { word.clone() } else { format!("[{}]", words.join(", ")) }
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
