//! Makes tubes of a plant's stems, and cards of its leaves.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};

use super::plant::{CLEARANCE, Leaf, Plant, STEP};
use crate::geometry::{Corner, Mesh};

/// The radius at a tip, and what each node farther out adds to its square, as in the pipe model (Shinozaki et al.
/// 1964).
const THINNEST: f32 = 0.011;
const PIPE: f32 = 1.6e-5;
/// A leaf's size at a tip, and how many nodes behind the tip it is fully grown.
const YOUNGEST: f32 = 0.3;
const GROWN_AFTER: f32 = 7.0;

/// A cross-section of a tube.
#[derive(Clone, Copy)]
struct Ring {
    centre: Vec3,
    radius: f32,
}

impl Plant {
    /// The plant's stems with their stalks, and its leaves' cards, each of which is a loose part. `leaf_size` is in
    /// metres.
    pub fn meshes(&self, leaf_size: f32) -> [Mesh; 2] {
        // From the tips inwards, count what each node carries, and how far its own shoot goes on.
        let mut carried = vec![0.0_f32; self.nodes.len()];
        let mut to_tip = vec![0.0_f32; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().rev() {
            let Some(parent) = node.parent.map(|parent| parent as usize) else { continue };
            carried[parent] += carried[index] + 1.0;
            if self.nodes[parent].shoot == node.shoot {
                to_tip[parent] = to_tip[index] + 1.0;
            }
        }
        let ring = |index: usize| {
            let radius = (THINNEST * THINNEST + PIPE * carried[index]).sqrt().min(0.8 * CLEARANCE) * leaf_size;
            Ring { centre: self.nodes[index].position, radius: radius.min(0.7 * self.nodes[index].room) }
        };

        // A side shoot starts in its parent's middle, as thin as it goes on.
        let mut shoots = Vec::<Vec<Ring>>::new();
        for (index, node) in self.nodes.iter().enumerate() {
            shoots.resize(shoots.len().max(node.shoot as usize + 1), Vec::new());
            let rings = &mut shoots[node.shoot as usize];
            if let Some(parent) = node.parent.filter(|_| rings.is_empty()).map(|parent| ring(parent as usize)) {
                rings.push(Ring { radius: ring(index).radius.min(parent.radius), ..parent });
            }
            rings.push(ring(index));
        }
        let mut stems = Builder::default();
        for rings in shoots.iter().filter(|rings| rings.len() > 1) {
            stems.tube(rings, if rings[0].radius > 0.04 * leaf_size { 7 } else { 4 });
        }

        let mut cards = Builder::default();
        for leaf in &self.leaves {
            let node = self.nodes[leaf.node as usize].position;
            let age = (to_tip[leaf.node as usize] / GROWN_AFTER).min(1.0);
            let growth = YOUNGEST + (1.0 - YOUNGEST) * age * (2.0 - age);
            let leaf = Leaf { base: node.lerp(leaf.base, growth), axes: leaf.axes.map(|axis| axis * growth), ..*leaf };
            cards.card(&leaf);

            // The stalk comes up to the blade from behind.
            let radius = THINNEST * leaf_size * (0.3 + 0.5 * growth);
            let bend = node.lerp(leaf.at(0.1, 0.5), 0.7);
            stems.tube(
                &[node, bend, leaf.base - leaf.normal(Leaf::BASE, 0.5) * radius].map(|centre| Ring { centre, radius }),
                3,
            );
        }
        [stems.finish("ivy_stem"), cards.finish("ivy_leaf")]
    }
}

/// Grids of quads, whose vertices each have their own normal and UV.
#[derive(Default)]
struct Builder {
    positions: Vec<Vec3>,
    normals: Vec<Vec3>,
    uvs: Vec<Vec2>,
    quads: Vec<[u32; 4]>,
}

impl Builder {
    /// Adds a grid of quads, whose `vertices` come row by row.
    fn grid(&mut self, columns: u32, vertices: impl Iterator<Item = (Vec3, Vec3, Vec2)>) {
        let first = self.positions.len() as u32;
        for (position, normal, uv) in vertices {
            self.positions.push(position);
            self.normals.push(normal);
            self.uvs.push(uv);
        }
        let corners =
            (first..self.positions.len() as u32 - columns).filter(|at| !(at - first + 1).is_multiple_of(columns));
        self.quads.extend(corners.map(|at| [at, at + 1, at + 1 + columns, at + columns]));
    }

    fn card(&mut self, leaf: &Leaf) {
        self.grid(
            Leaf::GRID[0].len() as u32,
            Leaf::uvs().map(|[u, v]| (leaf.at(u, v), leaf.normal(u, v), Vec2::new(u, v))),
        );
    }

    /// Adds a tube. U goes round it, and V along it in leaf sizes.
    fn tube(&mut self, rings: &[Ring], sides: u32) {
        let mut across = Vec3::X;
        let vertices = rings.iter().enumerate().flat_map(|(index, &Ring { centre, radius })| {
            // Each ring takes the last one's frame over, so that the tube does not twist.
            let ahead = rings[(index + 1).min(rings.len() - 1)].centre - rings[index.saturating_sub(1)].centre;
            let ahead = ahead.normalize_or(Vec3::Z);
            across = across.reject_from_normalized(ahead).normalize_or(ahead.any_orthonormal_vector());
            let frame = [across, ahead.cross(across)];
            (0..=sides).map(move |side| {
                let turn = Vec2::from_angle((side % sides) as f32 / sides as f32 * TAU);
                let normal = frame[0] * turn.x + frame[1] * turn.y;
                (centre + normal * radius, normal, Vec2::new(side as f32 / sides as f32, index as f32 * STEP))
            })
        });
        self.grid(sides + 1, vertices);
    }

    fn finish(self, material: &str) -> Mesh {
        let mut mesh = Mesh::new(self.positions, self.normals.into_iter(), self.uvs.into_iter());
        mesh.slots = vec![material.into()];
        for quad in self.quads {
            mesh.add_face(&quad.map(|at| Corner { position: at, normal: at + 1, uv: at + 1 }), 0);
        }
        mesh.find_islands();
        mesh
    }
}
