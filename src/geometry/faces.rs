//! The one way from a file's faces to a mesh's triangles, whatever the format.

use glam::Vec3;
use rustc_hash::FxHashSet;

use super::double_sided::find_back_faces;
use super::mesh::{Corner, Mesh};

/// The properties of a face besides its indices.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Style {
    pub slot: u16,
    /// The smoothing group, where 0 is flat.
    pub smoothing: u32,
    /// Whether the face has UVs, and whether it has normals.
    pub uvs: bool,
    pub normals: bool,
}

/// Neighbouring faces of one style.
#[derive(Clone, Copy)]
pub struct Run {
    pub first_face: usize,
    pub style: Style,
}

/// A file's faces. The caller has checked their indices, which count from 0.
pub struct Faces<'a> {
    /// For each corner, the index of its position, of its normal and of its UV.
    pub positions: &'a [u32],
    pub normals: &'a [u32],
    pub uvs: &'a [u32],
    /// For each face, the corner after its last. It is empty if all faces are triangles.
    pub ends: &'a [u32],
    pub runs: &'a [Run],
}

impl<'a> Faces<'a> {
    fn count(&self) -> usize {
        if self.ends.is_empty() { self.positions.len() / 3 } else { self.ends.len() }
    }

    fn first_corner(&self, face: usize) -> usize {
        if self.ends.is_empty() || face == 0 { face * 3 } else { self.ends[face - 1] as usize }
    }

    fn positions(&self, face: usize) -> &'a [u32] {
        self.positions.get(self.first_corner(face)..self.first_corner(face + 1)).unwrap_or_default()
    }

    /// Makes `corners` those of a face, and gives its style.
    fn read(&self, face: usize, corners: &mut Vec<Corner>) -> Style {
        let style = self.runs[self.runs.partition_point(|run| run.first_face <= face) - 1].style;
        let optional =
            |indices: &[u32], is_given, at: usize| indices.get(at).filter(|_| is_given).map_or(0, |index| index + 1);

        corners.clear();
        corners.extend((self.first_corner(face)..).zip(self.positions(face)).map(|(at, &position)| Corner {
            position,
            normal: optional(self.normals, style.normals, at),
            uv: optional(self.uvs, style.uvs, at),
        }));
        style
    }
}

impl Mesh {
    /// Gives a mesh its triangles. Returns how many faces were left out for having fewer than three corners.
    pub fn set_faces(&mut self, faces: &Faces) -> usize {
        self.triangles.reserve_exact(faces.positions.len().saturating_sub(2 * faces.count()));
        let back_faces = find_back_faces(&self.positions, faces.count(), |face| faces.positions(face));
        let is_back: FxHashSet<_> = back_faces.values().collect();

        // Cut the faces into triangles, each with its smoothing group. The back faces of double-sided pairs come last.
        let mut left_out = 0;
        let mut corners = Vec::new();
        let mut groups = Vec::new();
        let mut backs = Vec::new();
        let mut back_groups = Vec::new();
        for face in (0..faces.count()).filter(|face| !is_back.contains(face)) {
            let style = faces.read(face, &mut corners);
            if corners.len() < 3 {
                left_out += 1;
                continue;
            }
            let first = self.triangles.len();
            self.add_face(&corners, style.slot);
            groups.resize(self.triangles.len(), self.smoothing_group(&corners, style));

            if let Some(&back) = back_faces.get(&face) {
                let style = faces.read(back, &mut corners);
                backs.extend(self.make_backs(first, &corners, style.slot));
                back_groups.resize(backs.len(), self.smoothing_group(&corners, style));
            }
        }
        if !backs.is_empty() {
            self.triangles.extend(backs);
            groups.extend(back_groups);
            self.link_backs();
        }

        self.smooth(|triangle, _| Some(groups[triangle]).filter(|&group| group > 0));
        self.find_islands();
        left_out
    }

    /// The group in which a face is to get normals, or 0 if it is flat or has them.
    fn smoothing_group(&self, corners: &[Corner], style: Style) -> u32 {
        // A face whose normals have no length was still meant to be smooth.
        let lacks_normals = corners.iter().any(|corner| self.normals[corner.normal as usize] == Vec3::ZERO);
        let group = if corners[0].normal > 0 { style.smoothing.max(1) } else { style.smoothing };
        if lacks_normals { group } else { 0 }
    }
}
