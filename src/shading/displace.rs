//! Displacement as real geometry.

use glam::{Affine3A, Vec3};
use rayon::prelude::*;

use super::{Evaluator, Material, Point};
use crate::geometry::{Geometry, Mesh, Object};
use crate::limits;

/// Moves each vertex of `mesh` as its material says, for an object with this `palette`, `transform` and `random`.
pub fn displace(mut mesh: Mesh, palette: &[u32], (transform, random): (Affine3A, f32), materials: &[Material]) -> Mesh {
    let material = |slot: u16| &materials[palette[usize::from(slot)] as usize];
    // Even the corners of flat faces move along smooth normals, or the faces would come apart.
    let flat: Vec<_> = mesh.triangles.iter().map(|triangle| triangle.corners[0].normal == 0).collect();
    mesh.smooth(|triangle, _| flat[triangle].then_some(0));

    // The first face at a vertex speaks for it.
    let mut seen = vec![false; mesh.positions.len()];
    let mut by_slot = vec![Vec::new(); mesh.slots.len()];
    for (index, triangle) in (0..).zip(&mesh.triangles).filter(|(_, face)| material(face.slot).displacement.is_some()) {
        for (corner, weights) in triangle.corners.iter().zip([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]) {
            if !std::mem::replace(&mut seen[corner.position as usize], true) {
                by_slot[usize::from(triangle.slot)].push((corner.position as usize, index, weights));
            }
        }
    }
    let mut moved = mesh.positions.clone();
    let to_local = transform.inverse();
    let mut alone = Geometry { meshes: vec![mesh], ..Geometry::default() };
    alone.add(Object { mesh: 0, palette: 0 }, transform, random);
    for (slot, vertices) in by_slot.iter().enumerate() {
        let Some(program) = &material(slot as u16).displacement else { continue };
        let offsets = vertices.par_chunks(4096).flat_map_iter(|vertices| {
            let points: Vec<_> =
                vertices.iter().map(|&(_, triangle, weights)| Point::on(0, triangle, weights)).collect();
            Evaluator::new(&alone, 0.0).triples(program, &points)
        });
        for (&(vertex, ..), offset) in vertices.iter().zip(offsets.collect::<Vec<_>>()) {
            let offset = to_local.transform_vector3(offset);
            moved[vertex] += if offset.abs().cmple(Vec3::splat(limits::MAGNITUDE)).all() { offset } else { Vec3::ZERO };
        }
    }

    let mut mesh = alone.meshes.swap_remove(0);
    mesh.rest = Some(std::mem::replace(&mut mesh.positions, moved));
    let reshaped = |slot| material(slot).displacement.is_some() && !material(slot).keeps_normals();
    mesh.smooth(|index, triangle| (!flat[index] && reshaped(triangle.slot)).then_some(0));
    for (triangle, _) in mesh.triangles.iter_mut().zip(flat).filter(|(_, flat)| *flat) {
        triangle.corners.iter_mut().for_each(|corner| corner.normal = 0);
    }
    mesh
}
