//! Decides which objects are instances, and fills the trees' leaves.

use glam::{Affine3A, DVec3, Mat3A, Vec3};
use rayon::prelude::*;

use super::collapse::{LeafKind, Subtree, add_tree};
use super::tree::{Bvh, Child, ChildKind, Instance, Leaf};
use crate::geometry::bounds::Bounds;
use crate::geometry::mesh::{Mesh, Side, area_vector};
use crate::geometry::objects::Geometry;
use crate::geometry::ray::Primitive;
use crate::simd::eight::{Eight, WIDTH};
use crate::simd::reserve_huge;

/// A mesh with up to this many triangles in all its copies is flattened into world space, where rays are fastest.
const MOST_FLATTENED: usize = 1 << 15;

/// The fewest triangles that are worth a thread of their own.
const LEAST_SHARED: usize = 1 << 14;

/// The part of a triangle that can stop a ray: for each corner, the least and the most weight that it has there.
pub type Trim = [[f32; 2]; 3];

/// Gives the part of a cut-out's triangle that is not proven clear, if it has any.
pub type Trims<'a> = &'a (dyn Fn(Primitive) -> Option<Trim> + Sync);

/// The trim of a triangle that may stop a ray anywhere.
pub const WHOLE: Trim = [[0.0, 1.0]; 3];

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

    /// The box of a triangle, unless no ray can hit it.
    fn bounds(&self, triangle: u32, trims: Trims) -> Option<Bounds> {
        let own = &self.mesh.triangles[triangle as usize];
        let corners = self.corners(triangle);
        if own.side == Side::Back || area_vector(corners) == DVec3::ZERO || !corners.iter().all(|at| at.is_finite()) {
            return None;
        }

        // Drop a repeated triangle: no tree can tell repeats apart, and a ray counts them as one.
        let earlier = self.mesh.triangles[..triangle as usize].last();
        if earlier.is_some_and(|earlier| self.mesh.corners(earlier) == self.mesh.corners(own)) {
            return None;
        }

        // A front stands for its back too, which may have another material.
        let trim = if own.side == Side::Front { WHOLE } else { trims(Primitive::new(self.object, triangle))? };
        Some(if trim == WHOLE { Bounds::of(corners) } else { trimmed_bounds(corners, trim) })
    }
}

/// The box of a triangle's trim, which is a hexagon. At each of its corners one weight is least and another most.
fn trimmed_bounds(corners: [Vec3; 3], trim: Trim) -> Bounds {
    let point = |[least, most, rest]: [usize; 3]| {
        let low = trim[least][0];
        let high = trim[most][1].min(1.0 - low - trim[rest][0]);
        corners[least] * low + corners[most] * high + corners[rest] * (1.0 - low - high)
    };
    let orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
    padded(Bounds::of(orders.map(point)))
}

/// How the objects of one mesh get into the trees.
#[derive(Clone, Copy)]
enum Sharing {
    Flattened,
    Instanced(Subtree),
    /// The mesh has no triangle with any area.
    Invisible,
}

impl Bvh {
    pub fn new(geometry: &Geometry) -> Self {
        Self::trimmed(geometry, &|_| Some(WHOLE))
    }

    /// A tree in which rays may miss the clear parts of cut-outs that are no instances.
    pub fn trimmed(geometry: &Geometry, trims: Trims) -> Self {
        let mut bvh = Self::default();
        let sharings = bvh.add_shared_meshes(geometry);

        // Sort the objects into those that are copied into world space, and instances.
        let mut flattened = Vec::new();
        let mut instanced = Vec::new();
        let mut boxes = Vec::new();
        for object in 0..geometry.objects.len() as u32 {
            let transform = geometry.pose(object).transform;
            match sharings[geometry.objects[object as usize].mesh as usize] {
                Sharing::Invisible => {}
                // A squashed object has no inverse, but may still have area.
                Sharing::Instanced(tree) if invert(transform).is_some() => {
                    instanced.push((object, tree.root));
                    boxes.push(padded(instance_bounds(geometry.mesh(object), tree, transform)));
                }
                _ if transform.matrix3 == Mat3A::ZERO => {}
                _ => flattened.push(Source { mesh: geometry.mesh(object), transform, object }),
            }
        }

        // Build a tree for the flattened triangles, and one over the instances.
        let world = bvh.add_triangles(&flattened, trims);
        let leaf_kind = LeafKind { first: Child::new(ChildKind::Instance, 0), capacity: 1 };
        let (outer, leaves) = add_tree(&mut bvh.nodes, &boxes, leaf_kind);
        let instance = |leaf: usize| {
            let (object, root) = instanced[leaves.get(leaf)[0] as usize];
            let to_object = invert(geometry.pose(object).transform).unwrap_or_default();
            Instance { to_object: to_object.to_cols_array(), object, root }
        };
        bvh.instances = (0..leaves.len()).map(instance).collect();
        bvh.roots = world.into_iter().chain(outer).map(|tree| tree.root).collect();

        let nodes = std::mem::take(&mut bvh.nodes);
        reserve_huge(&mut bvh.nodes, nodes.len());
        bvh.nodes.extend(nodes);
        bvh
    }

