//! The list of all node types.

use std::sync::{Arc, LazyLock};

use super::{color, converter, input, pattern, script, shader, texture, vector};
use crate::error::{Error, Result};
use crate::schema::same_name;
use crate::shading::NodeType;

pub struct Group {
    pub name: &'static str,
    pub types: Vec<Arc<NodeType>>,
}

impl Group {
    fn new(name: &'static str, types: Vec<NodeType>) -> Self {
        Self { name, types: types.into_iter().map(Arc::new).collect() }
    }
}

pub fn groups() -> &'static [Group] {
    static GROUPS: LazyLock<[Group; 8]> = LazyLock::new(|| {
        [
            Group::new("Pattern", pattern::types()),
            Group::new("Input", input::types()),
            Group::new("Texture", texture::types()),
            Group::new("Colour", color::types()),
            Group::new("Vector", vector::types()),
            Group::new("Converter", converter::types()),
            Group::new("Shader", shader::types()),
            Group::new("Script", vec![script::definition()]),
        ]
    });
    &*GROUPS
}

pub fn all() -> impl Iterator<Item = &'static Arc<NodeType>> {
    groups().iter().flat_map(|group| &group.types)
}

pub fn find(name: &str) -> Result<&'static Arc<NodeType>> {
    let unknown = || Error::new(format!("there is no node type `{name}`")).suggest(name, all().map(|kind| kind.name));
    all().find(|kind| same_name(kind.name, name)).ok_or_else(unknown)
}
