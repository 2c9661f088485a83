//! The JSON Schema of a scene file. It offers our own spelling of each name, though the reader takes Blender's too.

use serde_json::{Map, Value, json};

use crate::nodes;
use crate::scene::export;
use crate::scene::settings::{self, CameraSettings, IvySettings, LightType, RenderSettings};
use crate::schema::{Choice, Key, KeyKind, Table};

pub fn json_schema() -> Value {
    let list = |item: Value| json!({ "type": "array", "items": item });
    let named = |item: Value| json!({ "type": "object", "additionalProperties": item });
    let node = variants(nodes::all().map(|kind| (kind.name, kind.help, table(&kind.inputs, true))));
    let light = variants(LightType::OPTIONS.iter().map(|(name, kind)| (*name, "A light.", table(&kind.keys(), false))));
    let with = |keys: &[Key], nested: Vec<(&str, Value)>| {
        let mut schema = table(keys, false);
        nested.into_iter().for_each(|(name, inner)| schema["properties"][name] = inner);
        schema
    };
    let mut root = with(
        &settings::root_keys(),
        vec![
            ("render", table(&RenderSettings::keys(), false)),
            ("camera", table(&CameraSettings::keys(), false)),
            ("world", with(&settings::world_keys(), vec![("nodes", named(node.clone()))])),
            ("lights", list(light)),
            (
                "objects",
                list(with(
                    &settings::object_keys(),
                    vec![
                        ("scatter", list(table(&settings::scatter_keys(), false))),
                        ("ivy", list(table(&IvySettings::keys(), false))),
                    ],
                )),
            ),
            ("materials", named(with(&settings::material_keys(), vec![("nodes", named(node))]))),
        ],
    );
    root["$schema"] = json!("http://json-schema.org/draft-07/schema#");
    root["title"] = json!("ivyray scene");
    root
}

/// The schema of tables that their `type` tells apart.
fn variants(kinds: impl Iterator<Item = (&'static str, &'static str, Value)>) -> Value {
    let variant = |(name, help, mut schema): (&str, &str, Value)| {
        schema["properties"]["type"] = json!({ "const": name, "description": help });
        // A script's other keys are its shader's parameters.
        if name == nodes::script::NAME {
            schema["additionalProperties"] = json!(true);
        }
        schema
    };
    json!({ "required": ["type"], "anyOf": kinds.map(variant).collect::<Vec<_>>() })
}

fn table(keys: &[Key], in_node: bool) -> Value {
    let properties: Map<_, _> = keys.iter().map(|key| (key.name.into(), property(key, in_node))).collect();
    let required: Vec<_> = keys.iter().filter(|key| key.required).map(|key| key.name).collect();
    json!({ "type": "object", "properties": properties, "required": required, "additionalProperties": false })
}

fn property(key: &Key, in_node: bool) -> Value {
    let numbers = |types: &[&str], least: usize, most: usize| json!({ "type": types, "items": { "type": "number" }, "minItems": least, "maxItems": most });
    let mut schema = match &key.kind {
        KeyKind::Number if in_node => numbers(&["number", "boolean", "array", "string"], 3, 3),
        KeyKind::Vector if in_node => numbers(&["number", "array", "string"], 3, 3),
        KeyKind::Number => json!({ "type": "number" }),
        KeyKind::Whole => json!({ "type": "integer" }),
        KeyKind::Vector => numbers(&["number", "array"], 3, 3),
        KeyKind::Color => numbers(&["number", "array", "string"], 3, 4),
        KeyKind::Pair => numbers(&["number", "array"], 2, 2),
        KeyKind::Flag => json!({ "type": "boolean" }),
        KeyKind::Choice(words) => json!({ "enum": words }),
        KeyKind::Stops => {
            json!({ "type": "array", "minItems": 1, "items": { "type": "array", "minItems": 2, "maxItems": 2 } })
        }
        KeyKind::Shader | KeyKind::Link | KeyKind::Text | KeyKind::File | KeyKind::Image => json!({ "type": "string" }),
        KeyKind::Points => json!({ "type": "array", "items": numbers(&["array"], 3, 3) }),
        KeyKind::Nested => json!({}),
    };
    schema["description"] = json!(key.help);
    for (name, bound) in
        [("minimum", key.least), ("maximum", key.most)].into_iter().filter(|bound| bound.1.abs() < 1e11)
    {
        schema[name] = json!(bound);
    }
    if let Some(default) = key.default.as_ref().filter(|_| key.kind != KeyKind::Pair) {
        schema["default"] = export::setting(default);
    }
    schema
}
