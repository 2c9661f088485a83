//! Makes a mesh of the indices that `tobj` has read and the notes that the filter has taken.

use glam::{Vec2, Vec3};
use rustc_hash::FxHashSet;

use super::filter::{Notes, Style};
use crate::geometry::double_sided::find_back_faces;
use crate::geometry::mesh::{Corner, Mesh};

pub fn assemble(raw: tobj::Mesh, notes: &mut Notes) -> Mesh {
    let triples = |values: &[f32]| values.as_chunks().0.iter().map(|&triple| Vec3::from(triple)).collect::<Vec<_>>();
    let uvs = raw.texcoords.as_chunks().0.iter().map(|&pair| Vec2::from(pair));
    let mut mesh = Mesh::new(triples(&raw.positions), triples(&raw.normals).into_iter(), uvs);
    mesh.triangles.reserve_exact(raw.indices.len().saturating_sub(2 * notes.faces));
    mesh.slots = std::mem::take(&mut notes.slots);

    let runs = std::mem::take(&mut notes.runs);
    let faces = Faces::new(&raw, notes.faces, &runs);
    let back_faces = find_back_faces(&mesh.positions, notes.faces, |face| faces.positions(face));
    let is_back: FxHashSet<_> = back_faces.values().collect();

    // Cut the faces into triangles, each with its smoothing group. The back faces of double-sided pairs come last.
    let mut corners = Vec::new();
    let mut groups = Vec::new();
    let mut backs = Vec::new();
    let mut back_groups = Vec::new();
    for face in (0..notes.faces).filter(|face| !is_back.contains(face)) {
        let style = faces.read(face, &mut corners);
        if corners.len() < 3 {
            notes.skip("faces of fewer than three corners");
            continue;
        }
        let first = mesh.triangles.len();
        mesh.add_face(&corners, style.slot);
        groups.resize(mesh.triangles.len(), smoothing_group(&mesh, &corners, style));

        if let Some(&back) = back_faces.get(&face) {
            let style = faces.read(back, &mut corners);
            backs.extend(mesh.make_backs(first, &corners, style.slot));
            back_groups.resize(backs.len(), smoothing_group(&mesh, &corners, style));
        }
    }
    mesh.triangles.extend(backs);
    groups.extend(back_groups);

    mesh.link_backs();
    mesh.smooth(|triangle, _| groups[triangle]);
    mesh.find_islands();
    mesh
}

/// The group in which a face is to get normals, if it is smooth and lacks them.
fn smoothing_group(mesh: &Mesh, corners: &[Corner], style: Style) -> Option<u32> {
    // A face whose normals have no length was still meant to be smooth.
    let lacks_normals = corners.iter().any(|corner| mesh.normals[corner.normal as usize] == Vec3::ZERO);
    let group = if corners[0].normal > 0 { style.smoothing.max(1) } else { style.smoothing };
    (lacks_normals && group > 0).then_some(group)
}

/// The file's faces, by their numbers.
struct Faces<'a> {
    raw: &'a tobj::Mesh,
    /// The offset of each face among the indices, and the end of the last.
    starts: Vec<u32>,
    runs: &'a [(usize, Style)],
}

impl<'a> Faces<'a> {
    fn new(raw: &'a tobj::Mesh, count: usize, runs: &'a [(usize, Style)]) -> Self {
        let mut starts = vec![0];
        for face in 0..count {
            // There are no arities if all faces are triangles.
            starts.push(starts[face] + raw.face_arities.get(face).unwrap_or(&3));
        }
        Self { raw, starts, runs }
    }

    fn positions(&self, face: usize) -> &'a [u32] {
        self.raw.indices.get(self.starts[face] as usize..self.starts[face + 1] as usize).unwrap_or_default()
    }

    /// Makes `corners` those of a face, and gives its style.
    fn read(&self, face: usize, corners: &mut Vec<Corner>) -> Style {
        let style = self.runs[self.runs.partition_point(|run| run.0 <= face) - 1].1;
        let optional =
            |indices: &[u32], given, at: usize| indices.get(at).filter(|_| given).map_or(0, |index| index + 1);

        corners.clear();
        corners.extend((self.starts[face] as usize..).zip(self.positions(face)).map(|(at, &position)| Corner {
            position,
            normal: optional(&self.raw.normal_indices, style.normals, at),
            uv: optional(&self.raw.texcoord_indices, style.uvs, at),
        }));
        style
    }
}
