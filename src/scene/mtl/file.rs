//! Finds and parses MTL files.

use std::path::{Path, PathBuf};

use glam::Vec3;
use rustc_hash::FxHashMap;

use crate::files;
use crate::scene::loader::Loader;

/// One material's statements, by keyword in lower case.
pub struct MtlMaterial {
    pub file: PathBuf,
    statements: FxHashMap<String, String>,
}

/// The materials of the files that the `mtllib` lines of `obj` name. The first of a name wins.
pub fn read_all(obj: &Path, lines: &[String], loader: &mut Loader) -> FxHashMap<String, MtlMaterial> {
    let folder = files::folder_of(obj);
    let mut materials = FxHashMap::default();
    for line in lines {
        // A line holds one name with spaces, or several names.
        let mut names = vec![String::new()];
        for word in line.split_inclusive(char::is_whitespace) {
            names.last_mut().into_iter().for_each(|name| name.push_str(word));
            names.extend(word.trim().trim_matches('"').to_lowercase().ends_with(".mtl").then(String::new));
        }
        for name in names.iter().filter(|name| !name.trim().is_empty()) {
            // An OBJ file that was renamed with its MTL file still names the old one.
            let path = find(folder, name).or(Some(obj.with_extension("mtl")).filter(|twin| twin.is_file()));
            let path = path.unwrap_or_else(|| folder.join(name.trim()));
            loader.note_file(&path);
            match files::read_text(&path) {
                Ok(text) => parse(&text, &path, &mut materials),
                Err(_) => loader.warn(format!("{}: skipped `{}`, which cannot be read", obj.display(), name.trim())),
            }
        }
    }
    materials
}

/// A path from its author's machine is tried by its last part too.
pub fn find(folder: &Path, name: &str) -> Option<PathBuf> {
    let name = name.trim().trim_matches('"');
    [name, name.rsplit(['/', '\\']).next()?]
        .into_iter()
        .map(|name| files::locate(folder, name))
        .find(|path| path.is_file())
}

fn parse(text: &str, file: &Path, materials: &mut FxHashMap<String, MtlMaterial>) {
    let mut found: Vec<(String, MtlMaterial)> = Vec::new();
    for line in text.replace("\\\n", " ").lines() {
        let line = line.split(" # ").next().unwrap_or_default().trim();
        let (keyword, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        if keyword.eq_ignore_ascii_case("newmtl") {
            found.push((rest.trim().into(), MtlMaterial { file: file.into(), statements: FxHashMap::default() }));
        } else if let Some((_, material)) = found.last_mut() {
            material.statements.insert(keyword.to_lowercase(), rest.trim().into());
        }
    }
    for (name, material) in found {
        materials.entry(name).or_insert(material);
    }
}

fn number(word: &str) -> Option<f32> {
    word.replace(',', ".").parse().ok().filter(|number: &f32| number.abs() < 1e9)
}

/// A `map_` statement.
pub struct Map {
    pub name: String,
    options: FxHashMap<String, Vec<String>>,
}

impl Map {
    fn parse(statement: &str) -> Self {
        let mut words = statement.split_inclusive(char::is_whitespace).peekable();
        let mut options = FxHashMap::default();
        while let Some(option) = words.next_if(|word| word.starts_with('-') || word.trim().is_empty()).map(str::trim) {
            // Each option takes one word, and some up to two more if they are numbers.
            let most = match option {
                "" => continue,
                "-o" | "-s" | "-t" => 3,
                "-mm" => 2,
                _ => 1,
            };
            let mut values = Vec::new();
            while let Some(word) = words.next_if(|word| {
                values.len() < most && (values.is_empty() || word.trim().is_empty() || number(word.trim()).is_some())
            }) {
                values.extend(word.split_whitespace().map(String::from));
            }
            options.insert(option.to_owned(), values);
        }
        Self { name: words.collect(), options }
    }

    pub fn is_on(&self, option: &str) -> bool {
        self.options.get(option).is_some_and(|values| *values == ["on"])
    }

    pub fn numbers(&self, option: &str, default: f32) -> [f32; 3] {
        [0, 1, 2].map(|index| self.options.get(option).and_then(|values| number(values.get(index)?)).unwrap_or(default))
    }
}

impl MtlMaterial {
    /// One number stands for three.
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

    pub fn map(&self, keyword: &str) -> Option<Map> {
        self.statements.get(keyword).map(|statement| Map::parse(statement))
    }
}
