//! One ray on its way through the trees.

use glam::Affine3A;

use super::intersect::{LeafHits, PreparedRay, SLACK};
use super::stack::Stack;
use super::tree::{Child, Instance, Leaf, Node};
use crate::geometry::ray::{Hit, Primitive, Ray, SurfacePoint};
use crate::simd::{Float, Mask, Real, Row, Simd, Uint};

/// A ray to trace.
#[derive(Clone, Copy)]
pub struct RayQuery {
    pub ray: Ray,
    /// The triangle that it leaves, and cannot hit.
    pub start: Primitive,
}

pub struct Traversal {
    /// Of the query, among those that are being traced.
    pub index: usize,
    /// In world space.
    query: RayQuery,
    /// The object whose instance the ray is in.
    instance: Option<u32>,
    /// The ray, and the triangle that it leaves, in the terms of the tree that it is in.
    local: PreparedRay,
    local_start: Primitive,
    pub stack: Stack,
}

impl Traversal {
    pub fn new() -> Self {
        Self {
            index: 0,
            query: RayQuery { ray: Row::ZERO.unpack(), start: Primitive::NONE },
            instance: None,
            local: PreparedRay::default(),
            local_start: Primitive::NONE,
            stack: Stack::new(),
        }
    }

    #[inline(always)]
    pub fn start(&mut self, index: usize, query: RayQuery) {
        self.index = index;
        self.query = query;
        self.stack.clear();
        self.enter_world();
    }

    #[inline(always)]
    fn enter_world(&mut self) {
        let RayQuery { ray, start } = self.query;
        self.instance = None;
        self.local = PreparedRay::new(ray.origin.into(), ray.direction.into());
        self.local_start = start;
    }

    /// Takes the ray into an instance's space. Its direction is not normalized, so distances stay as they are.
    #[inline(always)]
    pub fn visit_instance(&mut self, instance: &Instance) {
        let RayQuery { ray, start } = self.query;
        let to_object = Affine3A::from_cols_array(&instance.to_object);
        let origin = to_object.transform_point3(ray.origin.into());
        self.instance = Some(instance.object);
        self.local = PreparedRay::new(origin, to_object.transform_vector3(ray.direction.into()));
        self.local_start = match start.object.get() == instance.object {
            true => Primitive::new(Leaf::SHARED, start.triangle.get()),
            false => Primitive::NONE,
        };
        self.stack.push_frame();
        self.stack.push(instance.root);
    }

    /// Pushes the children whose boxes the ray meets.
    #[inline(always)]
    pub fn visit_node<S: Simd>(&mut self, _: S, node: &Node) {
        let (distances, met) = self.local.boxes::<S>(node, self.query.ray.near, self.query.ray.far);
        self.stack.push_lanes(Uint::load(&node.children), distances, met);
    }

    /// Gives the triangles that the ray hits, and leaves where in `hits`.
    #[inline(always)]
    pub fn visit_leaf<S: Simd>(&self, _: S, leaf: &Leaf, hits: &mut LeafHits) -> Mask<S> {
        let crossed = self.local.triangles::<S>(leaf, hits);
        let distance = Float::<S>::from(&hits.distance);
        let is_start = Uint::<S>::load(&leaf.objects).equals(self.local_start.object.get())
            & Uint::load(&leaf.triangles).equals(self.local_start.triangle.get());
        crossed & distance.above(self.query.ray.near) & distance.below(self.query.ray.far) & !is_start
    }

    /// One of the hits from [`Traversal::visit_leaf`], unless the ray has since been shortened past it.
    #[inline(always)]
    pub fn hit(&self, leaf: &Leaf, hits: &LeafHits, lane: usize) -> Option<Hit> {
        let distance = hits.distance.0[lane];
        let object = self.instance.unwrap_or(leaf.objects[lane]);
        let point = SurfacePoint::new(object, leaf.triangles[lane], [hits.u.0[lane], hits.v.0[lane]]);
        (distance < self.query.ray.far).then_some(Hit { distance, point })
    }

    #[inline(always)]
    pub fn shorten(&mut self, distance: f32) {
        self.query.ray.far = distance;
    }

    /// Leaves it with nothing more to visit.
    #[inline(always)]
    pub fn stop(&mut self) {
        self.stack.clear();
        self.instance = None;
    }

    /// The next child to visit. After [`Child::ABSENT`], call [`Traversal::backtrack`].
    #[inline(always)]
    pub fn next<S: Simd, const NEAREST_FIRST: bool>(&mut self, simd: S) -> Child {
        if NEAREST_FIRST { self.stack.pop_nearest(simd, self.query.ray.far * SLACK) } else { self.stack.pop() }
    }

    /// Drops the children that were out of reach, or else leaves the instance. Tells whether there is more to do.
    #[inline(always)]
    pub fn backtrack(&mut self) -> bool {
        if self.stack.drop_window() {
            return true;
        }
        let was_in_instance = self.instance.is_some();
        if was_in_instance {
            self.stack.pop_frame();
            self.enter_world();
        }
        was_in_instance
    }
}
