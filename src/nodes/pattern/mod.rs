//! The articles' patterns.

mod cobble;
mod knot;
mod leaf;
mod parameters;
mod rotate_z;
mod veins;
mod venation;
mod wiggles;

use crate::shading::NodeType;

pub fn types() -> Vec<NodeType> {
    vec![
        leaf::definition(),
        veins::definition(),
        venation::definition(),
        wiggles::definition(),
        cobble::definition(),
        knot::definition(),
        rotate_z::definition(),
    ]
}
