//! Reads `[materials.NAME]`: its nodes, and the links between them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::document::{DECIMAL_COMMA, Entry, has_decimal_comma};
use super::tables::{TableChecker, check_table, named_tables};
use super::values;
use crate::error::{Error, Result};
use crate::material::{Graph, GraphNode, MaterialDescription};
use crate::nodes::script;
use crate::scene::loader::Loader;
use crate::scene::settings::{MaterialSettings, material_keys};
use crate::schema::{Key, KeyKind, Link, ReadTable, Setting, Settings, same_name};
use crate::shading::NodeType;
use crate::{limits, nodes};

/// The name of the material of faces that have neither another nor vertex colours.
pub const GREY: &str = "(grey)";

#[derive(Default)]
pub struct Materials {
    /// Every material. One that has errors has no nodes.
    pub all: Vec<MaterialDescription>,
    /// The indices of the scene's own materials, by name.
    own: FxHashMap<String, u32>,
    /// The indices of imported materials: by file and name, and by whether the mesh has vertex colours.
    imported: FxHashMap<(PathBuf, String, bool), u32>,
    /// The indices of the default materials, for meshes without vertex colours and for those with.
    stand_ins: [Option<u32>; 2],
}

impl Materials {
    pub fn read(root: Entry, loader: &mut Loader) -> Self {
        loader.read_images_ahead(image_files(root));
        let mut materials = Self::default();
        for (name, table) in named_tables(root, "materials", loader) {
            let index = materials.add(read_material(name, table, loader));
            materials.own.insert(name.into(), index);
        }
        materials
    }

    pub fn add(&mut self, material: Option<MaterialDescription>) -> u32 {
        self.all.push(material.unwrap_or_default());
        self.all.len() as u32 - 1
    }

    /// The index of one of the scene's own materials.
    pub fn get(&self, name: &str) -> Option<u32> {
        self.own.get(name).copied()
    }

    pub fn find(&self, name: &str) -> Result<u32> {
        self.get(name).ok_or_else(|| {
            let mut names: Vec<_> = self.own.keys().map(String::as_str).collect();
            names.sort_unstable();
            Error::new(format!("there is no material `{name}`")).suggest(name, names)
        })
    }

    /// The index of the material with this `name` in a model's `file`. Its first use has it described.
    pub fn import(
        &mut self,
        file: &Path,
        name: &str,
        is_painted: bool,
        describe: impl FnOnce(&mut Loader) -> Result<MaterialDescription>,
        loader: &mut Loader,
    ) -> u32 {
        let key = (file.to_owned(), name.to_owned(), is_painted);
        if let Some(&known) = self.imported.get(&key) {
            return known;
        }
        let described = describe(loader);
        let index = self.add(loader.errors.keep(described));
        self.imported.insert(key, index);
        index
    }

    /// The material of faces that have no other: diffuse, in the mesh's vertex colours or else grey.
    pub fn stand_in(&mut self, is_painted: bool) -> u32 {
        if let Some(known) = self.stand_ins[usize::from(is_painted)] {
            return known;
        }
        let mut graph = Graph::default();
        let paint = is_painted.then(|| graph.add("paint", "color_attribute", []).ok()).flatten();
        let surface = graph.add("grey", "diffuse", paint.map(|link| ("color", link.into()))).ok();

        let name = if is_painted { "(vertex colours)" } else { GREY };
        let index = self.add(Some(MaterialDescription { name: name.into(), graph, surface, ..Default::default() }));
        *self.stand_ins[usize::from(is_painted)].insert(index)
    }
}

/// The files of the `image` nodes in the scene's materials, as far as they can be told before those are checked.
fn image_files(root: Entry) -> Vec<PathBuf> {
    fn items(table: Option<Entry>) -> impl Iterator<Item = Entry> {
        table.and_then(Entry::table).into_iter().flatten().map(|(_, item)| item)
    }
    let nodes = items(root.get("materials")).flat_map(|material| items(material.get("nodes")));
    let images = nodes.filter(|node| node.get("type").and_then(Entry::text) == Some("image"));
    images.filter_map(|node| node.get("file")?.file()).collect()
}

