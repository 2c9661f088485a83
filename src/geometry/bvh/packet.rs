//! Leaves of sixteen triangles, and the watertight test of Woop, Benthin and Wald (2013).

use glam::{Affine3A, DVec3, Vec3};
use rayon::prelude::*;

use super::tree::{Entry, Tree};
use super::{Hit, Ray};
use crate::geometry::{Bounds, Mesh, area_vector};
use crate::simd::{Float, LANES, Real, Row, Simd};

pub struct TriangleTree {
    pub tree: Tree,
    packets: Vec<Packet>,
}

struct Packet {
    /// For each axis, the three corners. Spare lanes are points, which no ray hits.
    coordinates: [[Row; 3]; 3],
    /// Integers, as bits.
    objects: Row,
    triangles: Row,
}

/// A mesh to put in a tree, unless `object` is none.
pub struct Source<'a> {
    pub mesh: &'a Mesh,
    pub transform: Affine3A,
    pub object: Option<u32>,
}

impl Source<'_> {
    fn corners(&self, triangle: u32) -> [Vec3; 3] {
        self.mesh.corners(&self.mesh.triangles[triangle as usize]).map(|point| self.transform.transform_point3(point))
    }
}

impl TriangleTree {
    pub fn new(sources: &[Source]) -> Self {
        let (mut owners, mut boxes) = (Vec::new(), Vec::new());
        for (index, source) in (0_u32..).zip(sources).filter(|(_, source)| source.object.is_some()) {
            for triangle in 0..source.mesh.triangles.len() as u32 {
                let corners = source.corners(triangle);
                if area_vector(corners) != DVec3::ZERO && corners.iter().all(|corner| corner.is_finite()) {
                    owners.push((index, triangle));
                    boxes.push(Bounds::of(corners));
                }
            }
        }
        let (tree, leaves) = Tree::new(&boxes, LANES);
        let pack = |leaf: usize| {
            let mut packet = Packet { coordinates: [[Row::ZERO; 3]; 3], objects: Row::ZERO, triangles: Row::ZERO };
            for (lane, &primitive) in leaves.get(leaf).iter().enumerate() {
                let (source, triangle) = owners[primitive as usize];
                let source = &sources[source as usize];
                packet.objects.0[lane] = f32::from_bits(source.object.unwrap_or_default());
                packet.triangles.0[lane] = f32::from_bits(triangle);
                for (k, corner) in source.corners(triangle).into_iter().enumerate() {
                    (0..3).for_each(|axis| packet.coordinates[axis][k].0[lane] = corner[axis]);
                }
            }
            packet
        };
        Self { packets: (0..leaves.len()).into_par_iter().map(pack).collect(), tree }
    }

    /// Answers as [`super::Tracer::search`] does. The hits belong to `instance`, if there is one.
    #[inline(always)]
    pub fn search<S: Simd, const ORDERED: bool>(
        &self,
        simd: S,
        ray: &Ray,
        instance: Option<u32>,
        stack: &mut [Entry],
        found: &mut impl FnMut(Hit) -> f32,
    ) -> f32 {
        let shear = Shear::new(ray);
        self.tree.walk::<S, ORDERED>(
            simd,
            ray,
            stack,
            #[inline(always)]
            |leaf, mut far| {
                let packet = &self.packets[leaf];
                let (a, b, c) = (shear.apply::<S>(packet, 0), shear.apply::<S>(packet, 1), shear.apply::<S>(packet, 2));
                // Not fused: the two triangles at an edge must get exactly opposite values for it.
                let (w, u, v) = (c[0] * b[1] - c[1] * b[0], a[0] * c[1] - a[1] * c[0], b[0] * a[1] - b[1] * a[0]);
                let inverse = (w + u + v).recip();
                let distance = v.mul_add(c[2], u.mul_add(b[2], w * a[2])) * shear.factors[2] * inverse;
                let objects = match instance {
                    Some(object) => object.into(),
                    None => Float::<S>::from(&packet.objects).bits(),
                };
                let own = objects.equals(ray.from.0) & Float::from(&packet.triangles).bits().equals(ray.from.1);
                let inside = w.min(u).min(v).at_least(0.0) | w.max(u).max(v).at_most(0.0);
                for lane in (inside & distance.above(ray.near) & distance.below(far) & !own).lanes() {
                    if distance.lane(lane) < far {
                        far = found(Hit {
                            distance: distance.lane(lane),
                            object: instance.unwrap_or(packet.objects.0[lane].to_bits()),
                            triangle: packet.triangles.0[lane].to_bits(),
                            u: (u * inverse).lane(lane),
                            v: (v * inverse).lane(lane),
                        });
                    }
                }
                far
            },
        )
    }
}

/// The change of space in which the ray starts at the origin and runs along the third axis.
struct Shear {
    axes: [usize; 3],
    origin: [f32; 3],
    factors: [f32; 3],
}

impl Shear {
    #[inline(always)]
    fn new(ray: &Ray) -> Self {
        let (size, direction, origin) = (ray.direction.abs(), ray.direction.to_array(), ray.origin.to_array());
        let longest = usize::from(size.y > size.x).max(2 * usize::from(size.z > size.x.max(size.y)));
        let [x, y, z] = [[1, 2, 0], [2, 0, 1], [0, 1, 2]][longest];
        let inverse = 1.0 / direction[z];
        let factors = [-direction[x] * inverse, -direction[y] * inverse, inverse];
        Self { axes: [x, y, z], origin: [origin[x], origin[y], origin[z]], factors }
    }

    /// A corner of each triangle. The third coordinate is left to be scaled later.
    #[inline(always)]
    fn apply<S: Simd>(&self, packet: &Packet, corner: usize) -> [Float<S>; 3] {
        let mut moved = [Float::from(0.0); 3];
        for (k, moved) in moved.iter_mut().enumerate() {
            *moved = Float::from(&packet.coordinates[self.axes[k]][corner]) - self.origin[k];
        }
        let [x, y, z] = moved;
        [z.mul_add(self.factors[0], x), z.mul_add(self.factors[1], y), z]
    }
}
