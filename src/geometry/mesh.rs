//! Triangle meshes.

use std::hash::BuildHasher;

use glam::{DVec3, Vec2, Vec3, Vec4};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::attributes::{AttributeId, MeshAttribute};
use super::bounds::Bounds;
use crate::noise::cell_noise;

#[derive(Clone)]
pub struct Mesh {
    /// The vertices, measured from `origin`, which is zero unless the mesh lies far away in its file.
    pub positions: Vec<Vec3>,
    pub origin: DVec3,
    /// Linear colour and alpha for each position, or none at all.
    pub colors: Vec<Vec4>,
    /// The corners' normals. The first is zero, and marks a flat face.
    pub normals: Vec<Vec3>,
    /// The corners' UVs. The first is zero, for faces without UVs.
    pub uvs: Vec<Vec2>,
    pub attributes: Vec<MeshAttribute>,
    pub triangles: Vec<Triangle>,
    /// For each triangle that is a [`Side::Front`], its back.
    pub back_faces: FxHashMap<u32, u32>,
    /// The `usemtl` name of each material slot; empty for faces without one.
    pub slots: Vec<String>,
    /// The positions before displacement, if there was any.
    pub rest: Option<Vec<Vec3>>,
    /// For each of `normals`, what it was before displacement, if there was any.
    pub rest_normals: Vec<Vec3>,
    /// The bounds before displacement, which generated coordinates span.
    pub rest_bounds: Bounds,
}

#[derive(Clone, Copy)]
pub struct Triangle {
    pub corners: [Corner; 3],
    /// The random number of the triangle's loose part.
    pub island: f32,
    pub slot: u16,
    /// Whether this triangle (a, b, c) and the next (a, c, d) are a quad.
    pub opens_quad: bool,
    pub side: Side,
}

/// The side of a surface that a triangle stands for.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Both,
    /// The front one of two triangles that stand back to back.
    Front,
    Back,
}

impl Triangle {
    pub fn is_flat(&self) -> bool {
        self.corners[0].normal == 0
    }
}

/// Indices into a mesh's arrays.
#[derive(Clone, Copy, Default)]
pub struct Corner {
    pub position: u32,
    pub normal: u32,
    pub uv: u32,
}

impl Mesh {
    /// A mesh with no faces yet. Corners count `normals` and `uvs` from 1.
    pub fn new(positions: Vec<Vec3>, normals: impl Iterator<Item = Vec3>, uvs: impl Iterator<Item = Vec2>) -> Self {
        let finite = |uv: Vec2| if uv.is_finite() { uv } else { Vec2::ZERO };
        Self {
            rest_bounds: Bounds::of(positions.iter().copied()),
            positions,
            normals: [Vec3::ZERO].into_iter().chain(normals.map(Vec3::normalize_or_zero)).collect(),
            uvs: [Vec2::ZERO].into_iter().chain(uvs.map(finite)).collect(),
            origin: DVec3::ZERO,
            colors: Vec::new(),
            attributes: Vec::new(),
            triangles: Vec::new(),
            back_faces: FxHashMap::default(),
            slots: vec![String::new()],
            rest: None,
            rest_normals: Vec::new(),
        }
    }

    #[inline]
    pub fn corners(&self, triangle: &Triangle) -> [Vec3; 3] {
        triangle.corners.map(|corner| self.positions[corner.position as usize])
    }

    #[inline]
    pub fn rest_position(&self, corner: Corner) -> Vec3 {
        self.rest.as_ref().unwrap_or(&self.positions)[corner.position as usize]
    }

    #[inline]
    pub fn color(&self, corner: Corner) -> Vec4 {
        self.colors.get(corner.position as usize).copied().unwrap_or_default()
    }

    #[inline]
    pub fn rest_normal(&self, corner: Corner) -> Vec3 {
        let index = corner.normal as usize;
        self.rest_normals.get(index).copied().unwrap_or(self.normals[index])
    }

    /// A named attribute at a corner, if the mesh has it.
    #[inline]
    pub fn attribute(&self, id: AttributeId, corner: Corner) -> Option<Vec4> {
        let attribute = self.attributes.iter().find(|attribute| attribute.id == id)?;
        attribute.values.get(corner.uv as usize).copied()
    }

