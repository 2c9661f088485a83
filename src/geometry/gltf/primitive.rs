//! Makes one mesh of the primitives of a glTF mesh.

use glam::{Vec2, Vec3, Vec4};

use super::accessor::{self, Array};
use super::asset::Asset;
use super::compression::decode_draco;
use super::deform::{Deformation, Influences};
use super::json::Json;
use crate::error::Result;
use crate::geometry::attributes::MeshAttribute;
use crate::geometry::faces::{Run, Style};
use crate::geometry::left_out::LeftOut;
use crate::geometry::mesh::Mesh;
use crate::geometry::vertices::IndexedMesh;
use crate::limits;

/// The attribute in which the exporter says which vertex each was split from, so that the surface stays in one piece.
const WELDS: &str = "_IVYRAY_WELD";

/// About how many bytes a triangle takes in a mesh and its tree.
const TRIANGLE_BYTES: usize = 128;

/// The name of the attribute that holds a further set of UVs, as in Blender.
pub fn uv_set_name(set: usize) -> String {
    format!("UVMap.{set:03}")
}

/// Reads a glTF `mesh`. Its slots get the `material_names` of the file.
pub fn read_mesh(
    asset: &Asset,
    mesh: Json,
    deformation: &Deformation,
    material_names: &[String],
    left_out: &mut LeftOut,
) -> Result<Mesh> {
    let mut indexed = IndexedMesh::default();
    let mut last_vertices = None;
    let mut first_vertex = 0;
    for json in mesh.list("primitives")? {
        let mode = json.whole_or("mode", 4)?;
        let attributes = json.object("attributes")?;
        if mode < 4 || attributes.get("POSITION").is_none() {
            left_out.add(["points", "lines", "lines", "lines", "primitives without positions"][mode.min(4)], 1);
            continue;
        }
        let primitive = Primitive::new(asset, json)?;

        // Primitives that differ only in their faces and materials share their vertices.
        let accessors = attributes.entries().map(|(name, index)| Ok((name, index.as_whole()?)));
        let is_plain = primitive.draco.is_none() && json.get("targets").is_none();
        let vertices = Some(accessors.collect::<Result<Vec<_>>>()?).filter(|_| is_plain);
        if vertices.is_none() || vertices != last_vertices {
            first_vertex = indexed.positions.len() as u32;
            primitive.add_vertices(&mut indexed, deformation)?;
            last_vertices = vertices;
        }

        // Add the faces, with the slot of their material.
        let material = json.get("material").map(|index| index.as_index("materials")).transpose()?;
        let name = material.map_or("", |index| &material_names[index]);
        let slot = indexed.slots.iter().position(|known| known == name).unwrap_or(indexed.slots.len());
        indexed.slots.extend((slot == indexed.slots.len()).then(|| name.into()));
        let slot = slot.try_into().map_err(|_| mesh.fault("has more than 65,536 materials"))?;
        let style = Style {
            slot,
            smoothing: 0,
            uvs: attributes.get("TEXCOORD_0").is_some() || !indexed.attributes.is_empty(),
            normals: attributes.get("NORMAL").is_some(),
        };
        indexed.runs.push(Run { first_face: indexed.corners.len() / 3, style });
        let mut corners = primitive.corners(mode)?;
        corners.iter_mut().for_each(|vertex| *vertex += first_vertex);
        append(&mut indexed.corners, corners);
    }

    // The last primitives may lack what earlier ones have.
    let count = indexed.positions.len();
    pad_used(&mut indexed.uvs, count, Vec2::ZERO);
    pad_used(&mut indexed.colors, count, Vec4::ONE);
    indexed.attributes.iter_mut().for_each(|attribute| attribute.values.resize(count + 1, Vec4::ZERO));
    indexed.into_mesh(left_out).map_err(|error| mesh.fault(format!("is wrong: {}", error.message())))
}

/// Adds `more` to a list, without a copy if that is empty.
fn append<T>(list: &mut Vec<T>, mut more: Vec<T>) {
    if list.is_empty() { *list = more } else { list.append(&mut more) }
}

