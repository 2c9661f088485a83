//! From the bytes of an OBJ file to a mesh.

use std::path::Path;

use glam::{DVec3, Vec3, Vec4};

use super::assemble::assemble;
use super::filter::{Filter, Notes};
use super::respell::Fault;
use crate::error::{Error, Result};
use crate::files;
use crate::geometry::bounds::Bounds;
use crate::geometry::far::local_origin;
use crate::geometry::mesh::Mesh;

pub struct Obj {
    pub mesh: Mesh,
    /// The rest of each `mtllib` line.
    pub libraries: Vec<String>,
    /// A warning that says what was skipped.
    pub warning: Option<String>,
}

pub fn read(path: &Path) -> Result<Obj> {
    parse(&files::read(path)?, path)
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

    let mesh = Mesh { origin, colors, attributes, ..assemble(raw, &mut notes) };
    if mesh.triangles.is_empty() {
        return Err(Error::file("use", path, "it has no faces"));
    }
    let skipped: Vec<_> = notes.skipped.iter().map(|(what, count)| format!("{what} ({count})")).collect();
    let warning = (!skipped.is_empty()).then(|| format!("{}: skipped {}", path.display(), skipped.join(", ")));
    Ok(Obj { mesh, libraries: notes.libraries, warning })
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
