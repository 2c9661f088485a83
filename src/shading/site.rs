//! The geometry of the place being shaded, as values on the tape. What a material does not use is never computed.

use glam::{Affine3A, Vec2, Vec3};

use super::bulge::Bulge;
use super::kernel::{Block, Kernel};
use super::point::Point;
use super::tape::{Condition, Value, apply};
use crate::geometry::Placement;
use crate::simd::{Float, LANES, Real, Row, Simd, Triple};

pub type Vector = Triple<Value>;

/// What `texcoord` needs to know of the camera.
#[derive(Clone, Copy, Default)]
pub struct Viewpoint {
    /// To X right, Y up and Z ahead.
    pub to_camera: Affine3A,
    /// The size of the picture: at unit distance in perspective, else in metres.
    pub window: Vec2,
    pub perspective: bool,
}

#[derive(Clone, Copy)]
pub struct Site {
    pub point: Point<Value>,
    pub placement: Placement<Value>,
    /// The triangle's first corner and its two edges from there, in object space.
    span: [Vector; 3],
    pub position: Vector,
    /// The shading normal and the triangle's own, both on the viewer's side.
    pub normal: Vector,
    pub true_normal: Vector,
    pub backfacing: Condition,
}

impl Site {
    pub fn new() -> Self {
        Self::on(Attribute::Positions)
    }

    /// The same place before displacement.
    pub fn at_rest() -> Self {
        Self::on(Attribute::RestPositions)
    }

    fn on(positions: Attribute) -> Self {
        let point = apply(FetchPoint, ());
        let placement = apply(FetchPlacement, ());
        let span = positions.span();
        let zero = Triple::splat(0.0);
        let mut site = Self {
            point,
            placement,
            span,
            position: zero,
            normal: zero,
            true_normal: zero,
            backfacing: Condition(zero.x),
        };
        site.position = site.in_world(site.local()) + placement.origin;
        let outward = site.normal_to_world(span[1].cross(span[2])).normalize();
        site.backfacing = outward.dot(point.direction).above(0.0);
        site.normal = site.normal_to_world(site.local_normal()).normalize_or(outward).negate_if(site.backfacing);
        site.true_normal = outward.negate_if(site.backfacing);
        site
    }

    fn interpolate(&self, [first, along_u, along_v]: [Vector; 3]) -> Vector {
        along_v.mul_add(self.point.v, along_u.mul_add(self.point.u, first))
    }

    /// The position in object space.
    pub fn local(&self) -> Vector {
        self.interpolate(self.span)
    }

    /// The mesh's own normal in object space, not of unit length. It is zero on a flat face.
    pub fn local_normal(&self) -> Vector {
        self.interpolate(Attribute::Normals.span())
    }

    pub fn uv(&self) -> Vector {
        Triple { z: 0.0.into(), ..self.interpolate(Attribute::Uvs.span()) }
    }

    /// In object space: the directions in which U and V grow, and the triangle's normal. None is of unit length.
    pub fn uv_axes(&self) -> [Vector; 3] {
        let [_, first, second] = self.span;
        let [_, uv1, uv2] = Attribute::Uvs.span();
        let mirrored = (uv1.x * uv2.y).below(uv1.y * uv2.x);
        let u = first * uv2.y - second * uv1.y;
        let v = second * uv1.x - first * uv2.x;
        [u.negate_if(mirrored), v.negate_if(mirrored), first.cross(second)]
    }

    pub fn generated(&self) -> Vector {
        let [low, size] = apply(FetchPart, ()).0;
        let within = self.interpolate(Attribute::RestPositions.span()) - low;
        within.zip(size, |within, size| (within / size).if_else(size.above(0.0), 0.5))
    }

    pub fn island_random(&self) -> Value {
        apply(FetchPart, ()).1
    }

    /// Towards the viewer.
    pub fn view(&self) -> Vector {
        -self.point.direction
    }

    pub fn in_world(&self, direction: Vector) -> Vector {
        direction.along(self.placement.axes)
    }

    pub fn normal_to_world(&self, normal: Vector) -> Vector {
        let [x, y, z] = self.placement.axes;
        normal.along([y.cross(z), z.cross(x), x.cross(y)]) * self.placement.normal_scale
    }

    pub fn normal_to_local(&self, normal: Vector) -> Vector {
        let [x, y, z] = self.placement.axes.map(|axis| axis.dot(normal));
        Triple { x, y, z }
    }

    /// How far from the surface a ray must start to clear the rounding in its position.
    pub fn margin(&self) -> Value {
        let extent = self.span[1].abs() + self.span[2].abs();
        let size =
            (self.span[0].abs() + extent).along(self.placement.axes.map(Triple::abs)) + self.placement.origin.abs();
        size.dot(self.true_normal.abs()).mul_add(4.0, size.largest() * 0.25) * f32::EPSILON
    }

    pub fn bulge(&self) -> Bulge<Value> {
        let [_, first, second] = self.span;
        let [normal, along_u, along_v] = Attribute::Normals.span();
        let corners = [Triple::splat(0.0), first, second];
        let normals = [normal, normal + along_u, normal + along_v];
        let Point { u, v, .. } = self.point;
        Bulge::new(self.in_world(self.local_normal()), corners, normals, [(u + v).one_minus(), u, v])
    }