/// Fills a list up to `count`, unless it is empty.
fn pad_used<T: Clone>(list: &mut Vec<T>, count: usize, padding: T) {
    if !list.is_empty() {
        list.resize(count, padding);
    }
}

/// Sets the values of a list from `first` on. Those that are missing before it become `padding`.
fn set_from<T: Clone>(list: &mut Vec<T>, first: usize, padding: T, values: impl Iterator<Item = T>) {
    list.resize(first, padding);
    list.extend(values);
}

struct Primitive<'a> {
    asset: &'a Asset,
    json: Json<'a>,
    attributes: Json<'a>,
    draco: Option<Draco<'a>>,
    vertex_count: usize,
}

struct Draco<'a> {
    mesh: draco_core::Mesh,
    /// The id in the mesh of each attribute that is compressed.
    ids: Json<'a>,
}

impl<'a> Primitive<'a> {
    fn new(asset: &'a Asset, json: Json<'a>) -> Result<Self> {
        let attributes = json.need("attributes")?;
        let mut vertex_count = attributes.need("POSITION")?.target("accessors")?.need("count")?.as_whole()?;
        let mut draco = None;
        if let Some(extension) = json.extension("KHR_draco_mesh_compression") {
            let mesh = decode_draco(extension, asset.view(extension.need("bufferView")?)?, asset.budget())?;
            vertex_count = mesh.num_points();
            draco = Some(Draco { mesh, ids: extension.need("attributes")? });
        }
        Ok(Self { asset, json, attributes, draco, vertex_count })
    }

    /// The array of the attribute with this `name`, which has a row for each vertex, if the primitive has it.
    fn array(&self, name: &str) -> Result<Option<Array>> {
        let Some(index) = self.attributes.get(name) else { return Ok(None) };
        let array = match self.draco.as_ref().and_then(|draco| Some((&draco.mesh, draco.ids.get(name)?))) {
            None => self.asset.array(index)?,
            Some((mesh, id)) => {
                let accessor = index.target("accessors")?;
                let width = accessor::width(accessor)?;
                self.asset.charge(accessor, self.vertex_count, width * size_of::<f32>())?;
                let stored = mesh.attribute_by_unique_id(id.as_whole()? as u32);
                let stored = stored.ok_or_else(|| id.fault("is not among the compressed attributes"))?;
                Array::new(accessor, stored.read_f32s(self.vertex_count, width))?
            }
        };
        if array.len() != self.vertex_count {
            return Err(index.fault(format!("has {} values for {} vertices", array.len(), self.vertex_count)));
        }
        Ok(Some(array))
    }

    /// The positions or the normals, with their morph targets.
    fn vectors(&self, name: &str, deformation: &Deformation) -> Result<Vec<Vec3>> {
        let Some(array) = self.array(name)? else { return Ok(Vec::new()) };
        let mut vectors: Vec<_> = array.rows([0.0; 3]).map(Vec3::from).collect();
        deformation.morph(self.asset, self.json, name, &mut vectors)?;
        Ok(vectors)
    }