/// Reads a material, unless it has errors.
pub fn read_material(name: &str, table: Entry, loader: &mut Loader) -> Option<MaterialDescription> {
    let subject = format!("material `{name}`");
    let errors_before = loader.errors.count();
    let settings = MaterialSettings::read(&check_table(Some(table), material_keys(), &subject, loader));
    read_graph(name, &subject, settings, table, loader).filter(|_| loader.errors.count() == errors_before)
}

/// Reads the graph of the world or a lamp, if that has a `surface`.
pub fn read_emitter(
    name: &str,
    subject: &str,
    surface: Option<String>,
    table: Entry,
    loader: &mut Loader,
) -> Option<MaterialDescription> {
    let settings = MaterialSettings { surface, displacement: None, displacement_method: Default::default() };
    read_graph(name, subject, settings, table, loader).filter(|graph| graph.surface.is_some())
}

/// Reads the `nodes` of a material or the world, unless they have errors.
fn read_graph(
    name: &str,
    subject: &str,
    settings: MaterialSettings,
    table: Entry,
    loader: &mut Loader,
) -> Option<MaterialDescription> {
    let errors_before = loader.errors.count();
    let entries = named_tables(table, "nodes", loader);
    if entries.len() > limits::NODES {
        let error = Error::new(format!("{subject} has {} nodes, and the limit is {}", entries.len(), limits::NODES));
        loader.errors.push(error.at(table.place()));
        return None;
    }

    // Find all nodes' types first, since a link may point ahead.
    let subject_of = |node: &str| format!("{subject}: node `{node}`");
    let mut linker = Linker::default();
    for &(name, node) in &entries {
        let kind = node_type(node, loader).map_err(|error| error.within(&subject_of(name)));
        linker.add(name, loader.errors.keep(kind));
    }

    // Read the nodes' inputs.
    let mut graph = Graph::default();
    for (&(name, node), kind) in entries.iter().zip(&linker.kinds) {
        let Some(kind) = kind.clone() else { continue };
        let checker = TableChecker {
            keys: kind.inputs.clone(),
            subject: &subject_of(name),
            noun: "input",
            read_value: &|key, entry, loader| linker.input(key, entry, loader),
        };
        let is_script = kind.name == script::NAME;
        let settings = match is_script {
            true => script_inputs(&checker, node, loader),
            false => checker.check(Some(node), |name| same_name(name, "type"), loader),
        };
        let script = script_file(node).ok().filter(|_| is_script);
        graph.nodes.push(GraphNode { name: name.into(), kind, script, settings, place: node.key_place() });
    }

    // Link the material's own two inputs.
    let mut root = |key: &str, text: Option<String>, kind: KeyKind| {
        let place = table.get(key)?.place();
        let link = linker.link(&text?, &kind).map_err(|error| error.within(&format!("{subject}: `{key}`")).at(place));
        loader.errors.keep(link)?
    };
    let surface = root("surface", settings.surface, KeyKind::Shader);
    let displacement = root("displacement", settings.displacement, KeyKind::Link);

    if graph.nodes.len() == entries.len() {
        loader.errors.keep(check_cycles(&graph).map_err(|error| error.within(subject)));
    }
    let is_sound = loader.errors.count() == errors_before && !loader.errors.is_full();
    let displacement_method = settings.displacement_method;
    is_sound.then(|| MaterialDescription { name: name.into(), graph, surface, displacement, displacement_method })
}

fn node_type(node: Entry, loader: &mut Loader) -> Result<Arc<NodeType>> {
    let untyped = || Error::new("it needs a `type`").at(node.key_place()).help("write it as `name = { type = \"…\" }`");
    let entry = node.get_exactly("type").ok_or_else(untyped)?;
    let kind = nodes::find(entry.text().ok_or_else(untyped)?).map_err(|error| error.at(entry.place()))?;
    if kind.name != script::NAME {
        return Ok(kind.clone());
    }
    let shader = script_file(node).and_then(|path| loader.shader(&path)).map_err(|error| error.at(node.key_place()))?;
    Ok(script::of_shader(shader).into())
}

