//! Builds a mesh of grids and tubes.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};

use super::site::value_noise;
use crate::geometry::{Corner, Mesh, MeshAttribute};

/// The attribute that has a part's age, how lush its patch is, and when it grew.
pub const GROWTH: &str = "growth";
/// The attribute that has the offset from each vertex to the point that it grows out of.
pub const ANCHOR: &str = "anchor";

/// A cross-section of a tube.
#[derive(Clone, Copy)]
pub struct Ring {
    pub centre: Vec3,
    pub radius: f32,
    /// The V of its vertices: the distance along the tube, in leaf sizes.
    pub along: f32,
    /// From 0 for green growth to 1 for old wood.
    pub age: f32,
    /// When the ring grew, from 0 at a root to 1 at the newest tip.
    pub birth: f32,
}

pub struct Vertex {
    pub position: Vec3,
    pub normal: Vec3,
    pub uv: Vec2,
    /// The value of the attribute [`GROWTH`].
    pub growth: Vec3,
    /// The point that the vertex grows out of.
    pub anchor: Vec3,
}

/// Faces, whose vertices each have their own normal and UV.
#[derive(Default)]
pub struct Builder {
    vertices: Vec<Vertex>,
    /// Each quad's vertices, and its material slot.
    quads: Vec<([u32; 4], u16)>,
    triangles: Vec<[u32; 3]>,
}

impl Builder {
    /// Adds a grid of quads, whose `vertices` come row by row.
    pub fn grid(&mut self, columns: u32, slot: u16, vertices: impl IntoIterator<Item = Vertex>) {
        let first = self.vertices.len() as u32;
        self.vertices.extend(vertices);
        let corners =
            (first..self.vertices.len() as u32 - columns).filter(|at| !(at - first + 1).is_multiple_of(columns));
        self.quads.extend(corners.map(|at| ([at, at + 1, at + 1 + columns, at + columns], slot)));
    }

    /// Adds triangles that fan out from the first of `vertices`. If that is their middle, the fan closes around it.
    pub fn fan(&mut self, has_middle: bool, vertices: impl IntoIterator<Item = Vertex>) {
        let first = self.vertices.len() as u32;
        self.vertices.extend(vertices);
        let last = self.vertices.len() as u32 - 1;
        self.triangles.extend((first + 1..last).map(|at| [first, at, at + 1]));
        self.triangles.extend(has_middle.then_some([first, last, first + 1]));
    }

    pub fn triangle_count(&self) -> usize {
        2 * self.quads.len() + self.triangles.len()
    }

    /// Adds a tube, with U going round it. `gnarl` is the depth of the furrows in its old wood, against its radius.
    pub fn tube(&mut self, rings: &[Ring], sides: u32, gnarl: f32) {
        let mut across = Vec3::X;
        let vertices = rings.iter().enumerate().flat_map(|(index, &Ring { centre, radius, along, age, birth })| {
            // Each ring takes the last one's frame over, so that the tube does not twist.
            let ahead = rings[(index + 1).min(rings.len() - 1)].centre - rings[index.saturating_sub(1)].centre;
            let ahead = ahead.normalize_or(Vec3::Z);
            across = across.reject_from_normalized(ahead).normalize_or(ahead.any_orthonormal_vector());
            let frame = [across, ahead.cross(across)];
            (0..=sides).map(move |side| {
                let turn = Vec2::from_angle((side % sides) as f32 / sides as f32 * TAU);
                let normal = frame[0] * turn.x + frame[1] * turn.y;
                let depth = gnarl * age;
                let furrow = if depth > 0.0 { depth * value_noise(turn.extend(along) * 1.4, 0) } else { 0.0 };
                Vertex {
                    position: centre + normal * (radius * (1.0 - furrow)),
                    normal,
                    uv: Vec2::new(side as f32 / sides as f32, along),
                    growth: Vec3::new(age, 0.0, birth),
                    anchor: centre,
                }
            })
        });
        self.grid(sides + 1, 0, vertices);
    }

    /// The mesh, whose `slots` all have this `name`.
    pub fn finish(self, name: &str, slots: usize) -> Mesh {
        let vertices = || self.vertices.iter();
        let positions = vertices().map(|vertex| vertex.position).collect();
        let mut mesh = Mesh::new(positions, vertices().map(|vertex| vertex.normal), vertices().map(|vertex| vertex.uv));
        mesh.slots = vec![name.into(); slots];

        let mut growth = MeshAttribute::new(GROWTH.into());
        growth.values.extend(vertices().map(|vertex| vertex.growth.extend(1.0)));
        mesh.attributes.push(growth);

        let corner = |at: u32| Corner { position: at, normal: at + 1, uv: at + 1 };
        self.quads.iter().for_each(|&(quad, slot)| mesh.add_face(&quad.map(corner), slot));
        self.triangles.iter().for_each(|triangle| mesh.add_face(&triangle.map(corner), 0));
        mesh.find_islands();
        mesh
    }

    /// Like [`Builder::finish`], for other programs: with one slot, and the attribute [`ANCHOR`].
    pub fn finish_anchored(mut self, name: &str) -> Mesh {
        let mut anchors = MeshAttribute::new(ANCHOR.into());
        anchors.values.extend(self.vertices.iter().map(|vertex| (vertex.anchor - vertex.position).extend(1.0)));
        self.quads.iter_mut().for_each(|(_, slot)| *slot = 0);
        let mut mesh = self.finish(name, 1);
        mesh.attributes.push(anchors);
        mesh
    }
}
