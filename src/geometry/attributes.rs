//! Named values that a mesh has besides its positions, normals and UVs.

use std::hash::BuildHasher;

use glam::Vec4;
use rustc_hash::FxBuildHasher;

/// A 24-bit hash that stands for an attribute's name while rendering.
#[derive(Clone, Copy, PartialEq)]
pub struct AttributeId(pub u32);

impl AttributeId {
    /// The name of the attribute that replaces a mesh's generated coordinates.
    pub const GENERATED: &str = "generated";

    pub fn of(name: &str) -> Self {
        Self(FxBuildHasher.hash_one(name) as u32 >> 8)
    }
}

#[derive(Clone)]
pub struct MeshAttribute {
    pub name: String,
    pub id: AttributeId,
    /// A value for each of the mesh's UVs, so that it can differ from corner to corner.
    pub values: Vec<Vec4>,
}

impl MeshAttribute {
    /// An attribute that has only the value for faces without UVs.
    pub fn new(name: String) -> Self {
        Self { id: AttributeId::of(&name), name, values: vec![Vec4::ZERO] }
    }
}