    pub fn lacks_uvs(&self) -> bool {
        self.uvs.iter().all(|uv| *uv == Vec2::ZERO)
    }

    /// Whether the mesh has vertex colours that say anything. Some exporters write the same grey after every vertex.
    pub fn is_painted(&self) -> bool {
        self.colors.iter().any(|color| color.truncate() != Vec3::splat(self.colors[0].x))
    }

    /// Whether the mesh is closed: each edge is run along as often one way as the other.
    pub fn is_watertight(&self) -> bool {
        // Each edge adds a hash of its ends, and takes that of its reverse off.
        let hash = |from: Vec3, to: Vec3| {
            FxBuildHasher.hash_one([from, to].map(|end| (end + 0.0).to_array().map(f32::to_bits)))
        };
        let edges =
            self.triangles.iter().map(|triangle| self.corners(triangle)).flat_map(|[a, b, c]| [(a, b), (b, c), (c, a)]);
        edges.fold(0_u64, |sum, (from, to)| sum.wrapping_add(hash(from, to)).wrapping_sub(hash(to, from))) == 0
    }

    /// Turns a mesh whose up is Y into one whose up is Z.
    pub fn stand_up(&mut self) {
        for vector in self.positions.iter_mut().chain(&mut self.normals) {
            *vector = Vec3::new(vector.x, -vector.z, vector.y);
        }
        self.origin = DVec3::new(self.origin.x, -self.origin.z, self.origin.y);
        self.rest_bounds = Bounds::of(self.positions.iter().copied());
    }

    /// Gives new normals to each triangle for which `group` names a smoothing group. Those of a group share their
    /// normals where they meet, weighted by angle (Thürmer and Wüthrich 1998).
    pub fn smooth(&mut self, group: impl Fn(usize, &Triangle) -> Option<u32>) {
        let known = self.normals.len();
        let mut shared = FxHashMap::default();
        for index in 0..self.triangles.len() {
            let Some(group) = group(index, &self.triangles[index]) else { continue };
            let is_back = self.triangles[index].side == Side::Back;
            let points = self.corners(&self.triangles[index]);
            let normal = area_vector(points).normalize_or_zero().as_vec3();
            for (k, corner) in self.triangles[index].corners.iter_mut().enumerate() {
                corner.normal = *shared.entry((corner.position, group, is_back)).or_insert_with(|| {
                    self.normals.push(Vec3::ZERO);
                    self.normals.len() as u32 - 1
                });
                let [a, b] = [1, 2].map(|step| (points[(k + step) % 3] - points[k]).normalize_or_zero());
                self.normals[corner.normal as usize] += normal * a.dot(b).clamp(-1.0, 1.0).acos();
            }
        }
        self.normals[known..].iter_mut().for_each(|normal| *normal = normal.normalize_or_zero());
    }

    /// Numbers the loose parts in the order of their first faces, and gives each its random number.
    pub fn find_islands(&mut self) {
        fn root(parents: &mut [u32], mut vertex: u32) -> u32 {
            while parents[vertex as usize] != vertex {
                parents[vertex as usize] = parents[parents[vertex as usize] as usize];
                vertex = parents[vertex as usize];
            }
            vertex
        }

        // Join the corners of each triangle, in a union-find forest.
        let mut parents: Vec<_> = (0..self.positions.len() as u32).collect();
        for triangle in &self.triangles {
            let roots = triangle.corners.map(|corner| root(&mut parents, corner.position));
            roots.iter().for_each(|&root| parents[root as usize] = roots[0].min(roots[1]).min(roots[2]));
        }

        // Each tree is an island.
        let mut randoms = FxHashMap::default();
        for triangle in &mut self.triangles {
            let next = randoms.len() as u32;
            let island = root(&mut parents, triangle.corners[0].position);
            triangle.island = *randoms.entry(island).or_insert_with(|| cell_noise(next));
        }
    }
}

/// A triangle's normal times twice its area. It is in double precision, so that no size of triangle overflows it.
pub fn area_vector([a, b, c]: [Vec3; 3]) -> DVec3 {
    (b - a).as_dvec3().cross((c - a).as_dvec3())
}
