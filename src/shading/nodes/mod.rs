//! The node types. Each is defined in one place, with its sockets, defaults, help and arithmetic, and listed in [`all`].

mod bump;
mod cobble;
mod color_ramp;
mod convert;
mod hue_saturation;
mod image;
mod input;
mod knot;
mod leaf;
mod light_path;
mod mapping;
mod math;
mod mix_color;
mod node;
mod noise;
mod pattern;
mod principled;
mod shaders;
mod vector_math;
mod veins;
mod voronoi;
mod wave;
mod wiggles;

use std::sync::LazyLock;

pub use node::{Node, Signal};

use crate::error::Result;
use crate::schema::{Key, Kind};

/// What every node's file needs.
mod prelude {
    pub use super::super::kernel::{Block, Kernel};
    pub use super::super::site::{Site, Vector};
    pub use super::super::tape::{ONE, Value, ZERO, apply, call};
    pub use super::{Node, NodeType, Signal, color_out, number_out, vector_out};
    pub use crate::schema::{Key, Kind};
    pub use crate::simd::{Float, Real, Simd, Triple};
}

pub struct NodeType {
    pub name: &'static str,
    pub help: &'static str,
    pub inputs: Vec<Key>,
    pub outputs: Vec<Key>,
    /// Gives a signal for each output.
    pub(super) record: fn(&Node) -> Result<Vec<Signal>>,
    /// An input that is also needed beside the shading point, and the input that says how many pixels away.
    pub(super) slope_of: Option<[&'static str; 2]>,
}

impl NodeType {
    fn new(
        name: &'static str,
        help: &'static str,
        inputs: impl IntoIterator<Item = Key>,
        outputs: impl IntoIterator<Item = Key>,
        record: fn(&Node) -> Result<Vec<Signal>>,
    ) -> Self {
        Self { name, help, inputs: Vec::from_iter(inputs), outputs: Vec::from_iter(outputs), record, slope_of: None }
    }
}

pub fn number_out(name: &'static str, help: &'static str) -> Key {
    Key::new(name, Kind::Number, help).alias(if name == "fac" { &["factor"] } else { &[] })
}

pub fn vector_out(name: &'static str, help: &'static str) -> Key {
    Key::new(name, Kind::Vector, help)
}

pub fn color_out(name: &'static str, help: &'static str) -> Key {
    Key::new(name, Kind::Color, help)
}

/// Every node type, by group.
pub fn groups() -> &'static [(&'static str, Vec<NodeType>)] {
    static GROUPS: LazyLock<Vec<(&str, Vec<NodeType>)>> = LazyLock::new(|| {
        use {convert::*, input::*, shaders::*};
        vec![
            (
                "Pattern",
                vec![
                    leaf::leaf(),
                    veins::veins(),
                    veins::venation(),
                    wiggles::wiggles(),
                    cobble::cobble(),
                    knot::knot(),
                    mapping::rotate_z(),
                ],
            ),
            (
                "Input",
                vec![
                    texcoord(),
                    geometry(),
                    object_info(),
                    light_path::light_path(),
                    value(),
                    fresnel(),
                    layer_weight(),
                ],
            ),
            (
                "Convert",
                vec![
                    math::math(),
                    vector_math::vector_math(),
                    mapping::mapping(),
                    map_range(),
                    clamp(),
                    separate_xyz(),
                    combine_xyz(),
                ],
            ),
            ("Colour", vec![mix_color::mix_color(), color_ramp::color_ramp(), hue_saturation::hue_saturation()]),
            ("Texture", vec![noise::noise(), voronoi::voronoi(), wave::wave(), wave::checker(), image::image()]),
            ("Normal", vec![bump::bump(), bump::normal_map(), bump::displacement()]),
            (
                "Shader",
                vec![
                    diffuse(),
                    glossy(),
                    translucent(),
                    transparent(),
                    emission(),
                    glass(),
                    principled::principled(),
                    mix_shader(),
                    add_shader(),
                ],
            ),
        ]
    });
    &GROUPS
}

pub fn all() -> impl Iterator<Item = &'static NodeType> {
    groups().iter().flat_map(|(_, types)| types)
}

pub fn find(name: &str) -> Result<&'static NodeType> {
    let unknown = || {
        crate::error::Error::new(format!("there is no node type `{name}`")).suggest(name, all().map(|kind| kind.name))
    };
    all().find(|kind| crate::schema::same_name(kind.name, name)).ok_or_else(unknown)
}