    /// Adds the objects from `first` on, which have been placed since the BVH was built, as one more tree.
    pub fn extend(&mut self, geometry: &Geometry, first: u32, trims: Trims) {
        let source =
            |object| Source { mesh: geometry.mesh(object), transform: geometry.pose(object).transform, object };
        let sources: Vec<_> = (first..geometry.objects.len() as u32).map(source).collect();
        let tree = self.add_triangles(&sources, trims);
        self.roots.extend(tree.map(|tree| tree.root));
    }

    /// Adds a tree for each mesh that is worth sharing.
    fn add_shared_meshes(&mut self, geometry: &Geometry) -> Vec<Sharing> {
        let mut uses = vec![0; geometry.meshes.len()];
        geometry.objects.iter().for_each(|object| uses[object.mesh as usize] += 1);
        let share = |(mesh, uses): (&Mesh, usize)| {
            if uses <= 1 || uses * mesh.triangles.len() <= MOST_FLATTENED {
                return Sharing::Flattened;
            }
            let source = Source { mesh, transform: Affine3A::IDENTITY, object: Leaf::SHARED };
            self.add_triangles(&[source], &|_| Some(WHOLE)).map_or(Sharing::Invisible, Sharing::Instanced)
        };
        geometry.meshes.iter().zip(uses).map(share).collect()
    }

    /// Adds one tree for all `sources`, unless no triangle has any area.
    fn add_triangles<'s>(&mut self, sources: &'s [Source], trims: Trims) -> Option<Subtree> {
        // List the triangles that a ray can hit, each as its source and its index there.
        let hittable = |(index, source): (usize, &'s Source)| {
            let triangles = (0..source.mesh.triangles.len() as u32).into_par_iter().with_min_len(LEAST_SHARED);
            triangles.filter_map(move |triangle| Some(((index as u32, triangle), source.bounds(triangle, trims)?)))
        };
        let (triangles, boxes): (Vec<_>, Vec<_>) = sources.par_iter().enumerate().flat_map(hittable).unzip();

        // Build the nodes, and lay each leaf's triangles side by side.
        let leaf_kind = LeafKind { first: Child::new(ChildKind::Leaf, self.leaves.len()), capacity: WIDTH };
        let (tree, leaves) = add_tree(&mut self.nodes, &boxes, leaf_kind);
        let fill = |index: usize| {
            let mut leaf =
                Leaf { coordinates: Default::default(), objects: Eight::default(), triangles: Eight::default() };
            for (lane, &primitive) in leaves.get(index).iter().enumerate() {
                let (source, triangle) = triangles[primitive as usize];
                let source = &sources[source as usize];
                leaf.objects.0[lane] = source.object;
                leaf.triangles.0[lane] = triangle;
                for (k, corner) in source.corners(triangle).into_iter().enumerate() {
                    (0..3).for_each(|axis| leaf.coordinates[axis][k].0[lane] = corner[axis]);
                }
            }
            leaf
        };
        reserve_huge(&mut self.leaves, leaves.len());
        self.leaves.par_extend((0..leaves.len()).into_par_iter().map(fill));
        tree
    }
}

/// An instance's box in the world. A rotated box is much larger than its mesh, so a small mesh is measured by its
/// vertices.
fn instance_bounds(mesh: &Mesh, tree: Subtree, transform: Affine3A) -> Bounds {
    const MOST_MEASURED: usize = 512;

    match mesh.positions.len() {
        ..=MOST_MEASURED => Bounds::of(mesh.positions.iter().map(|&position| transform.transform_point3(position))),
        _ => tree.bounds.transformed(transform),
    }
}

/// Pads a box for the rounding of its corners, or of a ray that is transformed into an instance.
fn padded(Bounds { low, high }: Bounds) -> Bounds {
    let padding = low.abs().max(high.abs()) * 1e-6;
    Bounds { low: low - padding, high: high + padding }
}

fn invert(transform: Affine3A) -> Option<Affine3A> {
    Some(transform.as_daffine3().inverse().as_affine3a()).filter(Affine3A::is_finite)
}
