//! From the elements of a PLY file to vertices and faces.

use std::borrow::Cow;

use glam::{DVec3, Vec2, Vec3, Vec4};
use serde_ply::{ElementDef, PlyReader, PropertyType, ScalarType};

use super::columns::{Column, Columns};
use crate::color::decode_srgb;
use crate::error::{Error, Result};
use crate::geometry::faces::{Run, Style};
use crate::geometry::far::local_origin;
use crate::geometry::left_out::LeftOut;
use crate::geometry::vertices::IndexedMesh;

const COLOR_NAMES: [[&str; 3]; 2] = [["red", "green", "blue"], ["diffuse_red", "diffuse_green", "diffuse_blue"]];
const UV_NAMES: [[&str; 2]; 3] = [["s", "t"], ["u", "v"], ["texture_u", "texture_v"]];

/// An element with all its rows.
struct Element {
    definition: ElementDef,
    columns: Vec<Column>,
}

pub fn parse(bytes: &[u8], left_out: &mut LeftOut) -> Result<IndexedMesh> {
    let bytes = with_ascii_header(bytes);
    let header_fault = |cause| Error::new(format!("its header is wrong: {cause}"));
    let mut reader = PlyReader::from_reader(&bytes[..]).map_err(header_fault)?;
    let textures = reader.header().comments.iter().filter(|comment| comment.starts_with("TextureFile"));
    left_out.add("textures", textures.count());

    let mut mesh = IndexedMesh::default();
    while let Some(definition) = reader.current_element().cloned() {
        // Each row takes at least a byte.
        let ElementDef { name, count, .. } = definition.clone();
        if count > bytes.len() {
            return Err(Error::new(format!("it is cut short: it cannot hold its {count} rows of `{name}`")));
        }
        let read = reader.next_element().map_err(|cause| Error::new(format!("element `{name}`: {cause}")));
        let Columns(columns) = read?;
        let element = Element { definition, columns };
        match name.as_str() {
            _ if count == 0 => {}
            "vertex" if mesh.positions.is_empty() => element.add_vertices(&mut mesh)?,
            "face" => element.add_faces(&mut mesh, left_out)?,
            "tristrips" => element.add_strips(&mut mesh)?,
            _ => left_out.add(&format!("`{name}` elements"), count),
        }
    }
    if mesh.corners.is_empty() {
        left_out.add("points", mesh.positions.len());
    }

    let style = Style { uvs: !mesh.uvs.is_empty(), normals: !mesh.normals.is_empty(), ..Style::default() };
    mesh.runs.push(Run { first_face: 0, style });
    Ok(mesh)
}

/// The file with nothing but ASCII in its header. Comments come in any encoding, and the parser takes only UTF-8.
fn with_ascii_header(bytes: &[u8]) -> Cow<'_, [u8]> {
    let length = memchr::memmem::find(bytes, b"end_header").unwrap_or_default();
    let mut bytes = Cow::from(bytes);
    if !bytes[..length].is_ascii() {
        bytes.to_mut()[..length].iter_mut().filter(|byte| !byte.is_ascii()).for_each(|byte| *byte = b'?');
    }
    bytes
}

impl Element {
    fn find(&self, name: &str) -> Option<(&PropertyType, &Column)> {
        let index = self.definition.properties.iter().position(|property| property.name == name)?;
        Some((&self.definition.properties[index].property_type, self.columns.get(index)?))
    }

