//! Finds what a ray hits.
//!
//! One ray at a time is tested against sixteen boxes, or sixteen triangles, at once. Objects whose mesh is used once,
//! or is small, share one tree in world space. The others are instances: a second tree leads to their meshes' trees.

mod build;
mod packet;
#[cfg(test)]
mod tests;
mod tree;

use glam::{Affine3A, Vec3};
use packet::{Source, TriangleTree};
use rayon::prelude::*;
use tree::{Entry, Tree};

use super::{Bounds, Geometry};
use crate::simd::Simd;

/// Up to this many triangles in all its copies, a mesh is copied into world space, where rays are fastest.
const MOST_FLATTENED: usize = 1 << 15;

pub const NOTHING: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub struct Ray {
    pub origin: Vec3,
    pub direction: Vec3,
    /// Hits count strictly between `near` and `far`.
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

pub struct Bvh {
    world: TriangleTree,
    /// One for each mesh; empty unless it is instanced.
    meshes: Vec<TriangleTree>,
    instance_tree: Tree,
    instances: Vec<Instance>,
}

struct Instance {
    to_local: [f32; 12],
    object: u32,
    mesh: u32,
}

impl Bvh {
    pub fn new(geometry: &Geometry) -> Self {
        let mut uses = vec![0; geometry.meshes.len()];
        geometry.objects.iter().for_each(|object| uses[object.mesh as usize] += 1);
        let shared =
            |mesh: usize| uses[mesh] > 1 && uses[mesh] * geometry.meshes[mesh].triangles.len() > MOST_FLATTENED;
        let meshes: Vec<_> = (geometry.meshes.par_iter().enumerate())
            .map(|(index, mesh)| Source {
                mesh,
                transform: Affine3A::IDENTITY,
                object: shared(index).then_some(NOTHING),
            })
            .map(|source| TriangleTree::new(&[source]))
            .collect();

        let (mut flattened, mut placed, mut boxes) = (Vec::new(), Vec::new(), Vec::new());
        for (object, mesh) in (0..).zip(geometry.objects.iter().map(|object| object.mesh as usize)) {
            let transform = geometry.transform(object);
            // A squashed object has no inverse, but may still have area.
            if !shared(mesh) || !transform.inverse().is_finite() {
                let visible = transform.matrix3 != glam::Mat3A::ZERO;
                flattened.push(Source { mesh: &geometry.meshes[mesh], transform, object: visible.then_some(object) });
            } else if !meshes[mesh].tree.is_empty() {
                let Bounds { low, high } = meshes[mesh].tree.bounds.transformed(transform);
                let slack = low.abs().max(high.abs()) * 1e-6;
                boxes.push(Bounds { low: low - slack, high: high + slack });
                placed.push(object);
            }
        }
        let (instance_tree, leaves) = Tree::new(&boxes, 1);
        let instances = (leaves.iter().map(|leaf| placed[leaf[0] as usize]))
            .map(|object| {
                let to_local = geometry.transform(object).as_daffine3().inverse().as_affine3a().to_cols_array();
                Instance { to_local, object, mesh: geometry.objects[object as usize].mesh }
            })
            .collect();
        Self { world: TriangleTree::new(&flattened), meshes, instance_tree, instances }
    }

    pub fn tracer(&self) -> Tracer<'_> {
        let deepest = self.meshes.iter().map(|mesh| mesh.tree.stack_size).fold(self.world.tree.stack_size, usize::max);
        Tracer { bvh: self, outer: vec![0; self.instance_tree.stack_size], inner: vec![0; deepest] }
    }
}

/// One thread's means to trace rays.
pub struct Tracer<'a> {
    bvh: &'a Bvh,
    outer: Vec<Entry>,
    inner: Vec<Entry>,
}

impl Tracer<'_> {
    #[inline(always)]
    pub fn closest<S: Simd>(&mut self, simd: S, ray: &Ray) -> Option<Hit> {
        let mut closest = None;
        self.search::<S, true>(simd, ray, &mut |hit| closest.insert(hit).distance);
        closest
    }

    /// Shows `blocks` the hits in no order until it says yes, and tells whether it did.
    #[inline(always)]
    pub fn is_blocked<S: Simd>(&mut self, simd: S, ray: &Ray, mut blocks: impl FnMut(Hit) -> bool) -> bool {
        self.search::<S, false>(simd, ray, &mut |hit| if blocks(hit) { -1.0 } else { ray.far }) < 0.0
    }

    /// `found` answers each hit with the ray's new length, or a negative one to stop. Returns the last length.
    #[inline(always)]
    fn search<S: Simd, const ORDERED: bool>(&mut self, simd: S, ray: &Ray, found: &mut impl FnMut(Hit) -> f32) -> f32 {
        let Self { bvh, outer, inner } = self;
        let far = bvh.world.search::<S, ORDERED>(simd, ray, None, inner, found);
        if bvh.instances.is_empty() || far < 0.0 {
            return far;
        }
        bvh.instance_tree.walk::<S, ORDERED>(
            simd,
            &Ray { far, ..*ray },
            outer,
            #[inline(always)]
            |leaf, far| {
                let instance = &bvh.instances[leaf];
                let to_local = Affine3A::from_cols_array(&instance.to_local);
                let (origin, direction) =
                    (to_local.transform_point3(ray.origin), to_local.transform_vector3(ray.direction));
                let (mesh, local) = (&bvh.meshes[instance.mesh as usize], Ray { origin, direction, far, ..*ray });
                mesh.search::<S, ORDERED>(simd, &local, Some(instance.object), inner, found)
            },
        )
    }
}