    fn add_vertices(&self, mesh: &mut IndexedMesh, deformation: &Deformation) -> Result<()> {
        let first = mesh.positions.len();

        // Add the shape.
        let mut positions = self.vectors("POSITION", deformation)?;
        let mut normals = self.vectors("NORMAL", deformation)?;
        let mut influences = Vec::new();
        while !deformation.joints.is_empty()
            && let Some(joints) = self.array(&format!("JOINTS_{}", influences.len()))?
            && let Some(weights) = self.array(&format!("WEIGHTS_{}", influences.len()))?
        {
            influences.push(Influences { joints, weights });
        }
        deformation.skin(&influences, &mut positions, &mut normals);
        append(&mut mesh.positions, positions);
        if !normals.is_empty() {
            mesh.normals.resize(first, Vec3::ZERO);
            append(&mut mesh.normals, normals);
        }
        if let Some(welds) = self.attributes.get(WELDS).filter(|_| first == 0) {
            mesh.welds = self.asset.indices(welds)?;
        }

        // Add the UVs and the colours. V runs down in glTF.
        if let Some(uvs) = self.array("TEXCOORD_0")? {
            set_from(&mut mesh.uvs, first, Vec2::ZERO, uvs.rows([0.0; 2]).map(|[u, v]| Vec2::new(u, 1.0 - v)));
        }
        if let Some(colors) = self.array("COLOR_0")? {
            let unit = |color: [f32; 4]| Vec4::from(color).max(Vec4::ZERO).min(Vec4::ONE);
            set_from(&mut mesh.colors, first, Vec4::ONE, colors.rows([1.0; 4]).map(unit));
        }
        self.attributes.entries().try_for_each(|(name, index)| self.add_attribute(mesh, first, name, index))
    }

    /// Adds a further set of UVs or an application's own attribute, if that is what `name` means.
    fn add_attribute(&self, mesh: &mut IndexedMesh, first: usize, name: &str, index: Json) -> Result<()> {
        let uv_set = name.strip_prefix("TEXCOORD_").and_then(|set| set.parse().ok()).filter(|&set| set > 0);
        let own_name = match uv_set {
            Some(set) => uv_set_name(set),
            None if name.starts_with('_') && name != WELDS => index.target("accessors")?.text_or("name", name)?.into(),
            None => return Ok(()),
        };
        let Some(array) = self.array(name)? else { return Ok(()) };

        let known = mesh.attributes.iter().position(|attribute| attribute.name == own_name);
        let at = known.unwrap_or(mesh.attributes.len());
        if at == limits::ATTRIBUTES {
            return Err(self.attributes.fault(format!("has more than {} named attributes", limits::ATTRIBUTES)));
        }
        self.asset.charge(index, first + array.len(), size_of::<Vec4>())?;
        mesh.attributes.extend(known.is_none().then(|| MeshAttribute::new(own_name)));

        let value = |row: [f32; 4]| match Vec4::from(row) {
            value if !value.is_finite() => Vec4::ZERO,
            value if uv_set.is_some() => value.with_y(1.0 - value.y),
            value if array.width == 1 => Vec3::splat(value.x).extend(1.0),
            value => value,
        };
        set_from(&mut mesh.attributes[at].values, first + 1, Vec4::ZERO, array.rows(Vec4::W.into()).map(value));
        Ok(())
    }

    /// The vertex of each triangle's corners, for a `mode` of triangles, a strip or a fan.
    fn corners(&self, mode: usize) -> Result<Vec<u32>> {
        let mut indices = match (&self.draco, self.json.get("indices")) {
            (Some(draco), _) => draco.mesh.faces().iter().flatten().map(|point| point.0).collect(),
            (None, Some(indices)) => self.asset.indices(indices)?,
            (None, None) => (0..self.vertex_count as u32).collect(),
        };
        let count = self.vertex_count;
        if let Some(index) = indices.iter().find(|&&index| index as usize >= count) {
            return Err(self
                .json
                .fault(format!("has the vertex index {index}, and there are {count}, counted from 0")));
        }

        let is_list = mode == 4 || self.draco.is_some();
        let triangles = if is_list { indices.len() / 3 } else { indices.len().saturating_sub(2) };
        self.asset.charge(self.json, triangles, TRIANGLE_BYTES)?;
        let corners_of = |step: usize| match mode {
            5 => [step, step + 1 + step % 2, step + 2 - step % 2],
            _ => [0, step + 1, step + 2],
        };
        match mode {
            _ if is_list => indices.truncate(triangles * 3),
            5 | 6 => indices = (0..triangles).flat_map(corners_of).map(|corner| indices[corner]).collect(),
            _ => return Err(self.json.fault(format!("has the mode {mode}, which glTF does not"))),
        }
        Ok(indices)
    }
}
