//! Finds what rays hit.
//!
//! A ray is tested against sixteen boxes, or sixteen triangles, at once. Objects whose mesh is used once, or is small,
//! share one tree in world space. The others are instances: a second tree leads to their meshes' trees.

mod build;
mod flight;
#[cfg(test)]
mod tests;
mod tracer;

use glam::{Affine3A, DVec3, Vec3};
use rayon::prelude::*;
pub use tracer::Tracer;

use super::{Bounds, Geometry, Mesh, area_vector};
use crate::simd::{LANES, Row};

/// Up to this many triangles in all its copies, a mesh is copied into world space, where rays are fastest.
const MOST_FLATTENED: usize = 1 << 15;

pub const NOTHING: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
pub struct Ray {
    pub origin: Vec3,
    pub direction: Vec3,
    /// Hits count strictly between `near`, which is not negative, and `far`.
    pub near: f32,
    pub far: f32,
    /// The object and triangle that the ray leaves, and cannot hit.
    pub from: (u32, u32),
}

#[derive(Clone, Copy, Debug)]
pub struct Hit {
    pub distance: f32,
    pub object: u32,
    pub triangle: u32,
    /// The weights of the second and third corners.
    pub u: f32,
    pub v: f32,
}

#[derive(Default)]
pub struct Bvh {
    nodes: Vec<Node>,
    packets: Vec<Packet>,
    instances: Vec<Instance>,
    /// Of the tree in world space and of that over the instances, as far as they hold anything.
    roots: Vec<Child>,
}

/// One of the kinds below in its top two bits, and an index.
type Child = u32;

const NODE: u32 = 0;
const PACKET: u32 = 1;
const INSTANCE: u32 = 2;
const KIND_SHIFT: u32 = 30;

struct Node {
    /// For each axis, the children's low and high planes. An absent child's are crossed, so no ray meets it.
    planes: [[Row; 2]; 3],
    children: [Child; LANES],
}

struct Packet {
    /// For each axis, the three corners. Spare lanes are points, which no ray hits.
    coordinates: [[Row; 3]; 3],
    objects: [u32; LANES],
    triangles: [u32; LANES],
}

struct Instance {
    to_local: [f32; 12],
    object: u32,
    root: Child,
}

/// A mesh to put in a tree.
struct Source<'a> {
    mesh: &'a Mesh,
    transform: Affine3A,
    object: u32,
}

impl Source<'_> {
    fn corners(&self, triangle: u32) -> [Vec3; 3] {
        self.mesh.corners(&self.mesh.triangles[triangle as usize]).map(|point| self.transform.transform_point3(point))
    }
}

impl Bvh {
    pub fn new(geometry: &Geometry) -> Self {
        let mut bvh = Self::default();
        let mut uses = vec![0; geometry.meshes.len()];
        geometry.objects.iter().for_each(|object| uses[object.mesh as usize] += 1);
        let mut shared = Vec::new();
        for (mesh, uses) in geometry.meshes.iter().zip(uses) {
            let source = Source { mesh, transform: Affine3A::IDENTITY, object: NOTHING };
            shared
                .push((uses > 1 && uses * mesh.triangles.len() > MOST_FLATTENED).then(|| bvh.add_triangles(&[source])));
        }

        let mut flattened = Vec::new();
        let mut placed = Vec::new();
        let mut boxes = Vec::new();
        for (object, mesh) in (0..).zip(geometry.objects.iter().map(|object| object.mesh as usize)) {
            let transform = geometry.pose(object).transform;
            match (shared[mesh], invert(transform)) {
                (Some(Some((root, bounds))), Some(_)) => {
                    let Bounds { low, high } = bounds.transformed(transform);
                    let slack = low.abs().max(high.abs()) * 1e-6;
                    boxes.push(Bounds { low: low - slack, high: high + slack });
                    placed.push((object, root));
                }
                (Some(None), _) => {}
                _ if transform.matrix3 == glam::Mat3A::ZERO => {}
                // A squashed object has no inverse, but may still have area.
                _ => flattened.push(Source { mesh: &geometry.meshes[mesh], transform, object }),
            }
        }
        let world = bvh.add_triangles(&flattened).map(|tree| tree.0);
        let (outer, leaves) = build::add_tree(&mut bvh.nodes, &boxes, 1, INSTANCE << KIND_SHIFT);
        let instance = |leaf: usize| {
            let (object, root) = placed[leaves.get(leaf)[0] as usize];
            Instance {
                to_local: invert(geometry.pose(object).transform).unwrap_or_default().to_cols_array(),
                object,
                root,
            }
        };
        bvh.nodes.shrink_to_fit();
        Self {
            instances: (0..leaves.len()).map(instance).collect(),
            roots: world.into_iter().chain(outer).collect(),
            ..bvh
        }
    }

    /// Adds one tree for all `sources`, and returns its root and bounds unless no triangle has any area.
    fn add_triangles(&mut self, sources: &[Source]) -> Option<(Child, Bounds)> {
        let mut owners = Vec::new();
        let mut boxes = Vec::new();
        for (index, source) in (0_u32..).zip(sources) {
            let mut last = [Vec3::NAN; 3];
            for triangle in 0..source.mesh.triangles.len() as u32 {
                let corners = source.corners(triangle);
                // No tree can tell repeats apart, and a ray counts them as one.
                let repeated = std::mem::replace(&mut last, corners) == corners;
                if !repeated && area_vector(corners) != DVec3::ZERO && corners.iter().all(|corner| corner.is_finite()) {
                    owners.push((index, triangle));
                    boxes.push(Bounds::of(corners));
                }
            }
        }
        let (root, leaves) =
            build::add_tree(&mut self.nodes, &boxes, LANES, PACKET << KIND_SHIFT | self.packets.len() as u32);
        let pack = |leaf: usize| {
            let mut packet =
                Packet { coordinates: [[Row::ZERO; 3]; 3], objects: [NOTHING; LANES], triangles: [0; LANES] };
            for (lane, &primitive) in leaves.get(leaf).iter().enumerate() {
                let (source, triangle) = owners[primitive as usize];
                let source = &sources[source as usize];
                packet.objects[lane] = source.object;
                packet.triangles[lane] = triangle;
                for (k, corner) in source.corners(triangle).into_iter().enumerate() {
                    (0..3).for_each(|axis| packet.coordinates[axis][k].0[lane] = corner[axis]);
                }
            }
            packet
        };
        self.packets.par_extend((0..leaves.len()).into_par_iter().map(pack));
        Some((root?, boxes.into_iter().fold(Bounds::default(), Bounds::with)))
    }
}

fn invert(transform: Affine3A) -> Option<Affine3A> {
    Some(transform.as_daffine3().inverse().as_affine3a()).filter(Affine3A::is_finite)
}
