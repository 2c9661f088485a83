//! Writes meshes as an OBJ file.

use std::io::{Result, Write};

use glam::DVec3;

use crate::geometry::mesh::Mesh;

/// Writes each mesh as an object that is named as its first slot, with normals and UVs all over. `to_file` turns a
/// direction into the file's axes, and `origin` is what the positions are measured from.
pub fn write(file: &mut impl Write, meshes: &[&Mesh], origin: DVec3, to_file: impl Fn(DVec3) -> DVec3) -> Result<()> {
    let mut before = [0; 3];
    for mesh in meshes {
        writeln!(file, "o {0}\nusemtl {0}", mesh.slots[0])?;
        for position in &mesh.positions {
            // Far from the origin, single precision is not enough.
            match to_file(position.as_dvec3() + origin) {
                exact if origin != DVec3::ZERO => writeln!(file, "v {} {} {}", exact.x, exact.y, exact.z)?,
                near => writeln!(file, "v {} {} {}", near.x as f32, near.y as f32, near.z as f32)?,
            }
        }
        for uv in &mesh.uvs[1..] {
            writeln!(file, "vt {:.4} {:.4}", uv.x, uv.y)?;
        }
        for normal in mesh.normals[1..].iter().map(|normal| to_file(normal.as_dvec3())) {
            writeln!(file, "vn {:.4} {:.4} {:.4}", normal.x, normal.y, normal.z)?;
        }

        for triangle in &mesh.triangles {
            write!(file, "f")?;
            for corner in triangle.corners {
                write!(
                    file,
                    " {}/{}/{}",
                    before[0] + corner.position + 1,
                    before[1] + corner.uv,
                    before[2] + corner.normal
                )?;
            }
            writeln!(file)?;
        }
        let counts = [mesh.positions.len(), mesh.uvs.len() - 1, mesh.normals.len() - 1];
        before = std::array::from_fn(|kind| before[kind] + counts[kind] as u32);
    }
    Ok(())
}
