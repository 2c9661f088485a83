//! The controls with which the page may change a scene, made from the scene's keys.

use serde::Serialize;

use super::edits::KeyPath;
use crate::material::{GraphNode, MaterialDescription};
use crate::scene::{Document, Entry, GrownIvy, Scene};
use crate::schema::{Key, KeyKind, Setting, Settings};

/// A material or a plant.
#[derive(Serialize)]
pub struct Subject {
    pub name: String,
    pub controls: Vec<Control>,
}

#[derive(Serialize)]
pub struct Control {
    /// The keys that lead to the value, as the file spells them.
    pub path: KeyPath,
    /// The name of the control's node, if it has one.
    group: String,
    name: &'static str,
    help: &'static str,
    kind: &'static str,
    pub value: Vec<f64>,
    range: [f64; 2],
}

/// The camera, in the scene file's coordinates.
#[derive(Serialize)]
pub struct View {
    position: [f64; 3],
    look_at: [f64; 3],
    up: [f32; 3],
    perspective: bool,
    /// The picture's width: at unit distance in perspective, else in metres.
    width: f32,
}

impl View {
    pub fn of(Scene { camera, origin, camera_settings, .. }: &Scene) -> Self {
        Self {
            position: (camera.position.as_dvec3() + origin).into(),
            look_at: (camera.target.as_dvec3() + origin).into(),
            up: camera_settings.up.normalize_or(camera.axes[1]).into(),
            perspective: camera.perspective,
            width: camera.window.x,
        }
    }
}

/// The scene file's own materials, and then its plants. `text` is that file's.
pub fn subjects(scene: &Scene, text: &str) -> Vec<Subject> {
    let document = Document::parse(text.into(), "".as_ref()).ok();
    let materials = scene.materials[..scene.own_materials].iter();
    let materials = materials.map(|material| of_material(&material.description, document.as_ref().map(Document::root)));
    materials.chain(scene.ivies.iter().map(of_ivy)).collect()
}

/// The name of the subject that goes with a surface.
pub fn subject_of(scene: &Scene, object: u32, material: u32) -> Option<String> {
    let own = scene.materials[..scene.own_materials].get(material as usize);
    let ivy = || scene.ivies.iter().find(|ivy| ivy.objects.contains(&object)).map(|ivy| of_ivy(ivy).name);
    own.map(|material| material.description.subject()).or_else(ivy)
}

fn of_material(material: &MaterialDescription, root: Option<Entry>) -> Subject {
    let of_node = |node: &GraphNode| {
        let path: KeyPath = ["materials", &material.name, "nodes", &node.name].map(String::from).into();
        let table = root.and_then(|root| path.iter().try_fold(root, |table, key| table.get_exactly(key)));
        let path_of = |key: &Key| Some([path.clone(), spelled(node, table?, key)?].concat());
        controls(&node.settings, &node.name, |_| None, path_of)
    };
    Subject { name: material.subject(), controls: material.graph.nodes.iter().flat_map(of_node).collect() }
}

/// The keys under which a node's `table` has an input, or should get it.
fn spelled(node: &GraphNode, table: Entry, key: &Key) -> Option<KeyPath> {
    let keys = &node.settings.keys;
    let find = |table: Entry| {
        let mut names = table.table()?.map(|(name, _)| name);
        names.find(|name| Key::position(keys, name).is_some_and(|at| keys[at].name == key.name)).map(String::from)
    };
    if let Some(name) = table.get_exactly("inputs").and_then(find) {
        return Some(vec!["inputs".into(), name]);
    }
    let is_reserved = node.script.is_some() && ["type", "file", "inputs"].contains(&key.name.to_lowercase().as_str());
    (!is_reserved).then(|| vec![find(table).unwrap_or(key.name.into())])
}

fn of_ivy(GrownIvy { host, index, settings, habit, .. }: &GrownIvy) -> Subject {
    let worked_out = |key: &Key| match key.name {
        "leaf_size" => Some(habit.leaf_size.into()),
        "length" => Some(habit.length.into()),
        _ => None,
    };
    let path_of =
        |key: &Key| Some(vec!["objects".into(), host.to_string(), "ivy".into(), index.to_string(), key.name.into()]);
    Subject { name: format!("ivy {index} on object {host}"), controls: controls(settings, "", worked_out, path_of) }
}

/// A control for each key that has numbers, and no link.
fn controls(
    settings: &Settings,
    group: &str,
    worked_out: impl Fn(&Key) -> Option<Setting>,
    path_of: impl Fn(&Key) -> Option<KeyPath>,
) -> Vec<Control> {
    let control = |key: &Key| {
        let value = match (settings.get(key.name).cloned().or_else(|| worked_out(key))?, &key.kind) {
            (Setting::Number(number), KeyKind::Number | KeyKind::Whole) => vec![number],
            (Setting::Triple(triple), KeyKind::Color | KeyKind::Vector) => triple.to_array().into(),
            _ => return None,
        };
        let Key { name, help, least, most, .. } = *key;
        Some(Control {
            path: path_of(key)?,
            group: group.into(),
            name,
            help,
            kind: key.kind.name(),
            value,
            range: [least, most],
        })
    };
    settings.keys.iter().filter_map(control).collect()
}
