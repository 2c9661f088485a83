//! STL files, as text or binary: bare triangles, whose normals are ignored as in Blender.
//!
//! No crate reads them here, since those that exist stop at the first of several solids, and take a binary file for
//! text if its header starts with `solid`, as many do.

use glam::Vec3;
use rustc_hash::FxHashMap;

use super::faces::{Run, Style};
use super::vertices::IndexedMesh;
use crate::error::{Error, Result};
use crate::files;

/// The bytes of a binary file's header, which ends with the count of triangles.
const HEADER: usize = 84;
/// The bytes of a binary triangle: a normal, three corners and two spare ones.
const TRIANGLE: usize = 50;

/// Whether a file of this `length`, which begins with `start`, is exactly as long as a binary STL file would be.
pub fn is_binary(start: &[u8], length: u64) -> bool {
    triangle_count(start).is_some_and(|count| HEADER as u64 + u64::from(count) * TRIANGLE as u64 == length)
}

/// Whether a file that begins with `start` is STL as text.
pub fn is_text(start: &[u8]) -> bool {
    let start = files::narrow(start);
    let opens_solid = start.trim_ascii_start().get(..5).is_some_and(|word| word.eq_ignore_ascii_case(b"solid"));
    opens_solid && !start.contains(&0)
}

fn triangle_count(bytes: &[u8]) -> Option<u32> {
    bytes.get(HEADER - 4..)?.first_chunk().map(|&count| u32::from_le_bytes(count))
}

pub fn parse(bytes: &[u8]) -> Result<IndexedMesh> {
    // Corners at one point become one vertex.
    let mut mesh = IndexedMesh { runs: vec![Run { first_face: 0, style: Style::default() }], ..Default::default() };
    let mut vertices = FxHashMap::default();
    let add_corner = |point: Vec3| {
        let next = mesh.positions.len() as u32;
        let vertex = *vertices.entry((point + 0.0).to_array().map(f32::to_bits)).or_insert(next);
        mesh.positions.extend((vertex == next).then_some(point));
        mesh.corners.push(vertex);
    };

    const LOOKED_AT: usize = 512;
    if !is_binary(bytes, bytes.len() as u64) && is_text(&bytes[..bytes.len().min(LOOKED_AT)]) {
        read_text(&files::to_text(bytes), add_corner)?;
    } else {
        read_binary(bytes, add_corner)?;
    }
    Ok(mesh)
}

fn read_binary(bytes: &[u8], mut add_corner: impl FnMut(Vec3)) -> Result<()> {
    let count = triangle_count(bytes).ok_or_else(|| Error::new("it is cut short in its header"))? as usize;
    let triangles = bytes[HEADER..].as_chunks::<TRIANGLE>().0;
    if triangles.len() < count {
        return Err(Error::new(format!("it is cut short: it has {} of its {count} triangles", triangles.len())));
    }

    // Some writers leave the count at zero.
    for triangle in if count == 0 { triangles } else { &triangles[..count] } {
        let numbers = triangle.as_chunks().0;
        for &corner in numbers[3..].as_chunks::<3>().0 {
            add_corner(corner.map(f32::from_le_bytes).into());
        }
    }
    Ok(())
}

fn read_text(text: &str, mut add_corner: impl FnMut(Vec3)) -> Result<()> {
    let mut open_corners = 0;
    let mut is_in_solid = false;
    for (number, line) in (1..).zip(text.lines()) {
        let fault = |cause: &str| Error::new(format!("line {number}: {cause}"));
        let mut words = line.split_ascii_whitespace();
        while let Some(word) = words.next() {
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
            if is("vertex") {
                let mut coordinate = || {
                    let parsed = words.next().and_then(|word| word.replace(',', ".").parse().ok());
                    parsed.ok_or_else(|| fault("a vertex needs three numbers"))
                };
                add_corner(Vec3::new(coordinate()?, coordinate()?, coordinate()?));
                open_corners += 1;
            } else if is("endfacet") && std::mem::take(&mut open_corners) != 3 {
                return Err(fault("a facet needs three vertices"));
            } else if is("solid") || is("endsolid") {
                // The rest of the line is a name.
                is_in_solid = is("solid");
                break;
            }
        }
    }
    if open_corners > 0 || is_in_solid {
        return Err(Error::new("it is cut short: its last solid has no `endsolid`"));
    }
    Ok(())
}