    /// The rows of the properties with these `names`, if each is there and is a single number.
    fn rows<const N: usize>(&self, names: [&str; N]) -> Option<impl Iterator<Item = [f64; N]> + Clone + use<'_, N>> {
        let columns = names.map(|name| self.find(name).filter(|(_, column)| column.ends.is_empty()));
        let columns: [&Column; N] =
            Vec::from_iter(columns.into_iter().flatten().map(|found| found.1)).try_into().ok()?;
        Some((0..self.definition.count).map(move |row| columns.map(|column| column.values[row])))
    }

    /// The value of a colour's property that stands for 1.
    fn full_value(&self, name: &str) -> f64 {
        match self.find(name) {
            Some((PropertyType::Scalar(ScalarType::F32 | ScalarType::F64), _)) => 1.0,
            Some((PropertyType::Scalar(ScalarType::U16), _)) => 65535.0,
            _ => 255.0,
        }
    }

    fn add_vertices(&self, mesh: &mut IndexedMesh) -> Result<()> {
        // Survey coordinates are rounded to single precision only once they are measured from an origin near them.
        let positions = self.rows(["x", "y", "z"]).ok_or_else(|| Error::new("its vertices need `x`, `y` and `z`"))?;
        let positions = positions.map(DVec3::from);
        let low = positions.clone().fold(DVec3::INFINITY, DVec3::min);
        let high = positions.clone().fold(DVec3::NEG_INFINITY, DVec3::max);
        mesh.origin = local_origin(low.midpoint(high), low.distance(high));
        mesh.positions = positions.map(|position| (position - mesh.origin).as_vec3()).collect();

        if let Some(normals) = self.rows(["nx", "ny", "nz"]) {
            mesh.normals = normals.map(|normal| DVec3::from(normal).as_vec3()).collect();
        }
        if let Some(uvs) = UV_NAMES.into_iter().find_map(|names| self.rows(names)) {
            mesh.uvs = uvs.map(|[u, v]| Vec2::new(u as f32, v as f32)).collect();
        }
        mesh.colors = COLOR_NAMES.into_iter().find_map(|names| self.colors(names)).unwrap_or_default();
        Ok(())
    }

    /// The linear colours and the alphas of the rows, if they have the channels with these `names`.
    fn colors(&self, names: [&str; 3]) -> Option<Vec<Vec4>> {
        let unit = |value: f64, full: f64| if value.is_finite() { (value / full).clamp(0.0, 1.0) as f32 } else { 0.0 };
        let full = self.full_value(names[0]);
        let linear = |row: [f64; 3]| Vec3::from(row.map(|value| decode_srgb(unit(value, full)))).extend(1.0);
        let mut colors: Vec<_> = self.rows(names)?.map(linear).collect();

        let opaque = self.full_value("alpha");
        for (color, [alpha]) in colors.iter_mut().zip(self.rows(["alpha"]).into_iter().flatten()) {
            color.w = unit(alpha, opaque);
        }
        Some(colors)
    }

    fn vertex_indices(&self) -> Result<&Column> {
        let found = self.find("vertex_indices").or_else(|| self.find("vertex_index"));
        let list = found.map(|(_, column)| column).filter(|column| !column.ends.is_empty());
        list.ok_or_else(|| Error::new(format!("its `{}` elements need a list `vertex_indices`", self.definition.name)))
    }

    fn add_faces(&self, mesh: &mut IndexedMesh, left_out: &mut LeftOut) -> Result<()> {
        let indices = self.vertex_indices()?;
        if let Some(index) = indices.values.iter().find(|&&index| index < 0.0) {
            return Err(Error::new(format!("a face has the vertex index {index}")));
        }
        let first = mesh.corners.len() as u32;
        mesh.corners.extend(indices.values.iter().map(|&index| index as u32));
        mesh.ends.extend(indices.ends.iter().map(|end| first + end));

        for (property, what) in [("red", "the colours of faces"), ("texcoord", "the UVs of faces")] {
            left_out.add(what, self.find(property).map_or(0, |_| self.definition.count));
        }
        Ok(())
    }

    /// Adds strips of triangles. A negative index ends one, as does the end of a row.
    fn add_strips(&self, mesh: &mut IndexedMesh) -> Result<()> {
        let indices = self.vertex_indices()?;
        let mut start = 0;
        for &end in &indices.ends {
            for strip in indices.values[start..end as usize].split(|&index| index < 0.0) {
                for (step, triangle) in strip.windows(3).enumerate() {
                    let order = if step % 2 == 0 { [0, 1, 2] } else { [1, 0, 2] };
                    mesh.corners.extend(order.map(|corner| triangle[corner] as u32));
                    mesh.ends.push(mesh.corners.len() as u32);
                }
            }
            start = end as usize;
        }
        Ok(())
    }
}
