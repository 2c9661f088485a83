//! The list of all node types.

use std::sync::LazyLock;

use super::{color, converter, input, pattern, shader, texture, vector};
use crate::error::{Error, Result};
use crate::schema::same_name;
use crate::shading::NodeType;

pub struct Group {
    pub name: &'static str,
    pub types: Vec<NodeType>,
}

pub fn groups() -> &'static [Group] {
    static GROUPS: LazyLock<[Group; 7]> = LazyLock::new(|| {
        [
            Group { name: "Pattern", types: pattern::types() },
            Group { name: "Input", types: input::types() },
            Group { name: "Texture", types: texture::types() },
            Group { name: "Colour", types: color::types() },
            Group { name: "Vector", types: vector::types() },
            Group { name: "Converter", types: converter::types() },
            Group { name: "Shader", types: shader::types() },
        ]
    });
    &*GROUPS
}

pub fn all() -> impl Iterator<Item = &'static NodeType> {
    groups().iter().flat_map(|group| &group.types)
}

pub fn find(name: &str) -> Result<&'static NodeType> {
    let unknown = || Error::new(format!("there is no node type `{name}`")).suggest(name, all().map(|kind| kind.name));
    all().find(|kind| same_name(kind.name, name)).ok_or_else(unknown)
}
