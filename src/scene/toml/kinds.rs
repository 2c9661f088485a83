//! The kinds of ivy, which are data: default keys, and changes to one leaf material and one bark.

use std::path::Path;

use super::document::{Document, Entry};
use super::materials::Materials;
use super::tables::check_table;
use crate::error::Result;
use crate::scene::loader::Loader;
use crate::scene::settings::{IvyKind, IvySettings};
use crate::schema::{Choice, Settings, Table};

/// The name by which errors and the list of materials know what is built in.
const SOURCE: &str = "(ivy)";

pub struct Kind {
    name: &'static str,
    /// The kinds' file with this kind's changes made, or the plain materials if there is no kind.
    document: Document,
}

impl Kind {
    pub fn read(kind: Option<IvyKind>) -> Result<Self> {
        let parse = |text: &str| Document::parse(text.into(), Path::new(SOURCE));
        let Some(name) = kind.map(Choice::word) else {
            return Ok(Self { name: "", document: parse(include_str!("../built_in/plain_ivy.toml"))? });
        };
        let document = parse(include_str!("../built_in/kinds.toml"))?;
        let changes = overrides(document.root().get("kinds").and_then(|kinds| kinds.get(name)));
        Ok(Self { name, document: document.with_overrides(&changes)? })
    }

    /// The `given` keys of a plant, and the kind's for all others.
    pub fn complete(&self, mut given: Settings, loader: &mut Loader) -> Settings {
        let own = check_table(self.document.root().get("ivy"), IvySettings::keys(), SOURCE, loader);
        given.given.extend(own.given);
        given
    }

    pub fn stem_material(&self, materials: &mut Materials, loader: &mut Loader) -> u32 {
        materials.built_in(&self.document, "ivy_stem", self.name, loader)
    }

    /// A material for each outline that the kind's leaves have.
    pub fn leaf_materials(&self, materials: &mut Materials, loader: &mut Loader) -> Vec<u32> {
        let root = self.document.root();
        let Some(outlines) = root.get("species").and_then(|species| root.get("outlines")?.get(species.text()?)?.list())
        else {
            return vec![materials.built_in(&self.document, "ivy_leaf", self.name, loader)];
        };
        let with_outline = |(index, outline): (usize, Entry)| {
            // These three nodes have to agree on the outline.
            let inputs = || outline.table().into_iter().flatten();
            let of_node = |node| {
                inputs()
                    .map(move |(input, value)| format!("materials.ivy_leaf.nodes.{node}.{input}={}", value.source()))
            };
            let changes: Vec<_> = ["shape", "veins", "heart"].into_iter().flat_map(of_node).collect();
            let document = loader.errors.keep(self.document.clone().with_overrides(&changes))?;
            Some(materials.built_in(&document, "ivy_leaf", &format!("{} {index}", self.name), loader))
        };
        outlines.into_iter().enumerate().filter_map(with_outline).collect()
    }
}

/// The entries of a table whose keys are paths, as overrides.
fn overrides(table: Option<Entry>) -> Vec<String> {
    let entries = table.and_then(Entry::table).into_iter().flatten();
    entries.map(|(path, value)| format!("{path}={}", value.source())).collect()
}
