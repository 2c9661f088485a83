//! The kinds of ivy, which are data: default keys, and changes to one leaf material and one bark.

use std::path::Path;

use super::document::{Document, Entry};
use super::materials::{Materials, read_material};
use super::tables::check_table;
use crate::error::Result;
use crate::material::MaterialDescription;
use crate::scene::loader::Loader;
use crate::scene::settings::{IvyKind, IvySettings};
use crate::schema::{Choice, RampStop, Settings, Table};

/// The name by which errors know what is built in.
const SOURCE: &str = "(ivy)";

/// The node of the built-in leaves that `leaf_colors` changes.
pub const LEAF_RAMP: &str = "green";

pub struct Kind {
    /// The kinds' file with this kind's changes made, or the plain materials if there is no kind.
    document: Document,
}

impl Kind {
    pub fn read(kind: Option<IvyKind>) -> Result<Self> {
        let parse = |text: &str| Document::parse(text.into(), Path::new(SOURCE));
        let Some(name) = kind.map(Choice::word) else {
            return Ok(Self { document: parse(include_str!("../built_in/plain_ivy.toml"))? });
        };
        let document = parse(include_str!("../built_in/kinds.toml"))?;
        let changes = overrides(document.root().get("kinds").and_then(|kinds| kinds.get(name)));
        Ok(Self { document: document.with_overrides(&changes)? })
    }

    /// The `given` keys of a plant, and the kind's for all others.
    pub fn complete(&self, mut given: Settings, loader: &mut Loader) -> Settings {
        let own = check_table(self.document.root().get("ivy"), IvySettings::keys(), SOURCE, loader);
        given.given.extend(own.given);
        given
    }

    pub fn stem_material(&self, materials: &mut Materials, loader: &mut Loader) -> u32 {
        materials.add(Some(material(&self.document, "ivy_stem", loader)))
    }

    /// A material for each outline that the kind's leaves have, with these `colors` in place of the kind's own.
    pub fn leaf_materials(
        &self,
        colors: Option<Vec<RampStop>>,
        materials: &mut Materials,
        loader: &mut Loader,
    ) -> Vec<u32> {
        let mut outlines = self.outlines(loader);
        if let Some(colors) = colors {
            outlines.iter_mut().for_each(|material| material.graph.set(LEAF_RAMP, "stops", colors.clone().into()));
        }
        outlines.into_iter().map(|material| materials.add(Some(material))).collect()
    }

    fn outlines(&self, loader: &mut Loader) -> Vec<MaterialDescription> {
        let root = self.document.root();
        let Some(outlines) = root.get("species").and_then(|species| root.get("outlines")?.get(species.text()?)?.list())
        else {
            return vec![material(&self.document, "ivy_leaf", loader)];
        };
        let with_outline = |outline: Entry| {
            // These three nodes have to agree on the outline.
            let inputs = || outline.table().into_iter().flatten();
            let of_node = |node| {
                inputs()
                    .map(move |(input, value)| format!("materials.ivy_leaf.nodes.{node}.{input}={}", value.source()))
            };
            let changes: Vec<_> = ["shape", "veins", "heart"].into_iter().flat_map(of_node).collect();
            let document = loader.errors.keep(self.document.clone().with_overrides(&changes))?;
            Some(material(&document, "ivy_leaf", loader))
        };
        outlines.into_iter().filter_map(with_outline).collect()
    }
}

fn material(document: &Document, name: &str, loader: &mut Loader) -> MaterialDescription {
    let table = document.root().get("materials").and_then(|materials| materials.get(name));
    table.and_then(|table| read_material(name, table, loader)).unwrap_or_default()
}

/// The entries of a table whose keys are paths, as overrides.
fn overrides(table: Option<Entry>) -> Vec<String> {
    let entries = table.and_then(Entry::table).into_iter().flatten();
    entries.map(|(path, value)| format!("{path}={}", value.source())).collect()
}
