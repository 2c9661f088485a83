//! Parses MTL files.

use std::path::{Path, PathBuf};

use glam::Vec3;
use rustc_hash::FxHashMap;

use crate::files;

pub struct MtlMaterial {
    pub name: String,
    pub file: PathBuf,
    /// Whether every material of this material's file has `d 0`.
    pub is_all_dissolved: bool,
    /// The rest of each statement, by its keyword in lower case.
    statements: FxHashMap<String, String>,
}

pub fn parse(bytes: &[u8], file: &Path) -> impl Iterator<Item = MtlMaterial> {
    // Each line is decoded by itself, as the OBJ file's names are: a comment in another encoding spoils no other.
    let bytes = files::narrow(bytes);
    let lines = bytes.split(|byte| b"\r\n".contains(byte)).filter(|line| !line.is_empty()).map(files::decode);
    let text = lines.filter(|line| !line.starts_with('#')).collect::<Vec<_>>().join("\n");

    let mut found: Vec<MtlMaterial> = Vec::new();
    for line in text.replace("\\\n", " ").lines() {
        let line = line.split(" # ").next().unwrap_or_default().trim();
        let (keyword, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        if keyword.eq_ignore_ascii_case("newmtl") {
            let statements = FxHashMap::default();
            found.push(MtlMaterial {
                name: rest.trim().into(),
                file: file.into(),
                is_all_dissolved: false,
                statements,
            });
        } else if let Some(material) = found.last_mut() {
            material.statements.insert(keyword.to_lowercase(), rest.trim().into());
        }
    }

    let is_all_dissolved = found.iter().all(|material| material.number("d") == Some(0.0));
    found.into_iter().map(move |material| MtlMaterial { is_all_dissolved, ..material })
}

fn number(word: &str) -> Option<f32> {
    word.replace(',', ".").parse().ok().filter(|number: &f32| number.abs() < 1e9)
}

impl MtlMaterial {
    /// The colour of a statement. One number stands for three.
    pub fn color(&self, keyword: &str) -> Option<Vec3> {
        match self.statements.get(keyword)?.split_whitespace().filter_map(number).collect::<Vec<_>>()[..] {
            [red, green, blue, ..] => Some(Vec3::new(red, green, blue)),
            [grey, ..] => Some(Vec3::splat(grey)),
            [] => None,
        }
    }

    pub fn number(&self, keyword: &str) -> Option<f32> {
        self.color(keyword).map(|color| color.element_sum() / 3.0)
    }

    /// The texture of a statement, unless it names no file.
    pub fn map(&self, keyword: &str) -> Option<Map> {
        self.statements.get(keyword).map(|statement| Map::parse(statement)).filter(|map| !map.name.is_empty())
    }
}

/// A `map_` statement.
pub struct Map {
    pub name: String,
    options: FxHashMap<String, Vec<String>>,
}

impl Map {
    /// Parses a statement, whose options may stand before the file's name or after it.
    fn parse(statement: &str) -> Self {
        let mut words = statement.split_inclusive(char::is_whitespace).peekable();
        let mut name = String::new();
        let mut options = FxHashMap::default();
        while let Some(word) = words.next() {
            // Each option takes one word, and some up to two more if they are numbers.
            let most = match word.trim() {
                "-o" | "-s" | "-t" => 3,
                "-mm" => 2,
                option if is_option(option) && words.peek().is_some() => 1,
                _ => {
                    name.push_str(word);
                    continue;
                }
            };
            let mut values = Vec::new();
            while let Some(word) = words.next_if(|word| {
                values.len() < most && (values.is_empty() || word.trim().is_empty() || number(word.trim()).is_some())
            }) {
                values.extend(word.split_whitespace().map(String::from));
            }
            options.insert(word.trim().to_owned(), values);
        }
        Self { name: name.trim().into(), options }
    }

    pub fn word(&self, option: &str) -> Option<&str> {
        self.options.get(option)?.first().map(String::as_str)
    }

    pub fn numbers(&self, option: &str, default: f32) -> [f32; 3] {
        [0, 1, 2].map(|index| self.options.get(option).and_then(|values| number(values.get(index)?)).unwrap_or(default))
    }
}

/// Whether a word is an option. A name may have dashes too, as in `wall - copy.png` and `-1.png`.
fn is_option(word: &str) -> bool {
    word.strip_prefix('-').is_some_and(|rest| !rest.is_empty() && rest.bytes().all(|byte| byte.is_ascii_lowercase()))
}
