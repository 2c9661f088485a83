//! From the bytes of an OBJ file to a mesh.

use std::path::Path;

use glam::{DVec3, Vec3, Vec4};

use super::assemble::assemble;
use super::filter::{Filter, Notes, Spelling};
use super::respell::Fault;
use crate::error::{Error, Result};
use crate::geometry::bounds::Bounds;
use crate::geometry::far::local_origin;
use crate::geometry::mesh::Mesh;
use crate::{files, limits};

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
    let respelled = |origin| load(&text, path, Spelling::Respelled { origin });
    let (mut raw, mut notes) = load(&text, path, Spelling::AsWritten).or_else(|_| respelled(DVec3::ZERO))?;

    // A mesh that lies far away is read again, from an origin of its own.
    let bounds = Bounds::of(raw.positions.as_chunks().0.iter().map(|&position| Vec3::from(position)));
    let origin = local_origin(bounds.centre().as_dvec3(), bounds.size().length().into());
    if origin != DVec3::ZERO {
        (raw, notes) = respelled(origin)?;
    }

    let mut mesh = Mesh { origin, ..assemble(raw, &mut notes) };

    // `tobj` keeps vectors in the order of their first use. Reading their indices in their place tells what that was.
    if !(notes.colors.is_empty() && notes.attributes.is_empty()) {
        let (numbered, _) = load(&text, path, Spelling::Numbered)?;
        let index = |halves: &[f32]| (halves[0] as usize) << 16 | halves[1] as usize;
        mesh.colors = std::mem::take(&mut notes.colors).finish(numbered.positions.chunks(3).map(index));
        for mut attribute in std::mem::take(&mut notes.attributes) {
            let value = |halves: &[f32]| attribute.values.get(index(halves) + 1).copied().unwrap_or_default();
            attribute.values = [Vec4::ZERO].into_iter().chain(numbered.texcoords.chunks(2).map(value)).collect();
            mesh.attributes.push(attribute);
        }
    }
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
