//! Makes tubes of a plant's stems, and cards of its leaves.

use glam::{Vec2, Vec3};

use super::builder::{Builder, Ring, Vertex};
use super::plant::{CardGrid, Habit, Leaf, Plant, STEP};
use super::random::Random;
use super::stem::{THINNEST, add_rootlets, refined, ring_at, simplified};
use crate::geometry::Mesh;

/// A leaf's size at a tip, how many nodes behind the tip it is fully grown, and how many it is fully dark.
const YOUNGEST: f32 = 0.3;
const GROWN_AFTER: f32 = 7.0;
const DARK_AFTER: f32 = 11.0;

/// The most leaves of a plant whose meshes are fine. With more, each is too small in a picture for that to show.
const MOST_FINE_LEAVES: usize = 12_000;

/// How many triangles the stems get, from the most to the fewest.
#[derive(Clone, Copy, PartialEq)]
pub enum StemDetail {
    /// Smooth curves, with rootlets.
    Fine,
    /// A ring at each node.
    Coarse,
    /// Rings only where a stem bends, and straight stalks.
    Light,
    /// No stalks, and of the stems only the thickest that fit into so many triangles.
    Bare(usize),
}

/// A leaf at the size that it has grown to.
#[derive(Clone, Copy)]
pub struct GrownLeaf {
    blade: Leaf,
    /// The position of its node.
    node: Vec3,
    /// Its size against that of a grown one.
    pub scale: f32,
    /// The index of its outline.
    pub outline: usize,
    growth: Vec3,
}

impl GrownLeaf {
    pub fn vertex(&self, uv: Vec2) -> Vertex {
        let position = self.blade.at(uv.x, uv.y);
        Vertex { position, normal: self.blade.normal(uv.x, uv.y), uv, growth: self.growth, anchor: self.node }
    }

    /// The middle line of the leaf's stalk, which has this `radius`. It comes up to the blade from behind.
    fn stalk(&self, radius: f32, detail: StemDetail) -> Vec<Vec3> {
        let Self { blade, node, .. } = *self;
        let end = blade.base - blade.normal(Leaf::BASE, 0.5) * radius;
        let bend = node.lerp(blade.at(0.1, 0.5), 0.7);
        let on_curve = |along: f32| node.lerp(bend, along).lerp(bend.lerp(end, along), along);
        match detail {
            StemDetail::Fine => [0.0, 0.3, 0.55, 0.78, 1.0].map(on_curve).into(),
            StemDetail::Coarse => vec![node, bend, end],
            StemDetail::Light | StemDetail::Bare(_) => vec![node, end],
        }
    }
}

/// A node's place in its plant.
#[derive(Clone, Copy, Default)]
struct Rank {
    /// The nodes that it carries, and those of them that are on its own shoot.
    carried: f32,
    to_tip: f32,
    /// When it grew, from 0 at a root to 1 at the newest tip.
    birth: f32,
}

impl Plant {
    /// The meshes that a render shows: the stems with their stalks, and the leaves' cards. Each card is a loose part,
    /// and has one of so many `outlines` as its material slot.
    pub fn meshes(&self, habit: &Habit, outlines: usize) -> [Mesh; 2] {
        let is_fine = habit.is_smooth && self.leaves.len() <= MOST_FINE_LEAVES;
        let leaves = self.grown_leaves(outlines);
        let stems = self.stems(&leaves, habit, if is_fine { StemDetail::Fine } else { StemDetail::Coarse });
        [stems.finish("ivy_stem", 1), square_cards(&leaves, CardGrid::new(is_fine)).finish("ivy_leaf", outlines)]
    }

    /// The leaves, of which the young ones are shrunk towards their nodes.
    pub fn grown_leaves(&self, outlines: usize) -> Vec<GrownLeaf> {
        let ranks = self.ranks();
        let grown = |leaf: &Leaf| {
            let node = self.nodes[leaf.node as usize].position;
            let Rank { to_tip, birth, .. } = ranks[leaf.node as usize];
            let age = (to_tip / GROWN_AFTER).min(1.0);
            let scale = YOUNGEST + (1.0 - YOUNGEST) * age * (2.0 - age);
            GrownLeaf {
                blade: Leaf { base: node.lerp(leaf.base, scale), axes: leaf.axes.map(|axis| axis * scale), ..*leaf },
                node,
                scale,
                outline: (Random::new(leaf.node.into()).between(0.0, outlines as f32) as usize).min(outlines - 1),
                growth: Vec3::new((to_tip / DARK_AFTER).min(1.0), leaf.lushness, birth),
            }
        };
        self.leaves.iter().map(grown).collect()
    }

