//! Turns the materials of MTL files into `principled` graphs, as Blender's importer does.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use glam::Vec3;
use rustc_hash::FxHashMap;

use super::{document::quote, reader::Reader};
use crate::files;

/// One material's statements, by keyword in lower case.
pub struct Mtl {
    pub file: PathBuf,
    statements: FxHashMap<String, String>,
}

/// The materials of the files that the `mtllib` lines of `obj` name. The first of a name wins.
pub fn read_all(obj: &Path, lines: &[String], reader: &mut Reader) -> FxHashMap<String, Mtl> {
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
            reader.note_file(&path);
            match files::read_text(&path) {
                Ok(text) => parse(&text, &path, &mut materials),
                Err(_) => reader.warn(format!("{}: skipped `{}`, which cannot be read", obj.display(), name.trim())),
            }
        }
    }
    materials
}

/// A path from its author's machine is tried by its last part too.
fn find(folder: &Path, name: &str) -> Option<PathBuf> {
    let name = name.trim().trim_matches('"');
    [name, name.rsplit(['/', '\\']).next()?]
        .into_iter()
        .map(|name| files::locate(folder, name))
        .find(|path| path.is_file())
}

fn parse(text: &str, file: &Path, materials: &mut FxHashMap<String, Mtl>) {
    let mut found: Vec<(String, Mtl)> = Vec::new();
    for line in text.replace("\\\n", " ").lines() {
        let line = line.split(" # ").next().unwrap_or_default().trim();
        let (keyword, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        if keyword.eq_ignore_ascii_case("newmtl") {
            found.push((rest.trim().into(), Mtl { file: file.into(), statements: FxHashMap::default() }));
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
struct Map {
    name: String,
    options: FxHashMap<String, Vec<String>>,
}

impl Map {
    fn parse(statement: &str) -> Self {
        let mut words = statement.split_inclusive(char::is_whitespace).peekable();
        let mut options = FxHashMap::default();
        while let Some(option) = words.next_if(|word| word.starts_with('-') || word.trim().is_empty()).map(str::trim) {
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

    fn numbers(&self, option: &str, default: f32) -> [f32; 3] {
        [0, 1, 2].map(|index| self.options.get(option).and_then(|values| number(values.get(index)?)).unwrap_or(default))
    }
}

impl Mtl {
    /// One number stands for three.
    fn color(&self, keyword: &str) -> Option<Vec3> {
        match self.statements.get(keyword)?.split_whitespace().filter_map(number).collect::<Vec<_>>()[..] {
            [red, green, blue, ..] => Some(Vec3::new(red, green, blue)),
            [grey, ..] => Some(Vec3::splat(grey)),
            [] => None,
        }
    }

    fn number(&self, keyword: &str) -> Option<f32> {
        self.color(keyword).map(|color| color.element_sum() / 3.0)
    }

    /// The material as the TOML of a `[materials.NAME]` table.
    pub fn to_toml(&self, reader: &mut Reader) -> String {
        let illumination = self.number("illum").unwrap_or(0.0) as u32;
        let shininess = self.number("ns").map(|exponent| 1.0 - (exponent / 1000.0).clamp(0.0, 1.0).sqrt());
        let mirror = matches!(illumination, 3..=8).then(|| self.number("ka").unwrap_or(1.0));
        let triple = |color: Vec3| format!("{:?}", color.to_array());
        let mut inputs = std::collections::BTreeMap::from([
            ("base_color", triple(self.color("kd").unwrap_or(Vec3::splat(0.8)))),
            ("roughness", self.number("pr").or(shininess).unwrap_or(f32::from(illumination != 2)).to_string()),
            ("specular_ior_level", self.number("ks").unwrap_or(f32::from(illumination == 2)).to_string()),
            ("metallic", self.number("pm").or(mirror).unwrap_or(0.0).to_string()),
            ("ior", self.number("ni").filter(|&ior| ior >= 1.0).unwrap_or(1.5).to_string()),
            ("alpha", self.number("d").or(self.number("tr").map(|clear| 1.0 - clear)).unwrap_or(1.0).to_string()),
            ("emission_color", triple(self.color("ke").unwrap_or(Vec3::ZERO))),
            ("emission_strength", "1".into()),
        ]);
        let mut text = String::from("surface = 'surface'\n[nodes]\ncoords.type = 'texcoord'\n");
        let maps = [
            ("map_kd", "base_color"),
            ("map_ke", "emission_color"),
            ("map_ks", "specular_ior_level"),
            ("map_ns", "roughness"),
            ("map_pr", "roughness"),
            ("map_pm", "metallic"),
            ("map_d", "alpha"),
            ("bump", "normal"),
            ("map_bump", "normal"),
            ("norm", "normal"),
        ];
        for (node, input) in maps {
            let Some(map) = self.statements.get(node).map(|statement| Map::parse(statement)) else { continue };
            let path = find(files::folder_of(&self.file), &map.name).and_then(|path| path.canonicalize().ok());
            let Some((texture, path)) = path.and_then(|path| Some((reader.texture(&path).ok()?, path))) else {
                reader.warn(format!(
                    "{}: skipped the texture `{}`, which cannot be read",
                    self.file.display(),
                    map.name
                ));
                continue;
            };
            let file = quote(&path.to_string_lossy());
            let [location, scale] = [map.numbers("-o", 0.0), map.numbers("-s", 1.0)];
            let colorspace = if input.ends_with("color") { "auto" } else { "linear" };
            let extension =
                if map.options.get("-clamp").is_some_and(|values| *values == ["on"]) { "extend" } else { "repeat" };
            let _ = writeln!(
                text,
                "{node}_uv = {{ type = 'mapping', vector = 'coords.uv', location = {location:?}, scale = {scale:?} }}"
            );
            let _ = writeln!(
                text,
                "{node} = {{ type = 'image', file = {file}, vector = '{node}_uv', colorspace = '{colorspace}', extension = '{extension}' }}"
            );
            let texels = || (0..texture.width * texture.height).map(|index| texture.texel(index));
            let mut link = node.to_owned();
            if input == "normal" {
                // Exporters put both heights and normal maps here; only the latter have colour.
                let strength = map.numbers("-bm", 1.0)[0];
                let grey = texels().all(|texel| (texel.x - texel.z).abs() < 0.02);
                let kind = if grey { "'bump', distance = 0.01, height" } else { "'normal_map', color" };
                let _ = writeln!(text, "{node}_normal = {{ type = {kind} = '{node}', strength = {strength} }}");
                link += "_normal";
            }
            inputs.insert(input, quote(&link));
            if matches!(input, "base_color" | "alpha") && texels().any(|texel| texel.w < 1.0) {
                inputs.insert("alpha", format!("'{node}.alpha'"));
            }
        }
        let inputs: String = inputs.iter().map(|(name, value)| format!(", {name} = {value}")).collect();
        format!("{text}surface = {{ type = 'principled'{inputs} }}")
    }
}
