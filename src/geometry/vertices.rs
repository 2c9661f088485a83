//! Meshes from formats in which one index gives a corner's position, normal, UV and colour: glTF, PLY and STL.

use glam::{DVec3, Vec2, Vec3, Vec4};

use super::attributes::MeshAttribute;
use super::bounds::Bounds;
use super::faces::{Faces, Run};
use super::far::local_origin;
use super::left_out::LeftOut;
use super::mesh::Mesh;
use crate::error::{Error, Result};
use crate::limits;

/// A file's vertices and faces. Each list of the vertices' values has one for every position, or is empty.
#[derive(Default)]
pub struct IndexedMesh {
    /// The positions, measured from `origin`.
    pub positions: Vec<Vec3>,
    pub origin: DVec3,
    pub normals: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    pub colors: Vec<Vec4>,
    /// The named attributes, whose values follow a first one for faces without UVs.
    pub attributes: Vec<MeshAttribute>,
    /// For each vertex, the one that it was split from to have a normal or UV of its own, or else itself.
    pub welds: Vec<u32>,
    /// For each corner its vertex, and then the `ends` and `runs` of [`Faces`].
    pub corners: Vec<u32>,
    pub ends: Vec<u32>,
    pub runs: Vec<Run>,
    pub slots: Vec<String>,
}

impl IndexedMesh {
    /// Checks the indices, and makes a mesh of the vertices that faces use.
    pub fn into_mesh(mut self, left_out: &mut LeftOut) -> Result<Mesh> {
        let count = self.positions.len();
        if let Some(index) = self.corners.iter().chain(&self.welds).find(|&&index| index as usize >= count) {
            return Err(Error::new(format!("vertex index {index} is out of range: there are {count}, counted from 0")));
        }

        // Number the positions in the order of their first use.
        const UNUSED: u32 = u32::MAX;
        let mut numbers = vec![UNUSED; count];
        let mut used = Vec::with_capacity(count);
        let number = |&vertex: &u32| {
            let welded = *self.welds.get(vertex as usize).unwrap_or(&vertex) as usize;
            if numbers[welded] == UNUSED {
                numbers[welded] = used.len() as u32;
                used.push(welded as u32);
            }
            numbers[welded]
        };
        let corner_positions: Vec<_> = self.corners.iter().map(number).collect();

        // Measure the positions from an origin near them, if they lie far away.
        let is_sound = |position: Vec3| position.abs().cmple(Vec3::splat(limits::MAGNITUDE)).all();
        if let Some(vertex) = used.iter().find(|&&vertex| !is_sound(self.positions[vertex as usize])) {
            return Err(Error::new(format!("vertex {vertex} is NaN, infinite or beyond {:e}", limits::MAGNITUDE)));
        }
        let mut positions: Vec<_> = used.iter().map(|&vertex| self.positions[vertex as usize]).collect();
        let bounds = Bounds::of(positions.iter().copied());
        let shift = local_origin(bounds.centre().as_dvec3(), bounds.size().length().into());
        positions.iter_mut().for_each(|position| *position -= shift.as_vec3());

        // Attributes share the indices of the UVs, so they need some.
        if !self.attributes.is_empty() {
            self.uvs.resize(count, Vec2::ZERO);
        }
        let mut mesh = Mesh {
            origin: self.origin + shift,
            colors: used.iter().map_while(|&vertex| self.colors.get(vertex as usize)).copied().collect(),
            attributes: self.attributes,
            ..Mesh::new(positions, self.normals.into_iter(), self.uvs.into_iter())
        };
        if !self.slots.is_empty() {
            mesh.slots = self.slots;
        }

        let corners = &self.corners;
        let faces =
            Faces { positions: &corner_positions, normals: corners, uvs: corners, ends: &self.ends, runs: &self.runs };
        left_out.add("faces of fewer than three corners", mesh.set_faces(&faces));
        Ok(mesh)
    }
}