    /// The two ways along the surface in which bump takes its differences, `width` pixels long. Cycles' axes.
    pub fn steps(&self, width: Value) -> [Vector; 2] {
        let Triple { x, y, z } = self.true_normal;
        let diagonal = x.equals(y) & x.equals(z);
        let first = Triple::new(z - y, x + z, -y - x).if_else(diagonal, Triple::new(z - y, x - z, y - x)).normalize();
        // Long enough to survive rounding.
        let length = (self.point.footprint * width).max(self.position.abs().largest() * 4e-6).max(1e-12);
        [first * length, self.true_normal.cross(first) * length]
    }

    /// The site a `step` along the surface. As in Cycles, the normals stay.
    pub fn moved(mut self, step: Vector) -> Self {
        let first = self.in_world(self.span[1]);
        let second = self.in_world(self.span[2]);
        let area = first.cross(second).dot(self.true_normal);
        self.point.u = self.point.u + step.dot(second.cross(self.true_normal)) / area;
        self.point.v = self.point.v + step.dot(self.true_normal.cross(first)) / area;
        self.position = self.position + step;
        self
    }

    /// `normal`, tilted by the surface gradient of a height that rises by `rises` over `steps` (Mikkelsen 2010).
    pub fn tilt(normal: Vector, steps: [Vector; 2], rises: [Value; 2]) -> Vector {
        let scale = steps[0].length().recip();
        let across = (steps[1] * scale).cross(normal);
        let along = normal.cross(steps[0] * scale);
        let area = (steps[0] * scale).dot(across);
        let gradient = (across * rises[0] + along * rises[1]) * scale.negate_if(area.below(0.0));
        (normal * area.abs() - gradient).normalize_or(normal)
    }
}

#[derive(Clone, Copy, Hash)]
struct FetchPoint;

impl Kernel for FetchPoint {
    type Input<F: Real> = ();
    type Output<F: Real> = Point<F>;
    const VARIES: bool = true;

    /// The footprint is widened to that at the hit.
    #[inline(always)]
    fn run<S: Simd>(&self, _: S, (): (), block: &Block) -> Point<Float<S>> {
        let point: Point<Float<S>> = Row::gather(|lane| block.point(lane));
        Point { footprint: point.far.mul_add(block.spread, point.footprint), ..point }
    }
}

#[inline(always)]
fn hit(block: &Block, lane: usize) -> (u32, usize) {
    let point: Point = block.point(lane).unpack();
    (point.object.to_bits(), point.triangle.to_bits() as usize)
}

#[derive(Clone, Copy, Hash)]
struct FetchPlacement;

impl Kernel for FetchPlacement {
    type Input<F: Real> = ();
    type Output<F: Real> = Placement<F>;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, (): (), block: &Block) -> Self::Output<Float<S>> {
        Row::gather(|lane| &block.geometry.placements[hit(block, lane).0 as usize])
    }
}

/// What is the same all over a loose part: the low corner and size of its mesh's bounds, and its random number.
#[derive(Clone, Copy, Hash)]
struct FetchPart;

impl Kernel for FetchPart {
    type Input<F: Real> = ();
    type Output<F: Real> = ([Triple<F>; 2], F);

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, (): (), block: &Block) -> Self::Output<Float<S>> {
        let mut rows = [Row::ZERO; LANES];
        for (lane, row) in rows.iter_mut().enumerate() {
            let (object, triangle) = hit(block, lane);
            let mesh = block.geometry.mesh(object);
            let bounds = [mesh.rest_bounds.low, mesh.rest_bounds.size()].map(Triple::<f32>::from);
            *row = Row::pack((bounds, mesh.triangles[triangle].island));
        }
        Row::gather(|lane| &rows[lane])
    }
}

/// Reads something at the triangle's three corners.
#[derive(Clone, Copy, Hash)]
enum Attribute {
    Positions,
    RestPositions,
    Normals,
    Uvs,
}

impl Attribute {
    /// Its value at the first corner, and its changes to the other two.
    fn span(self) -> [Vector; 3] {
        apply(self, ())
    }
}

impl Kernel for Attribute {
    type Input<F: Real> = ();
    type Output<F: Real> = [Triple<F>; 3];
    const VARIES: bool = true;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, (): (), block: &Block) -> Self::Output<Float<S>> {
        let mut rows = [Row::ZERO; LANES];
        for (lane, row) in rows.iter_mut().enumerate() {
            let (object, triangle) = hit(block, lane);
            let mesh = block.geometry.mesh(object);
            for (corner, slot) in mesh.triangles[triangle].corners.iter().zip(row.0.as_chunks_mut::<3>().0) {
                let value: Vec3 = match self {
                    Self::Positions => mesh.positions[corner.position as usize],
                    Self::RestPositions => mesh.rest.as_ref().unwrap_or(&mesh.positions)[corner.position as usize],
                    Self::Normals => mesh.normals[corner.normal as usize],
                    Self::Uvs => mesh.uvs[corner.uv as usize].extend(0.0),
                };
                *slot = value.to_array();
            }
        }
        let [a, b, c]: Self::Output<Float<S>> = Row::gather(|lane| &rows[lane]);
        [a, b - a, c - a]
    }
}
