//! The imports and helpers that every node's file needs.

pub use crate::error::{Error, Result};
pub use crate::schema::{Choice, Key, KeyKind, Rgb};
pub(crate) use crate::schema::{choice, keys};
pub use crate::shading::{Closure, Generated, Node, NodeType, Normal, Position, Signal, Vector, as_weight};
pub use crate::simd::{Float, Real, Simd, Triple};
pub use crate::vm::{Kernel, ONE, Value, ZERO, call, call_with};

/// Blender's names for `fac`.
pub const FACTOR: &[&str] = &["factor", "factor_float"];

/// Cycles' bound on an index of refraction, which keeps its reciprocal finite.
pub const LEAST_IOR: f32 = 1e-5;

pub fn number_out(name: &'static str, help: &'static str) -> Key {
    Key::new(name, KeyKind::Number, help).alias(if name == "fac" { FACTOR } else { &[] })
}

pub fn vector_out(name: &'static str, help: &'static str) -> Key {
    Key::new(name, KeyKind::Vector, help)
}

pub fn color_out(name: &'static str, help: &'static str) -> Key {
    Key::new(name, KeyKind::Color, help)
}

pub fn shader_out(name: &'static str) -> Key {
    Key::new(name, KeyKind::Shader, "For a material's `surface`, or another shader.")
}