    /// The stems, with the stalks of `leaves`.
    pub fn stems(&self, leaves: &[GrownLeaf], habit: &Habit, detail: StemDetail) -> Builder {
        // How far a simplified stem may stray from its nodes.
        const TOLERANCE: f32 = 0.06;

        let mut stems = Builder::default();
        let mut shoots = self.rings(habit, (detail == StemDetail::Fine).then_some(&mut stems));
        if matches!(detail, StemDetail::Bare(_)) {
            shoots.sort_by(|a, b| b[0].radius.total_cmp(&a[0].radius));
        }

        // Add the shoots. Thick ones get more sides, and more rings.
        for rings in shoots {
            let is_thick = rings[0].radius > 0.04 * habit.leaf_size;
            let (rings, sides) = match detail {
                StemDetail::Fine if is_thick => (refined(&refined(&rings)), 9),
                StemDetail::Fine => (refined(&rings), 4),
                StemDetail::Coarse => (rings, if is_thick { 7 } else { 4 }),
                _ => (simplified(&rings, TOLERANCE * habit.leaf_size), if is_thick { 5 } else { 3 }),
            };
            let needed = stems.triangle_count() + 2 * sides as usize * (rings.len() - 1);
            if matches!(detail, StemDetail::Bare(most) if needed > most) {
                break;
            }
            stems.tube(&rings, sides, 0.5 * habit.wood.gnarl);
        }

        for leaf in leaves.iter().filter(|_| !matches!(detail, StemDetail::Bare(_))) {
            let radius = THINNEST * habit.leaf_size * (0.3 + 0.5 * leaf.scale);
            let birth = leaf.growth.z;
            let ring = |(step, centre)| Ring { centre, radius, along: step as f32 * STEP, age: 0.0, birth };
            let rings: Vec<_> = leaf.stalk(radius, detail).into_iter().enumerate().map(ring).collect();
            stems.tube(&rings, 3, 0.0);
        }
        stems
    }

    /// The rings of each shoot that has grown at all. Their `rootlets` are added to a mesh, if there is one.
    fn rings(&self, habit: &Habit, mut rootlets: Option<&mut Builder>) -> Vec<Vec<Ring>> {
        let ranks = self.ranks();
        let ring = |index: usize| Ring {
            birth: ranks[index].birth,
            ..ring_at(&self.nodes[index], ranks[index].carried, habit)
        };
        let mut shoots = Vec::<Vec<Ring>>::new();
        let mut random = Random::new(habit.seed.into());
        for (index, node) in self.nodes.iter().enumerate() {
            shoots.resize(shoots.len().max(node.shoot as usize + 1), Vec::new());
            let rings = &mut shoots[node.shoot as usize];

            // A side shoot starts in its parent's middle, as thin as it goes on.
            let own = ring(index);
            if let Some(parent) = node.parent.filter(|_| rings.is_empty()).map(|parent| ring(parent as usize)) {
                rings.push(Ring { radius: own.radius.min(parent.radius), age: own.age, ..parent });
            }
            rings.push(Ring { along: rings.len() as f32 * STEP, ..own });
            if let (Some(mesh), Some(&pair)) = (&mut rootlets, rings.last_chunk()) {
                add_rootlets(mesh, pair, node, habit, &mut random);
            }
        }
        shoots.retain(|rings| rings.len() > 1);
        shoots
    }

    fn ranks(&self) -> Vec<Rank> {
        // Count from the tips inwards.
        let mut ranks = vec![Rank::default(); self.nodes.len()];
        let children =
            || self.nodes.iter().enumerate().filter_map(|(index, node)| Some((index, node.parent? as usize)));
        for (index, parent) in children().rev() {
            ranks[parent].carried += ranks[index].carried + 1.0;
            if self.nodes[parent].shoot == self.nodes[index].shoot {
                ranks[parent].to_tip = ranks[index].to_tip + 1.0;
            }
        }

        // Each node has grown one round after its parent.
        children().for_each(|(index, parent)| ranks[index].birth = ranks[parent].birth + 1.0);
        let rounds = ranks.last().map_or(1.0, |newest| newest.birth.max(1.0));
        ranks.iter_mut().for_each(|rank| rank.birth /= rounds);
        ranks
    }
}

/// A whole square card for each of `leaves`.
pub fn square_cards(leaves: &[GrownLeaf], grid: CardGrid) -> Builder {
    let mut cards = Builder::default();
    for leaf in leaves {
        cards.grid(grid.0[0].len() as u32, leaf.outline as u16, grid.uvs().map(|uv| leaf.vertex(uv.into())));
    }
    cards
}
