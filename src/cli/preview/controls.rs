//! The controls with which the page may change a scene, made from the scene's keys.

use serde::Serialize;

use super::control::Control;
use super::edits::KeyPath;
use crate::material::GraphNode;
use crate::scene::settings::{RenderSettings, WorldSettings};
use crate::scene::{Document, Entry, GrownIvy, LEAF_RAMP, NodeInput, Scene};
use crate::schema::{Key, KeyKind, Setting, Table};

/// A material, a plant, or the light.
#[derive(Serialize)]
pub struct Subject {
    pub name: String,
    pub controls: Vec<Control>,
}

/// The scene file's own materials, then its plants, and then the light. `text` is that file's.
pub fn subjects(scene: &Scene, text: &str) -> Vec<Subject> {
    let document = Document::parse(text.into(), "".as_ref()).ok();
    let root = document.as_ref().map(Document::root);
    let materials = (0..scene.own_materials).map(|material| of_material(scene, material, root));
    materials.chain(scene.ivies.iter().map(|ivy| of_ivy(scene, ivy))).chain([of_light(scene, root)]).collect()
}

/// The name of the subject that goes with a surface.
pub fn subject_of(scene: &Scene, object: u32, material: u32) -> Option<String> {
    let own = scene.materials[..scene.own_materials].get(material as usize);
    let ivy = || scene.ivies.iter().find(|ivy| ivy.objects.contains(&object)).map(name_of);
    own.map(|material| material.description.subject()).or_else(ivy)
}

/// For each of `controls`, whether it has no effect as things stand.
pub fn idle(scene: &Scene, subject: &str, controls: &[Control]) -> Vec<bool> {
    let ivy = scene.ivies.iter().find(|ivy| name_of(ivy) == subject);
    let is_idle = |control: &Control| {
        let (None, [input]) = (ivy, &control.inputs[..]) else {
            return ivy.is_some_and(|ivy| control.is_switched_off(&ivy.settings));
        };
        let nodes = scene.materials.get(input.material).map(|material| &material.description.graph.nodes);
        let Some(node) = nodes.and_then(|nodes| nodes.iter().find(|node| node.name == input.node)) else {
            return false;
        };
        let takes_links = |key: &Key| matches!(key.kind, KeyKind::Number | KeyKind::Vector | KeyKind::Color);
        control.is_switched_off(&node.settings)
            || (node.settings.key(input.input).is_some_and(takes_links) && !scene.has_effect(input))
    };
    controls.iter().map(is_idle).collect()
}

fn path<const N: usize>(keys: [&str; N]) -> KeyPath {
    keys.map(String::from).into()
}

fn of_material(scene: &Scene, material: usize, root: Option<Entry>) -> Subject {
    let description = &scene.materials[material].description;
    let mut controls = Vec::new();
    for node in &description.graph.nodes {
        let path = path(["materials", &description.name, "nodes", &node.name]);
        let table = root.and_then(|root| path.iter().try_fold(root, |table, key| table.get_exactly(key)));
        let control = |key: &Key| {
            let mut control =
                Control::new(key, node.settings.get(key.name)?, [path.clone(), spelled(node, table?, key)?].concat())?;
            let input = NodeInput { material, node: node.name.clone(), input: key.name };
            control.group = node.name.clone();
            control.inputs.extend(scene.is_only_for_shading(&input).then_some(input));
            Some(control)
        };
        controls.extend(node.settings.keys.iter().filter_map(control));
    }
    Subject { name: description.subject(), controls }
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

fn name_of(ivy: &GrownIvy) -> String {
    format!("ivy {} on object {}", ivy.index, ivy.host)
}

fn of_ivy(scene: &Scene, ivy: &GrownIvy) -> Subject {
    // The leaves' colours are the ramps of their materials, if those are built in.
    let materials = scene.geometry.materials(ivy.objects[1]).iter().map(|&material| material as usize);
    let built_in = materials.filter(|&material| material >= scene.own_materials);
    let ramps: Vec<_> =
        built_in.map(|material| NodeInput { material, node: LEAF_RAMP.into(), input: "stops" }).collect();
    let colors = || {
        let graph = &scene.materials[ramps.first()?.material].description.graph;
        graph.nodes[graph.find(LEAF_RAMP).ok()?.node].settings.get("stops").cloned()
    };

    let control = |key: &Key| {
        let value =
            match key.name {
                "leaf_colors" => colors(),
                "roots" => Some(ivy.setting("roots").unwrap_or_else(|| {
                    Setting::Points(ivy.roots().map(|root| root.as_dvec3() + scene.origin).collect())
                })),
                name => ivy.setting(name),
            };
        let mut control = Control::new(
            key,
            &value?,
            path(["objects", &ivy.host.to_string(), "ivy", &ivy.index.to_string(), key.name]),
        )?;
        if key.kind == KeyKind::Stops {
            control.inputs = ramps.clone();
        }
        Some(control)
    };
    Subject { name: name_of(ivy), controls: ivy.settings.keys.iter().filter_map(control).collect() }
}

/// The exposure, the world's daylight, and each sun among the lights.
fn of_light(scene: &Scene, root: Option<Entry>) -> Subject {
    let world = &scene.lighting.world;
    let mut values = vec![("render", "exposure", scene.settings.exposure), ("world", "strength", world.strength)];
    if world.sky.is_some() {
        values.extend([
            ("world", "sun_elevation", world.sun_elevation),
            ("world", "sun_azimuth", world.sun_azimuth),
            ("world", "haze", world.haze),
        ]);
    }
    let keys = [RenderSettings::keys(), WorldSettings::keys()].concat();
    let control = |(table, name, value): (&str, &str, f32)| {
        Control::new(keys.iter().find(|key| key.name == name)?, &value.into(), path([table, name]))
    };
    let mut controls: Vec<_> = values.into_iter().filter_map(control).collect();

    let lights = root.and_then(|root| root.get("lights")?.list()).unwrap_or_default();
    for (index, light) in
        lights.into_iter().enumerate().filter(|(_, light)| light.get("type").and_then(Entry::text) == Some("sun"))
    {
        let direction = light.get("direction").and_then(Entry::list).unwrap_or_default();
        let direction: Vec<_> = direction.into_iter().filter_map(Entry::number).collect();
        let values = [
            (
                Key::new("direction", KeyKind::Vector, "The direction in which the sun shines."),
                direction.first_chunk().map(|&all| Setting::Triple(all.into())),
            ),
            (
                Key::new("strength", KeyKind::Number, "The sun's irradiance."),
                light.get("strength").and_then(Entry::number).map(Setting::Number),
            ),
        ];
        for (key, value) in values {
            let mut control =
                value.and_then(|value| Control::new(&key, &value, path(["lights", &index.to_string(), key.name])));
            control.iter_mut().for_each(|control| control.group = format!("sun {index}"));
            controls.extend(control);
        }
    }
    Subject { name: "light".into(), controls }
}
