//! Named values that a mesh has besides its positions, normals and UVs.

use std::hash::BuildHasher;

use glam::Vec4;
use rustc_hash::FxBuildHasher;

/// Stands for a name while rendering, in 24 bits.
#[derive(Clone, Copy, PartialEq)]
pub struct AttributeId(pub u32);

impl AttributeId {
    /// The attribute that takes the place of a mesh's generated coordinates.
    pub const GENERATED: &str = "generated";

    pub fn of(name: &str) -> Self {
        Self(FxBuildHasher.hash_one(name) as u32 >> 8)
    }
}

#[derive(Clone)]
pub struct MeshAttribute {
    pub name: String,
    pub id: AttributeId,
    /// One for each of the mesh's UVs, so that it can differ from corner to corner.
    pub values: Vec<Vec4>,
}

impl MeshAttribute {
    /// With only the value for faces without UVs.
    pub fn new(name: String) -> Self {
        Self { id: AttributeId::of(&name), name, values: vec![Vec4::ZERO] }
    }
}
