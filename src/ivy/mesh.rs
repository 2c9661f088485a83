//! Makes tubes of a plant's stems, and cards of its leaves.

use glam::{Vec2, Vec3};

use super::builder::{Builder, Ring, Vertex};
use super::plant::{CardGrid, Habit, Leaf, Plant, STEP};
use super::random::Random;
use super::stem::{THINNEST, add_rootlets, refined, ring_at};
use crate::geometry::Mesh;

/// A leaf's size at a tip, how many nodes behind the tip it is fully grown, and how many it is fully dark.
const YOUNGEST: f32 = 0.3;
const GROWN_AFTER: f32 = 7.0;
const DARK_AFTER: f32 = 11.0;

/// The most leaves of a plant whose meshes are fine. With more, each is too small in a picture for that to show.
const MOST_FINE_LEAVES: usize = 12_000;

/// What lies beyond a node.
#[derive(Clone, Copy, Default)]
struct Beyond {
    /// The nodes that it carries, and those of them that are on its own shoot.
    carried: f32,
    to_tip: f32,
}

impl Plant {
    /// The plant's stems with their stalks, and its leaves' cards. Each card is a loose part, and has one of so many
    /// `outlines` as its material slot.
    pub fn meshes(&self, habit: &Habit, outlines: usize) -> [Mesh; 2] {
        let beyond = self.beyond();
        let is_fine = habit.is_smooth && self.leaves.len() <= MOST_FINE_LEAVES;
        let mut stems = self.stems(&beyond, habit, is_fine);

        let mut cards = Builder::default();
        let grid = CardGrid::new(is_fine);
        for leaf in &self.leaves {
            // Shrink a young leaf towards its node.
            let node = self.nodes[leaf.node as usize].position;
            let to_tip = beyond[leaf.node as usize].to_tip;
            let age = (to_tip / GROWN_AFTER).min(1.0);
            let scale = YOUNGEST + (1.0 - YOUNGEST) * age * (2.0 - age);
            let leaf = Leaf { base: node.lerp(leaf.base, scale), axes: leaf.axes.map(|axis| axis * scale), ..*leaf };

            let outline = Random::new(leaf.node.into()).between(0.0, outlines as f32) as usize;
            let growth = Vec2::new((to_tip / DARK_AFTER).min(1.0), leaf.lushness);
            let vertex = |[u, v]: [f32; 2]| Vertex {
                position: leaf.at(u, v),
                normal: leaf.normal(u, v),
                uv: Vec2::new(u, v),
                growth,
            };
            cards.grid(grid.0[0].len() as u32, outline.min(outlines - 1) as u16, grid.uvs().map(vertex));

            let radius = THINNEST * habit.leaf_size * (0.3 + 0.5 * scale);
            let ring = |(step, centre)| Ring { centre, radius, along: step as f32 * STEP, age: 0.0 };
            let rings: Vec<_> = stalk(node, &leaf, radius, is_fine).into_iter().enumerate().map(ring).collect();
            stems.tube(&rings, 3, 0.0);
        }
        [stems.finish("ivy_stem", 1), cards.finish("ivy_leaf", outlines)]
    }

    /// Counts from the tips inwards.
    fn beyond(&self) -> Vec<Beyond> {
        let mut beyond = vec![Beyond::default(); self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().rev() {
            let Some(parent) = node.parent.map(|parent| parent as usize) else { continue };
            beyond[parent].carried += beyond[index].carried + 1.0;
            if self.nodes[parent].shoot == node.shoot {
                beyond[parent].to_tip = beyond[index].to_tip + 1.0;
            }
        }
        beyond
    }

    fn stems(&self, beyond: &[Beyond], habit: &Habit, is_fine: bool) -> Builder {
        let mut stems = Builder::default();
        let ring = |index: usize| ring_at(&self.nodes[index], beyond[index].carried, habit);

        // Gather each shoot's rings. A side shoot starts in its parent's middle, as thin as it goes on.
        let mut shoots = Vec::<Vec<Ring>>::new();
        let mut random = Random::new(habit.seed.into());
        for (index, node) in self.nodes.iter().enumerate() {
            shoots.resize(shoots.len().max(node.shoot as usize + 1), Vec::new());
            let rings = &mut shoots[node.shoot as usize];
            let own = ring(index);
            if let Some(parent) = node.parent.filter(|_| rings.is_empty()).map(|parent| ring(parent as usize)) {
                rings.push(Ring { radius: own.radius.min(parent.radius), age: own.age, ..parent });
            }
            rings.push(Ring { along: rings.len() as f32 * STEP, ..own });
            if let Some(&pair) = rings.last_chunk().filter(|_| is_fine) {
                add_rootlets(&mut stems, pair, node, habit, &mut random);
            }
        }

        // Thick stems get more sides, and more rings.
        for rings in shoots.into_iter().filter(|rings| rings.len() > 1) {
            let is_thick = rings[0].radius > 0.04 * habit.leaf_size;
            let (rings, sides) = match (is_fine, is_thick) {
                (true, true) => (refined(&refined(&rings)), 9),
                (true, false) => (refined(&rings), 4),
                (false, true) => (rings, 7),
                (false, false) => (rings, 4),
            };
            stems.tube(&rings, sides, 0.5 * habit.wood.gnarl.min(1.0));
        }
        stems
    }
}

/// The middle line of the stalk from a `node` to its `leaf`. It comes up to the blade from behind.
fn stalk(node: Vec3, leaf: &Leaf, radius: f32, is_fine: bool) -> Vec<Vec3> {
    let end = leaf.base - leaf.normal(Leaf::BASE, 0.5) * radius;
    let bend = node.lerp(leaf.at(0.1, 0.5), 0.7);
    if !is_fine {
        return vec![node, bend, end];
    }

    // A quadratic Bézier curve, with the bend for its control point.
    let point = |along: f32| node.lerp(bend, along).lerp(bend.lerp(end, along), along);
    [0.0, 0.3, 0.55, 0.78, 1.0].map(point).into()
}
