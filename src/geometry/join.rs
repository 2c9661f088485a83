//! Joins the parts of a model into one mesh, for what needs a single surface: ivy, and both sides of a scatter.

use glam::{DAffine3, Vec4};

use super::attributes::MeshAttribute;
use super::bounds::Bounds;
use super::far::local_origin;
use super::mesh::{Corner, Mesh, Triangle};
use super::model_file::Part;
use crate::error::{Error, Result};
use crate::limits;

/// One mesh of all instances of the `parts`.
pub fn join(mut parts: Vec<Part>) -> Result<Mesh> {
    if let [Part { instances, .. }] = &parts[..]
        && instances[..] == [DAffine3::IDENTITY]
    {
        return Ok(parts.remove(0).mesh);
    }
    let count: u64 = parts.iter().map(|part| part.mesh.triangles.len() as u64 * part.instances.len() as u64).sum();
    if count > limits::TRIANGLES {
        return Err(Error::new(format!(
            "as one surface it has {count} triangles, and the limit is {}",
            limits::TRIANGLES
        )));
    }

    // Choose an origin near all instances.
    let instances = || parts.iter().flat_map(|part| part.instances.iter().map(|&instance| (&part.mesh, instance)));
    let bounds_of = |(mesh, instance): (&Mesh, DAffine3)| {
        mesh.rest_bounds.transformed((instance * DAffine3::from_translation(mesh.origin)).as_affine3a())
    };
    let bounds = instances().map(bounds_of).fold(Bounds::default(), Bounds::with);
    let origin = local_origin(bounds.centre().as_dvec3(), bounds.size().length().into());

    let mut joined = Mesh { origin, slots: Vec::new(), ..Mesh::new(Vec::new(), [].into_iter(), [].into_iter()) };
    for (mesh, instance) in instances() {
        joined
            .append(mesh, DAffine3::from_translation(-origin) * instance * DAffine3::from_translation(mesh.origin))?;
    }

    // Vertices that lack a colour or an attribute get a neutral one.
    if !joined.colors.is_empty() {
        joined.colors.resize(joined.positions.len(), Vec4::ONE);
    }
    joined.attributes.iter_mut().for_each(|attribute| attribute.values.resize(joined.uvs.len(), Vec4::ZERO));
    joined.rest_bounds = Bounds::of(joined.positions.iter().copied());
    joined.link_backs();
    joined.find_islands();
    Ok(joined)
}

impl Mesh {
    /// Adds a transformed copy of `other`. Slots and attributes of one name become one.
    fn append(&mut self, other: &Self, transform: DAffine3) -> Result<()> {
        // Add the triangles, with their indices moved past what is there. A mirror would turn them inside out.
        let slots = other.slots.iter().map(|name| self.slot_named(name)).collect::<Result<Vec<_>>>()?;
        let moved = |index: u32, past: usize| if index == 0 { 0 } else { index + past as u32 - 1 };
        let corner = |corner: Corner| Corner {
            position: corner.position + self.positions.len() as u32,
            normal: moved(corner.normal, self.normals.len()),
            uv: moved(corner.uv, self.uvs.len()),
        };
        let is_mirrored = transform.matrix3.determinant() < 0.0;
        self.triangles.extend(other.triangles.iter().map(|triangle| {
            let [a, b, c] = triangle.corners.map(corner);
            Triangle {
                corners: if is_mirrored { [a, c, b] } else { [a, b, c] },
                slot: slots[usize::from(triangle.slot)],
                opens_quad: triangle.opens_quad && !is_mirrored,
                ..*triangle
            }
        }));

        // Add the colours and the attributes, which line up with the positions and the UVs.
        if !other.colors.is_empty() {
            self.colors.resize(self.positions.len(), Vec4::ONE);
            self.colors.extend(&other.colors);
        }
        for theirs in &other.attributes {
            let known = self.attributes.iter().position(|ours| ours.name == theirs.name);
            let index = known.unwrap_or(self.attributes.len());
            self.attributes.extend(known.is_none().then(|| MeshAttribute::new(theirs.name.clone())));
            self.attributes[index].values.resize(self.uvs.len(), Vec4::ZERO);
            self.attributes[index].values.extend(&theirs.values[1..]);
        }

        let normal_matrix = transform.matrix3.inverse().transpose();
        let normals = other.normals[1..].iter().map(|normal| normal_matrix * normal.as_dvec3());
        self.normals.extend(normals.map(|normal| normal.normalize_or_zero().as_vec3()));
        self.positions
            .extend(other.positions.iter().map(|point| transform.transform_point3(point.as_dvec3()).as_vec3()));
        self.uvs.extend(&other.uvs[1..]);
        Ok(())
    }

    fn slot_named(&mut self, name: &str) -> Result<u16> {
        let slot = self.slots.iter().position(|known| known == name).unwrap_or(self.slots.len());
        self.slots.extend((slot == self.slots.len()).then(|| name.into()));
        slot.try_into().map_err(|_| Error::new("a mesh may use at most 65,536 materials"))
    }
}
