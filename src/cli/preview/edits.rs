//! Changes to a scene's values: as overrides, and written into its file.

use std::collections::BTreeMap;
use std::path::Path;

use glam::{DVec3, DVec4};

use crate::error::{Error, Result};
use crate::files;
use crate::scene::Document;
use crate::schema::{RampStop, Setting};

/// The keys that lead to a value. A number picks from a list.
pub type KeyPath = Vec<String>;

/// New values by their key paths.
#[derive(Clone, Default, PartialEq)]
pub struct Edits(pub BTreeMap<KeyPath, Edit>);

/// A value as the page has it: a flat list of numbers.
#[derive(Clone, PartialEq)]
pub struct Edit {
    pub numbers: Vec<f64>,
    pub layout: Layout,
}

/// The way in which a flat list of numbers stands for a value.
#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    /// One number, or three.
    Plain,
    /// Three numbers for each point.
    Points,
    /// Five numbers for each stop of a ramp: its position, and its colour with alpha.
    Stops,
}

impl Edit {
    /// Whether the numbers can stand in for `old` ones.
    pub fn fits(&self, old: &[f64]) -> bool {
        if self.layout == Layout::Points {
            self.numbers.len().is_multiple_of(3)
        } else {
            self.numbers.len() == old.len()
        }
    }

    pub fn setting(&self) -> Setting {
        let stop = |&[position, color @ ..]: &[f64; 5]| RampStop {
            position: position as f32,
            color: DVec4::from(color).as_vec4(),
        };
        match (self.layout, &self.numbers[..]) {
            (Layout::Stops, all) => Setting::Stops(all.as_chunks().0.iter().map(stop).collect()),
            (Layout::Points, all) => Setting::Points(all.as_chunks().0.iter().copied().map(DVec3::from).collect()),
            (Layout::Plain, &[x, y, z]) => Setting::Triple(DVec3::new(x, y, z)),
            (Layout::Plain, all) => Setting::Number(all.first().copied().unwrap_or_default()),
        }
    }

    fn to_toml(&self) -> String {
        let words =
            |numbers: &[f64]| numbers.iter().map(|number| (number + 0.0).to_string()).collect::<Vec<_>>().join(", ");
        let stop = |stop: &[f64]| format!("[{}, [{}]]", stop[0], words(&stop[1..if stop[4] == 1.0 { 4 } else { 5 }]));
        let items: Vec<_> = match self.layout {
            Layout::Plain if self.numbers.len() == 1 => return words(&self.numbers),
            Layout::Plain => vec![words(&self.numbers)],
            Layout::Points => self.numbers.chunks(3).map(|point| format!("[{}]", words(point))).collect(),
            Layout::Stops => self.numbers.chunks(5).map(stop).collect(),
        };
        format!("[{}]", items.join(", "))
    }
}

impl Edits {
    /// The edits as assignments for `--set`.
    pub fn overrides(&self) -> impl Iterator<Item = String> {
        let quoted = |key: &String| serde_json::json!(key).to_string().replace('=', "\\u003d");
        self.0.iter().map(move |(path, edit)| {
            format!("{}={}", path.iter().map(quoted).collect::<Vec<_>>().join("."), edit.to_toml())
        })
    }

    /// Writes the edits into the scene file, if that is still as it was when it was `unedited`.
    pub fn save(&self, file: &Path, unedited: &[u8]) -> Result<()> {
        let refuse = |cause: &str| Error::file("save", file, cause);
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
        for (path, edit) in &self.0 {
            let absent = || format!("`{}` is not in it", path.join("."));
            edited = parse(edited)?.text_with(path, &edit.to_toml()).ok_or_else(absent)?;
        }
        // A file is never replaced by one that does not parse.
        parse(edited.clone())?;

        let mark = if text.starts_with('\u{feff}') { "\u{feff}" } else { "" };
        Ok(format!("{mark}{edited}").replace('\n', if text.contains("\r\n") { "\r\n" } else { "\n" }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_keeps_its_comments_and_layout() {
        let text = "\u{feff}# Title\r\nobjects = [{ ivy = [{ seed = 1 }] }]\r\n\r\n[materials.'a.b'.nodes]\r\n\
                    paint.Color   = '#fff'  # white\r\n";
        let edits = [("objects/0/ivy/0/length", vec![2.5]), ("materials/a.b/nodes/paint/color", vec![1.0, 0.5, 0.0])];
        let edits = Edits(
            edits
                .map(|(path, numbers)| {
                    (path.split('/').map(String::from).collect(), Edit { numbers, layout: Layout::Plain })
                })
                .into(),
        );
        let expected = text.replace("seed = 1", "seed = 1, length = 2.5").replace("'#fff'", "[1, 0.5, 0]");
        assert_eq!(edits.apply(text).unwrap(), expected);
    }
}
