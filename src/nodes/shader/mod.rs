//! Nodes that give closures.

mod add_shader;
mod diffuse;
mod distribution;
mod emission;
mod glass;
mod glossy;
mod mix_shader;
mod principled;
mod refraction;
mod sheen;
mod translucent;
mod transparent;

use crate::shading::NodeType;

pub fn types() -> Vec<NodeType> {
    vec![
        diffuse::definition(),
        glossy::definition(),
        translucent::definition(),
        transparent::definition(),
        emission::definition(),
        glass::definition(),
        refraction::definition(),
        sheen::definition(),
        principled::definition(),
        mix_shader::definition(),
        add_shader::definition(),
    ]
}
