//! One ray on its way through the trees, and its tests against boxes and triangles.

use std::hint::select_unpredictable;

use glam::{Vec3, Vec3A};

use super::{Child, NOTHING, Node, Packet, Ray};
use crate::simd::{Float, LANES, Mask, Real, Row, Simd, Uint};

/// Covers rounding, so that no ray slips between two boxes (Ize 2013).
const SLACK: f32 = 1.0 + 4.0 * f32::EPSILON;

#[derive(Clone, Default)]
pub struct Flight {
    /// In world space. Its length shrinks with each hit that counts.
    pub ray: Ray,
    pub index: usize,
    /// The object whose space the ray is in, or [`NOTHING`].
    pub instance: u32,
    origin: [f32; 3],
    inverse: [f32; 3],
    /// For each axis, which of a box's two planes the ray meets first.
    sides: [u8; 3],
    /// The axes, with the ray's longest last, and the shear that lays the ray along that one.
    axes: [u8; 3],
    shear: [f32; 3],
    /// The children that wait their turn, and the bits of their distances. Below `floor` lie sixteen of [`NOTHING`].
    children: Vec<Child>,
    distances: Vec<u32>,
    height: usize,
    floor: usize,
}

/// What a ray hit in a packet.
#[derive(Clone, Copy)]
pub struct Contact {
    pub distance: Row,
    pub u: Row,
    pub v: Row,
}

impl Flight {
    pub fn new() -> Self {
        Self { children: vec![NOTHING; 4 * LANES], distances: vec![NOTHING; 4 * LANES], ..Self::default() }
    }

    #[inline(always)]
    pub fn start(&mut self, index: usize, ray: Ray) {
        self.ray = ray;
        self.index = index;
        self.instance = NOTHING;
        self.height = LANES;
        self.floor = LANES;
        self.aim(ray.origin, ray.direction);
    }

    #[inline(always)]
    fn aim(&mut self, origin: Vec3, direction: Vec3) {
        let direction = Vec3A::from(direction);
        let size = direction.abs().max(Vec3A::splat(1e-20));
        let inverse = size.copysign(direction).recip();
        let longest = (size.cmpeq(Vec3A::splat(size.max_element())).bitmask() | 4).trailing_zeros() as usize;
        static AXES: [[u8; 3]; 3] = [[1, 2, 0], [2, 0, 1], [0, 1, 2]];
        self.origin = origin.into();
        self.inverse = inverse.into();
        self.axes = AXES[longest];
        let direction = direction.to_array();
        let signs = inverse.is_negative_bitmask() as u8;
        let scale = self.inverse[longest];
        self.sides = [signs & 1, signs >> 1 & 1, signs >> 2];
        self.shear =
            [-direction[usize::from(self.axes[0])] * scale, -direction[usize::from(self.axes[1])] * scale, scale];
    }

    /// Takes the ray into an instance's space, with a stack of its own on top of the outer one.
    #[inline(always)]
    pub fn enter(&mut self, object: u32, to_local: glam::Affine3A) {
        self.reserve();
        self.children[self.height..][..LANES].fill(NOTHING);
        self.distances[self.height..][..LANES].fill(NOTHING);
        (self.instance, self.height, self.floor) = (object, self.height + LANES, self.height + LANES);
        self.aim(to_local.transform_point3(self.ray.origin), to_local.transform_vector3(self.ray.direction));
    }

    #[inline(always)]
    fn reserve(&mut self) {
        if self.height + LANES > self.children.len() {
            self.children.resize(2 * self.height, NOTHING);
            self.distances.resize(2 * self.height, NOTHING);
        }
    }

    #[inline(always)]
    pub fn push(&mut self, child: Child) {
        self.reserve();
        self.children[self.height] = child;
        self.distances[self.height] = 0;
        self.height += 1;
    }

