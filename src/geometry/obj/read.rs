//! From the bytes of an OBJ file to a mesh.

use std::path::Path;

use glam::{Vec2, Vec3};

use super::filter::{Filter, Notes, Spelling};
use super::respell::Fault;
use crate::error::{Error, Result};
use crate::geometry::mesh::{Corner, Mesh};
use crate::{files, limits};

pub struct Obj {
    pub mesh: Mesh,
    /// The rest of each `mtllib` line.
    pub libraries: Vec<String>,
    /// Says what was skipped.
    pub warning: Option<String>,
}

pub fn read(path: &Path) -> Result<Obj> {
    parse(&files::read(path)?, path)
}

pub fn parse(bytes: &[u8], path: &Path) -> Result<Obj> {
    let text = files::narrow(bytes);
    let (raw, mut notes) =
        load(&text, path, Spelling::AsWritten).or_else(|_| load(&text, path, Spelling::Respelled))?;
    let mesh = assemble(raw, &mut notes);
    if mesh.triangles.is_empty() {
        return Err(Error::file("use", path, "it has no faces"));
    }
    let skipped: Vec<_> = notes.skipped.iter().map(|(what, count)| format!("{what} ({count})")).collect();
    let warning = (!skipped.is_empty()).then(|| format!("{}: skipped {}", path.display(), skipped.join(", ")));
    Ok(Obj { mesh, libraries: notes.libraries, warning })
}

fn load(text: &[u8], path: &Path, spelling: Spelling) -> Result<(tobj::Mesh, Notes)> {
    let mut filter = Filter::new(text, spelling);
    let loaded = tobj::load_obj_buf(&mut filter, &tobj::LoadOptions::default(), |_| Ok(Default::default()));
    let notes =
        filter.finish().map_err(|Fault { line, cause }| Error::new(cause).at(format!("{}:{line}", path.display())))?;
    let raw =
        loaded.map_err(|cause| Error::file("read", path, cause))?.0.pop().map(|model| model.mesh).unwrap_or_default();
    if !raw.positions.iter().all(|coordinate| coordinate.abs() <= limits::MAGNITUDE) {
        return Err(Error::file("read", path, "a position is not a finite number"));
    }
    Ok((raw, notes))
}

fn assemble(raw: tobj::Mesh, notes: &mut Notes) -> Mesh {
    let triples = |values: &[f32]| values.as_chunks().0.iter().map(|&triple| Vec3::from(triple)).collect::<Vec<_>>();
    let uvs = raw.texcoords.as_chunks().0.iter().map(|&pair| Vec2::from(pair));
    let mut mesh = Mesh::new(triples(&raw.positions), triples(&raw.normals).into_iter(), uvs);
    mesh.triangles.reserve_exact(raw.indices.len().saturating_sub(2 * notes.faces));
    let mut first = 0;
    let mut run = 0;
    let mut corners = Vec::new();
    let mut groups = Vec::new();
    for face in 0..notes.faces {
        // Find the face's corners.
        let count = raw.face_arities.get(face).map_or(3, |&count| count as usize);
        run += usize::from(notes.runs.get(run + 1).is_some_and(|next| next.0 == face));
        let style = notes.runs[run].1;
        let optional =
            |indices: &[u32], given, at: usize| indices.get(at).filter(|_| given).map_or(0, |index| index + 1);
        corners.clear();
        corners.extend((first..first + count).zip(raw.indices.iter().skip(first)).map(|(at, &position)| Corner {
            position,
            normal: optional(&raw.normal_indices, style.normals, at),
            uv: optional(&raw.texcoord_indices, style.uvs, at),
        }));
        first += count;
        if corners.len() < 3 {
            notes.skip("faces of fewer than three corners");
            continue;
        }

        // A face whose normals have no length was still meant to be smooth.
        let lacking = corners.iter().any(|corner| mesh.normals[corner.normal as usize] == Vec3::ZERO);
        let group = if corners[0].normal > 0 { style.smoothing.max(1) } else { style.smoothing };
        mesh.add_face(&corners, style.slot);
        groups.resize(mesh.triangles.len(), if lacking { group } else { 0 });
    }
    mesh.slots = std::mem::take(&mut notes.slots);
    mesh.smooth(|triangle, _| (groups[triangle] > 0).then_some(groups[triangle]));
    mesh.find_islands();
    mesh
}
