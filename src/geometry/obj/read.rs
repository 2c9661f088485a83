//! From the bytes of an OBJ file to a mesh.

use std::path::Path;

use glam::{DVec3, Vec2, Vec3, Vec4};

use super::filter::{Filter, Notes};
use super::respell::Fault;
use crate::error::{Error, Result};
use crate::files;
use crate::geometry::bounds::Bounds;
use crate::geometry::faces::Faces;
use crate::geometry::far::local_origin;
use crate::geometry::left_out::LeftOut;
use crate::geometry::mesh::Mesh;

pub struct Obj {
    pub mesh: Mesh,
    /// The rest of each `mtllib` line.
    pub libraries: Vec<String>,
    pub left_out: LeftOut,
}

pub fn parse(bytes: &[u8], path: &Path) -> Result<Obj> {
    let text = files::narrow(bytes);
    let (mut raw, mut notes) = load(&text, path, DVec3::ZERO)?;

    // Only now can it be told whether the mesh lies far away. If so it is read again, from an origin of its own.
    let bounds = Bounds::of(raw.positions.as_chunks().0.iter().map(|&position| Vec3::from(position)));
    let origin = local_origin(bounds.centre().as_dvec3(), bounds.size().length().into());
    if origin != DVec3::ZERO {
        (raw, notes) = load(&text, path, origin)?;
    }

    // Bring the colours into the order of the positions, and the attributes into that of the UVs.
    let positions = notes.position_uses.file_indices(&raw.indices, raw.positions.len() / 3);
    let colors = std::mem::take(&mut notes.colors).finish(positions.into_iter());
    let mut attributes = std::mem::take(&mut notes.attributes);
    for attribute in &mut attributes {
        let uvs = notes.uv_uses.file_indices(&raw.texcoord_indices, raw.texcoords.len() / 2);
        let value = |index: usize| attribute.values.get(index + 1).copied().unwrap_or_default();
        attribute.values = [Vec4::ZERO].into_iter().chain(uvs.into_iter().map(value)).collect();
    }

    // Make the mesh. There are no arities if all faces are triangles.
    let triples = |values: &[f32]| values.as_chunks().0.iter().map(|&triple| Vec3::from(triple)).collect::<Vec<_>>();
    let uvs = raw.texcoords.as_chunks().0.iter().map(|&pair| Vec2::from(pair));
    let plain = Mesh::new(triples(&raw.positions), triples(&raw.normals).into_iter(), uvs);
    let mut mesh = Mesh { origin, colors, attributes, slots: notes.slots, ..plain };
    let mut end = 0;
    let ends: Vec<_> = raw
        .face_arities
        .iter()
        .map(|arity| {
            end += arity;
            end
        })
        .collect();
    let faces = Faces {
        positions: &raw.indices,
        normals: &raw.normal_indices,
        uvs: &raw.texcoord_indices,
        ends: &ends,
        runs: &notes.runs,
    };
    notes.left_out.add("faces of fewer than three corners", mesh.set_faces(&faces));
    Ok(Obj { mesh, libraries: notes.libraries, left_out: notes.left_out })
}

fn load(text: &[u8], path: &Path, origin: DVec3) -> Result<(tobj::Mesh, Notes)> {
    let mut filter = Filter::new(text, origin);
    let loaded = tobj::load_obj_buf(&mut filter, &tobj::LoadOptions::default(), |_| Ok(Default::default()));
    let notes =
        filter.finish().map_err(|Fault { line, cause }| Error::new(cause).at(format!("{}:{line}", path.display())))?;
    let raw =
        loaded.map_err(|cause| Error::file("read", path, cause))?.0.pop().map(|model| model.mesh).unwrap_or_default();
    Ok((raw, notes))
}
