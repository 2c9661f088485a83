//! The materials that an OBJ file can use, and which one a `usemtl` name means.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::file::{self, MtlMaterial};
use super::search::find;
use crate::files;
use crate::scene::loader::Loader;

pub struct Library {
    obj: PathBuf,
    /// The materials by name. Of two with one name, the first wins.
    materials: BTreeMap<String, MtlMaterial>,
}

impl Library {
    /// Reads the files that the `mtllib` `lines` of `obj` name.
    pub fn read(obj: &Path, lines: &[String], loader: &mut Loader) -> Self {
        let folder = files::folder_of(obj);
        let mut materials = BTreeMap::new();
        for name in lines.iter().flat_map(|line| file_names(line)) {
            // An OBJ file that was renamed with its MTL file still names the old one.
            let path = find(folder, &name).or(Some(obj.with_extension("mtl")).filter(|namesake| namesake.is_file()));
            let path = path.unwrap_or_else(|| folder.join(&name));
            loader.note_file(&path);

            match files::read(&path) {
                Ok(bytes) => file::parse(&bytes, &path).for_each(|material| {
                    materials.entry(material.name.clone()).or_insert(material);
                }),
                Err(error) => loader.warn(format!("{}: skipped `{name}`: {}", obj.display(), error.message())),
            }
        }
        Self { obj: obj.into(), materials }
    }

    /// The material of faces with this `usemtl` name, which is empty if they have none. `is_only` says whether the
    /// mesh has no other faces.
    pub fn find(&self, name: &str, is_only: bool, loader: &mut Loader) -> Option<&MtlMaterial> {
        let in_other_case = || self.materials.values().find(|other| other.name.eq_ignore_ascii_case(name));
        if let Some(material) = self.materials.get(name).or_else(in_other_case) {
            return Some(material);
        }

        let obj = self.obj.display();
        let lack = match name {
            "" => "it has no `usemtl`".into(),
            _ => format!("its MTL file has no material `{name}`"),
        };
        match self.materials.values().next() {
            Some(only) if is_only && self.materials.len() == 1 => {
                loader.warn(format!("{obj}: {lack}, so it gets the only material there is, `{}`", only.name));
                return Some(only);
            }
            // These are Blender's words for a face without a material.
            Some(_) if matches!(name, "(null)" | "None") => {}
            Some(_) if is_only || !name.is_empty() => loader.warn(format!("{obj}: {lack}, so the default stands in")),
            _ => {}
        }
        None
    }
}

/// The files that an `mtllib` line may mean: one name with spaces, or several names.
fn file_names(line: &str) -> Vec<String> {
    let mut names = vec![String::new()];
    for word in line.split_inclusive(char::is_whitespace) {
        names.last_mut().into_iter().for_each(|name| name.push_str(word));
        names.extend(word.trim().trim_matches('"').to_lowercase().ends_with(".mtl").then(String::new));
    }
    names.iter().map(|name| name.trim().to_owned()).filter(|name| !name.is_empty()).collect()
}
