//! One ray on its way through the trees.

use glam::{Affine3A, Vec3A};

use super::intersect::{LeafHits, PreparedRay, SLACK};
use super::stack::Stack;
use super::tree::{Child, Instance, Leaf, Node};
use crate::geometry::ray::{Hit, Primitive, Ray, SurfacePoint};
use crate::simd::eight::*;

/// A ray to trace.
#[derive(Clone, Copy)]
pub struct RayQuery {
    pub ray: Ray,
    /// The triangle that the ray leaves, and cannot hit.
    pub start: Primitive,
}

/// A ray and the triangle that it leaves, in the terms of one tree.
#[derive(Clone, Copy)]
struct LocalRay {
    ray: PreparedRay,
    start: Primitive,
}

#[repr(C, align(64))]
pub struct Traversal {
    /// The ray in the space of the tree that it is in.
    local: LocalRay,
    /// Hits count strictly between these distances.
    range: [f32; 2],
    /// The query's index among those that are being traced.
    pub index: usize,
    /// The object whose instance the ray is in.
    instance: Option<u32>,
    /// The ray in world space, kept while it is in an instance.
    in_world: LocalRay,
    origin: Vec3A,
    direction: Vec3A,
    pub stack: Stack,
}

impl Traversal {
    pub fn new() -> Self {
        let local = LocalRay { ray: PreparedRay::default(), start: Primitive::NONE };
        Self {
            local,
            range: [0.0; 2],
            index: 0,
            instance: None,
            in_world: local,
            origin: Vec3A::ZERO,
            direction: Vec3A::ZERO,
            stack: Stack::new(),
        }
    }

    #[inline(always)]
    pub fn start(&mut self, index: usize, RayQuery { ray, start }: RayQuery) {
        self.index = index;
        self.range = [ray.near, ray.far];
        self.origin = ray.origin.to_array().into();
        self.direction = ray.direction.to_array().into();
        self.local = LocalRay { ray: PreparedRay::new(self.origin, self.direction), start };
        self.stop();
    }

    /// Takes the ray into an instance's space. Its direction is not normalized, so distances stay as they are.
    #[inline(always)]
    pub fn visit_instance(&mut self, instance: &Instance) {
        let to_object = Affine3A::from_cols_array(&instance.to_object);
        let origin = to_object.transform_point3a(self.origin);
        let direction = to_object.transform_vector3a(self.direction);
        let start = self.local.start;
        let triangle = if start.object.get() == instance.object { start.triangle } else { Primitive::NONE.triangle };

        self.in_world = self.local;
        self.local.ray = PreparedRay::new(origin, direction);
        self.local.start = Primitive::new(Leaf::SHARED, triangle.get());
        self.instance = Some(instance.object);
        self.stack.push_frame();
    }

    /// Pushes the children whose boxes the ray meets.
    #[inline(always)]
    pub fn visit_node<S: Simd, const NEAREST_FIRST: bool>(&mut self, simd: S, node: &Node) {
        let (distances, met) = self.local.ray.boxes(simd, node, self.range);
        self.stack.push_lanes(node.children.load(simd), NEAREST_FIRST.then_some(distances), met);
    }

    /// Gives a bit for each triangle that the ray hits, and leaves where in `hits`.
    #[inline(always)]
    pub fn visit_leaf<S: Simd>(&self, simd: S, leaf: &Leaf, hits: &mut LeafHits) -> u8 {
        let LocalRay { ray, start } = &self.local;
        let crossed = ray.triangles(simd, leaf, hits);
        let distance = hits.distance.load(simd);
        let is_start = leaf.objects.load(simd).simd_eq(start.object.get())
            & leaf.triangles.load(simd).simd_eq(start.triangle.get());
        (crossed & distance.simd_gt(self.range[0]) & distance.simd_lt(self.range[1]) & !is_start).to_bitmask() as u8
    }

    /// One of the hits from [`Traversal::visit_leaf`].
    #[inline(always)]
    pub fn hit(&self, leaf: &Leaf, hits: &LeafHits, lane: usize) -> Hit {
        let lane = lane % WIDTH;
        let object = self.instance.unwrap_or(leaf.objects.0[lane]);
        let point = SurfacePoint::new(object, leaf.triangles.0[lane], [hits.u.0[lane], hits.v.0[lane]]);
        Hit { distance: hits.distance.0[lane], point }
    }

    #[inline(always)]
    pub fn shorten(&mut self, distance: f32) {
        self.range[1] = distance;
    }

    /// Ends the ray's traversal, by leaving it nothing more to visit.
    #[inline(always)]
    pub fn stop(&mut self) {
        self.stack.clear();
        self.instance = None;
    }

    /// The next child to visit. After [`Child::ABSENT`], call [`Traversal::backtrack`].
    #[inline(always)]
    pub fn next<S: Simd, const NEAREST_FIRST: bool>(&mut self, simd: S) -> Child {
        if NEAREST_FIRST { self.stack.pop_nearest(simd, self.range[1].to_bits() + SLACK) } else { self.stack.pop() }
    }

    /// Drops the children that were out of reach, or else leaves the instance. Tells whether there is more to do.
    #[inline(always)]
    pub fn backtrack(&mut self) -> bool {
        if self.stack.drop_window() {
            return true;
        }
        let was_in_instance = self.instance.take().is_some();
        if was_in_instance {
            self.stack.pop_frame();
            self.local = self.in_world;
        }
        was_in_instance
    }
}
