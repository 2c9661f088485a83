//! Reads materials: their nodes, and the links between them.

use std::path::Path;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::document::{DECIMAL_COMMA, Document, Entry, has_decimal_comma};
use super::{reader::Reader, tables};
use crate::error::{Error, Errors, Result};
use crate::limits;
use crate::schema::{Key, Kind, Setting};
use crate::shading::{DISPLACEMENT_METHODS, Graph, GraphNode, Material, Recipe, Viewpoint, nodes};

/// All materials by index. One that has errors is none.
#[derive(Default)]
pub struct Library {
    pub recipes: Vec<Option<Recipe>>,
    /// The scene's own.
    names: FxHashMap<String, u32>,
    /// Those made from MTL files or defaults, by their text.
    generated: FxHashMap<String, u32>,
}

impl Library {
    pub fn read(root: Entry, reader: &mut Reader) -> Self {
        let mut library = Self::default();
        for (name, table) in reader.named(root, "materials") {
            library.names.insert(name.into(), library.recipes.len() as u32);
            library.recipes.push(read(name, table, reader));
        }
        library
    }

    pub fn get(&self, name: &str) -> Option<u32> {
        self.names.get(name).copied()
    }

    pub fn find(&self, name: &str) -> Result<u32> {
        let mut names: Vec<_> =
            self.get(name).map_or_else(|| self.names.keys().map(String::as_str).collect(), |_| Vec::new());
        names.sort_unstable();
        self.get(name).ok_or_else(|| Error::new(format!("there is no material `{name}`")).suggest(name, names))
    }

    /// A material from TOML text that stands for a part of the file at `path`.
    pub fn generate(&mut self, name: &str, text: String, path: &Path, reader: &mut Reader) -> u32 {
        *self.generated.entry(format!("{}\n{name}\n{text}", path.display())).or_insert_with(|| {
            let document = reader.errors.keep(Document::parse(text, path));
            self.recipes.push(document.and_then(|document| read(name, document.root(), reader)));
            self.recipes.len() as u32 - 1
        })
    }

    pub fn grey(&mut self, reader: &mut Reader) -> u32 {
        self.generate("(grey)", "surface = 'grey'\nnodes.grey.type = 'diffuse'".into(), Path::new(""), reader)
    }

    pub fn compile(self, viewpoint: Viewpoint, errors: &mut Errors) -> Vec<Option<Material>> {
        let compiled: Vec<_> =
            self.recipes.into_par_iter().map(|recipe| recipe.map(|recipe| recipe.compile(viewpoint))).collect();
        compiled.into_iter().map(|material| errors.keep(material?)).collect()
    }
}

fn read(name: &str, table: Entry, reader: &mut Reader) -> Option<Recipe> {
    let subject = format!("material `{name}`");
    let errors_before = reader.errors.count();
    let settings = reader.settings(Some(table), &tables::MATERIAL, &subject);
    let entries = reader.named(table, "nodes");
    if entries.len() > limits::NODES {
        let error = Error::new(format!("{subject} has {} nodes, and the limit is {}", entries.len(), limits::NODES));
        reader.errors.push(error.at(table.place()));
        return None;
    }
    let kinds: Vec<_> = (entries.iter())
        .map(|&(name, node)| {
            reader.errors.keep(node_type(node).map_err(|error| error.within(&format!("{subject}: node `{name}`"))))
        })
        .collect();
    let indices: FxHashMap<_, _> = entries.iter().map(|entry| entry.0).zip(0..).collect();
    let linker = |key: &Key, text: &str| {
        // A node of unknown type has been reported, so links to it pass.
        let name = if indices.contains_key(text) { text } else { text.rsplit_once('.').map_or(text, |parts| parts.0) };
        if indices.get(name).is_some_and(|&index| kinds[index].is_none()) {
            return Ok(Setting::Flag(false));
        }
        let find = |name: &str| indices.get(name).and_then(|&index| Some((index, kinds[index]?)));
        let link = Graph::resolve(text, find, entries.iter().map(|entry| entry.0))
            .map_err(|error| hint_at_number(error, text))?;
        if key.kind != Kind::Shader
            && kinds[link.node].is_some_and(|kind| kind.outputs[link.output].kind == Kind::Shader)
        {
            let error = Error::new(format!("`{text}` is a shader, and this takes a number, vector or colour"));
            return Err(error.help("a shader can feed only `surface`, `mix_shader` and `add_shader`"));
        }
        Ok(Setting::Link(link))
    };

    let mut graph = Graph::default();
    for (&(name, node), kind) in entries.iter().zip(&kinds) {
        let Some(kind) = *kind else { continue };
        let settings =
            reader.linked_settings(Some(node), &kind.inputs, &format!("{subject}: node `{name}`"), Some(&linker));
        graph.nodes.push(GraphNode { name: name.into(), kind, settings, place: node.key_place() });
    }
    let [surface, displacement] = [0, 1].map(|index| {
        let key = &tables::MATERIAL[index];
        let entry = table.get(key.name)?;
        let link = linker(key, entry.text()?)
            .map_err(|error| error.within(&format!("{subject}: `{}`", key.name)).at(entry.place()));
        if let Setting::Link(link) = reader.errors.keep(link)? { Some(link) } else { None }
    });
    if let Some(cycle) = kinds.iter().all(Option::is_some).then(|| graph.cycle()).flatten() {
        let names: Vec<_> =
            cycle.iter().chain(&cycle[..1]).take(12).map(|&node| graph.nodes[node].name.as_str()).collect();
        let error = Error::new(format!("{subject}: its links form a cycle: `{}`", names.join("` → `")));
        reader.errors.push(error.at(&graph.nodes[cycle[0]].place).help("remove one of these links"));
    }
    let method = settings.choice("displacement_method", &DISPLACEMENT_METHODS);
    let sound = reader.errors.count() == errors_before && !reader.errors.is_full();
    sound.then(|| Recipe { name: name.into(), graph, surface, displacement, method })
}

fn node_type(node: Entry) -> Result<&'static nodes::NodeType> {
    let untyped = || Error::new("it needs a `type`").at(node.key_place()).help("write it as `name = { type = \"…\" }`");
    let entry = node.get("type").ok_or_else(untyped)?;
    nodes::find(entry.text().ok_or_else(untyped)?).map_err(|error| error.at(entry.place()))
}

fn hint_at_number(error: Error, link: &str) -> Error {
    match link.trim().parse::<f64>() {
        Ok(_) => error.help("write a number without quotes"),
        Err(_) if has_decimal_comma(link) => error.help(DECIMAL_COMMA),
        Err(_) => error,
    }
}