fn script_file(node: Entry) -> Result<PathBuf> {
    node.get_exactly("file").and_then(Entry::file).ok_or_else(|| Error::new("it needs a `file`"))
}

/// Reads a script's inputs, which stand beside its own three keys or in `inputs`.
fn script_inputs(checker: &TableChecker, node: Entry, loader: &mut Loader) -> Settings {
    let table = |name: &str| node.get_exactly(name).filter(|entry| name != "inputs" || entry.table().is_some());
    let own_keys = ["type", "file", "inputs"].map(|name| table(name).map(Entry::key_place));
    let is_own = |name: &str| own_keys.contains(&node.get_exactly(name).map(Entry::key_place));

    let mut settings = checker.check(Some(node), is_own, loader);
    let more = checker.check(table("inputs"), |_| false, loader);
    settings.given.retain(|(key, _)| more.given.iter().all(|(other, _)| other != key));
    settings.given.extend(more.given);
    settings
}

fn check_cycles(graph: &Graph) -> Result<()> {
    const MOST_NAMED: usize = 12;
    let Some(cycle) = graph.cycle() else { return Ok(()) };
    let round = cycle.iter().chain(&cycle[..1]).take(MOST_NAMED);
    let names: Vec<_> = round.map(|&node| graph.nodes[node].name.as_str()).collect();
    let error = Error::new(format!("its links form a cycle: `{}`", names.join("` → `")));
    Err(error.at(&graph.nodes[cycle[0]].place).help("remove one of these links"))
}

/// The names and types of a material's nodes.
#[derive(Default)]
struct Linker<'a> {
    names: Vec<&'a str>,
    /// Each node's type, unless that is unknown.
    kinds: Vec<Option<Arc<NodeType>>>,
    indices: FxHashMap<&'a str, usize>,
}

impl<'a> Linker<'a> {
    fn add(&mut self, name: &'a str, kind: Option<Arc<NodeType>>) {
        self.indices.insert(name, self.names.len());
        self.names.push(name);
        self.kinds.push(kind);
    }

    /// The value of a node's input.
    fn input(&self, key: &Key, entry: Entry, loader: &mut Loader) -> Result<Setting> {
        let is_hex_color = |text: &str| text.starts_with('#') && key.kind != KeyKind::Shader;
        match entry.text() {
            Some(text) if key.is_socket() && !is_hex_color(text) => {
                // The material is dropped if a link leads nowhere, so any value can stand for it.
                Ok(self.link(text, &key.kind)?.map_or(0.0.into(), Setting::Link))
            }
            // As over a link, a vector or a colour may feed a number.
            text if key.kind == KeyKind::Number && (text.is_some() || entry.list().is_some()) => {
                values::setting(&key.clone().of_kind(KeyKind::Vector), entry, loader)
            }
            _ => values::setting(key, entry, loader),
        }
    }

    /// Resolves a link. It gives none for a link to a node of unknown type, which has been reported.
    fn link(&self, text: &str, socket: &KeyKind) -> Result<Option<Link>> {
        let node = self.indices.get(text).or_else(|| self.indices.get(text.rsplit_once('.')?.0));
        if node.is_some_and(|&node| self.kinds[node].is_none()) {
            return Ok(None);
        }
        let find = |name: &str| self.indices.get(name).and_then(|&index| Some((index, self.kinds[index].as_deref()?)));
        let link =
            Graph::resolve(text, find, self.names.iter().copied()).map_err(|error| hint_at_number(error, text))?;

        let is_shader =
            self.kinds[link.node].as_ref().is_some_and(|kind| kind.outputs[link.output].kind == KeyKind::Shader);
        if is_shader && *socket != KeyKind::Shader {
            let error = Error::new(format!("`{text}` is a shader, and this takes a number, vector or colour"));
            return Err(error.help("a shader can feed only `surface`, `mix_shader` and `add_shader`"));
        }
        Ok(Some(link))
    }
}

fn hint_at_number(error: Error, link: &str) -> Error {
    match link.trim().parse::<f64>() {
        Ok(_) => error.help("write a number without quotes"),
        Err(_) if has_decimal_comma(link) => error.help(DECIMAL_COMMA),
        Err(_) => error,
    }
}
