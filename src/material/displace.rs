//! Displacement as real geometry.

use glam::Vec3;
use rayon::prelude::*;

use super::compile::Material;
use super::description::DisplacementMethod;
use crate::geometry::{Geometry, Mesh, MeshAttribute, Pose, SurfacePoint};
use crate::limits;
use crate::shading::{PathSegment, evaluate_at};

/// The vertices that one thread evaluates at a time.
const CHUNK: usize = 4096;

/// Moves each vertex of `mesh` as the material of its slot says, for an object with this `pose` and these
/// `attributes`.
pub fn displace(mut mesh: Mesh, materials: &[&Material], pose: Pose, attributes: &[MeshAttribute]) -> Mesh {
    // Even the corners of flat faces move along smooth normals, or the faces would come apart.
    let was_flat: Vec<_> = mesh.triangles.iter().map(|triangle| triangle.is_flat()).collect();
    mesh.smooth(|index, _| was_flat[index].then_some(0));

    // Evaluate the offsets, in a scene of this object alone.
    let vertices = vertices_by_slot(&mesh, materials);
    let mut moved = mesh.positions.clone();
    let mut geometry = Geometry::of_one(mesh, pose);
    geometry.attributes.insert(0, attributes.into());
    let to_object = pose.transform.inverse();
    for (material, vertices) in materials.iter().zip(vertices) {
        let Some(program) = &material.displacement else { continue };
        let evaluate = |points: &[PathSegment]| evaluate_at(&geometry, program, points.iter().copied());
        let offsets: Vec<_> = vertices.points.par_chunks(CHUNK).flat_map_iter(evaluate).collect();
        for (vertex, offset) in vertices.indices.into_iter().zip(offsets) {
            let offset = to_object.transform_vector3(offset);
            let is_sane = offset.abs().cmple(Vec3::splat(limits::MAGNITUDE)).all();
            moved[vertex] += if is_sane { offset } else { Vec3::ZERO };
        }
    }
    let mut mesh = geometry.meshes.swap_remove(0);
    mesh.rest = Some(std::mem::replace(&mut mesh.positions, moved));

    // Smooth faces get new normals, unless the bump is to show the relief, which it does in finer detail.
    let needs_normals = |material: &Material| {
        material.displacement.is_some() && material.description.displacement_method != DisplacementMethod::Both
    };
    let before: Vec<_> = mesh.triangles.iter().flat_map(|triangle| triangle.corners).collect();
    mesh.smooth(|index, triangle| {
        (!was_flat[index] && needs_normals(materials[usize::from(triangle.slot)])).then_some(0)
    });

    // Normal maps go by the normals as they were.
    mesh.rest_normals = mesh.normals.clone();
    for (corner, old) in mesh.triangles.iter().flat_map(|triangle| triangle.corners).zip(before) {
        mesh.rest_normals[corner.normal as usize] = mesh.normals[old.normal as usize];
    }

    // Flat faces are flat again.
    for (triangle, _) in mesh.triangles.iter_mut().zip(was_flat).filter(|(_, was_flat)| *was_flat) {
        triangle.corners.iter_mut().for_each(|corner| corner.normal = 0);
    }
    mesh
}

/// The vertices that one material moves, and for each the point of the mesh at which to evaluate it.
#[derive(Clone, Default)]
struct Vertices {
    indices: Vec<usize>,
    points: Vec<PathSegment>,
}

/// Sorts the vertices by material slot. A vertex goes with the first displaced face that has it.
fn vertices_by_slot(mesh: &Mesh, materials: &[&Material]) -> Vec<Vertices> {
    const CORNER_WEIGHTS: [[f32; 2]; 3] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];
    let mut seen = vec![false; mesh.positions.len()];
    let mut by_slot = vec![Vertices::default(); materials.len()];
    for (index, triangle) in (0..).zip(&mesh.triangles) {
        let slot = usize::from(triangle.slot);
        if materials[slot].displacement.is_none() {
            continue;
        }
        for (corner, weights) in triangle.corners.iter().zip(CORNER_WEIGHTS) {
            if !std::mem::replace(&mut seen[corner.position as usize], true) {
                by_slot[slot].indices.push(corner.position as usize);
                by_slot[slot].points.push(PathSegment::at(SurfacePoint::new(0, index, weights)));
            }
        }
    }
    by_slot
}