    /// Takes the next child from the stack: if `ORDERED`, the nearest of the top sixteen. Gives [`NOTHING`] if that is
    /// beyond the ray's end, and then the flight needs [`Flight::recover`].
    #[inline(always)]
    pub fn pop<S: Simd, const ORDERED: bool>(&mut self, _: S) -> Child {
        let top = self.height - 1;
        let (child, useful) = if ORDERED {
            let window = Uint::<S>::load(&self.distances[self.height - LANES..]);
            let nearest = window.smallest();
            let at = self.height - LANES + window.equals(nearest).bits().trailing_zeros() as usize;
            let child = self.children[at];
            let useful = f32::from_bits(nearest) <= self.ray.far * SLACK;
            let hole = select_unpredictable(useful, at, top);
            self.children[hole] = self.children[top];
            self.distances[hole] = self.distances[top];
            (child, useful)
        } else {
            (self.children[top], (self.height > self.floor) & (self.ray.far >= 0.0))
        };
        self.height -= usize::from(useful);
        select_unpredictable(useful, child, NOTHING)
    }

    /// Drops the children that were out of reach, or else leaves the instance. Tells whether there is more to do.
    #[inline(always)]
    pub fn recover(&mut self) -> bool {
        if self.ray.far < 0.0 {
            return false;
        }
        if self.height > self.floor + LANES {
            self.height -= LANES;
            return true;
        }
        let inside = self.instance != NOTHING;
        if inside {
            self.instance = NOTHING;
            self.height = self.floor - LANES;
            self.floor = LANES;
            self.aim(self.ray.origin, self.ray.direction);
        }
        inside
    }

    /// Pushes the children whose boxes the ray meets.
    #[inline(always)]
    pub fn open<S: Simd>(&mut self, _: S, node: &Node) {
        let mut enter = Float::<S>::from(self.ray.near);
        let mut leave = Float::<S>::from(self.ray.far);
        for axis in 0..3 {
            let planes = &node.planes[axis];
            let side = usize::from(self.sides[axis] & 1);
            enter = ((Float::from(&planes[side]) - self.origin[axis]) * self.inverse[axis]).max(enter);
            leave = ((Float::from(&planes[side ^ 1]) - self.origin[axis]) * self.inverse[axis]).min(leave);
        }
        let met = enter.at_most(leave * SLACK);
        self.reserve();
        Uint::load(&node.children).compress(met).store(&mut self.children[self.height..]);
        enter.bits().compress(met).store(&mut self.distances[self.height..]);
        self.height += met.bits().count_ones() as usize;
    }

    /// The watertight test of Woop, Benthin and Wald (2013).
    #[inline(always)]
    pub fn test<S: Simd>(&self, _: S, packet: &Packet, contact: &mut Contact) -> Mask<S> {
        let a = self.sheared::<S>(packet, 0);
        let b = self.sheared::<S>(packet, 1);
        let c = self.sheared::<S>(packet, 2);
        // Not fused: the two triangles at an edge must get exactly opposite values for it.
        let w = c[0] * b[1] - c[1] * b[0];
        let u = a[0] * c[1] - a[1] * c[0];
        let v = b[0] * a[1] - b[1] * a[0];
        let inverse = (w + u + v).recip();
        let distance = v.mul_add(c[2], u.mul_add(b[2], w * a[2])) * self.shear[2] * inverse;
        *contact = Contact { distance: distance.row(), u: (u * inverse).row(), v: (v * inverse).row() };
        // An instanced packet's objects are all ones.
        let objects = Uint::<S>::load(&packet.objects) & self.instance;
        let own = objects.equals(self.ray.from.0) & Uint::load(&packet.triangles).equals(self.ray.from.1);
        let inside = w.min(u).min(v).at_least(0.0) | w.max(u).max(v).at_most(0.0);
        // Seen from afar, a speck's three values all round to zero. But its corners then lie on one side of the ray.
        let astride = ((a[0].bits() ^ b[0].bits()) | (a[0].bits() ^ c[0].bits())).has(1 << 31);
        inside & astride & distance.above(self.ray.near) & distance.below(self.ray.far) & !own
    }

    /// A corner of each triangle, as seen along the ray. The third coordinate is left to be scaled later.
    #[inline(always)]
    fn sheared<S: Simd>(&self, packet: &Packet, corner: usize) -> [Float<S>; 3] {
        let mut moved = [Float::from(0.0); 3];
        for (moved, axis) in moved.iter_mut().zip(self.axes) {
            *moved = Float::from(&packet.coordinates[usize::from(axis)][corner]) - self.origin[usize::from(axis)];
        }
        let [x, y, z] = moved;
        [z.mul_add(self.shear[0], x), z.mul_add(self.shear[1], y), z]
    }
}
