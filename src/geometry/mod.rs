//! Meshes, where they stand, and how rays find them.

pub mod bvh;
mod mesh;
pub mod obj;
mod polygon;
pub mod shapes;
mod subdivide;

use glam::{Affine3A, Mat3, Vec3};
pub use mesh::{Corner, Mesh, Triangle};

use crate::simd::{Row, Triple, record};

/// All surfaces of a scene. Each mesh is stored once, however many objects use it.
#[derive(Default)]
pub struct Geometry {
    pub meshes: Vec<Mesh>,
    pub objects: Vec<Object>,
    /// A [`Placement`] for each object.
    pub placements: Vec<Row>,
    /// For each object, from its `palette` on, the material of each of its mesh's slots.
    pub palettes: Vec<u32>,
}

#[derive(Clone, Copy)]
pub struct Object {
    pub mesh: u32,
    pub palette: u32,
}

record! {
    pub struct Placement {
        axes: [Triple<F>; 3],
        origin: Triple<F>,
        /// Keeps transformed normals near unit length, and is negative for a mirrored object.
        normal_scale: F,
        random: F,
    }
}

impl Geometry {
    pub fn add(&mut self, object: Object, transform: Affine3A, random: f32) {
        let axes = Mat3::from(transform.matrix3);
        let volume = axes.as_dmat3().determinant();
        let normal_scale = if volume == 0.0 { 1.0 } else { (volume.signum() / volume.cbrt().powi(2)) as f32 };
        let axes = [axes.x_axis, axes.y_axis, axes.z_axis].map(Triple::from);
        let origin = Vec3::from(transform.translation);
        self.objects.push(object);
        self.placements.push(Row::pack(Placement { axes, origin: origin.into(), normal_scale, random }));
    }

    #[inline]
    pub fn mesh(&self, object: u32) -> &Mesh {
        &self.meshes[self.objects[object as usize].mesh as usize]
    }

    pub fn transform(&self, object: u32) -> Affine3A {
        let Placement { axes: [x, y, z], origin, .. } = self.placements[object as usize].unpack::<Placement>();
        Affine3A::from_mat3_translation(Mat3::from_cols(x.into(), y.into(), z.into()), origin.into())
    }

    pub fn random(&self, object: u32) -> f32 {
        self.placements[object as usize].unpack::<Placement>().random
    }

    pub fn palette(&self, object: u32) -> &[u32] {
        &self.palettes[self.objects[object as usize].palette as usize..][..self.mesh(object).slots.len()]
    }

    #[inline]
    pub fn material(&self, object: u32, triangle: u32) -> u32 {
        let mesh = self.mesh(object);
        let slot = if mesh.slots.len() == 1 { 0 } else { mesh.triangles[triangle as usize].slot };
        self.palettes[self.objects[object as usize].palette as usize + usize::from(slot)]
    }

    /// An object's triangles in world space.
    pub fn triangles(&self, object: u32) -> impl Iterator<Item = [Vec3; 3]> {
        let mesh = self.mesh(object);
        let transform = self.transform(object);
        mesh.triangles.iter().map(move |triangle| mesh.corners(triangle).map(|point| transform.transform_point3(point)))
    }
}

#[derive(Clone, Copy)]
pub struct Bounds {
    pub low: Vec3,
    pub high: Vec3,
}

impl Default for Bounds {
    /// Empty.
    fn default() -> Self {
        Self { low: Vec3::INFINITY, high: Vec3::NEG_INFINITY }
    }
}

impl Bounds {
    pub fn of(points: impl IntoIterator<Item = Vec3>) -> Self {
        points.into_iter().fold(Self::default(), |all, point| all.with(Self { low: point, high: point }))
    }

    pub fn with(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn size(self) -> Vec3 {
        (self.high - self.low).max(Vec3::ZERO)
    }

    /// The largest coordinate, whatever its sign.
    pub fn magnitude(self) -> f32 {
        self.low.abs().max(self.high.abs()).max_element()
    }

    pub fn corners(self) -> impl Iterator<Item = Vec3> {
        (0..8).map(move |bits| Vec3::select(glam::bvec3(bits & 1 > 0, bits & 2 > 0, bits & 4 > 0), self.high, self.low))
    }

    pub fn transformed(self, transform: Affine3A) -> Self {
        Self::of(self.corners().map(|corner| transform.transform_point3(corner)))
    }
}

/// Twice the area, along the normal. In double precision, so that no size of triangle overflows it.
pub fn area_vector([a, b, c]: [Vec3; 3]) -> glam::DVec3 {
    (b - a).as_dvec3().cross((c - a).as_dvec3())
}
