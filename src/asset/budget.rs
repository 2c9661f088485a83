//! Chooses how finely a plant is meshed, to meet a budget of triangles. The stems give way first.

use glam::Vec2;

use super::cards::CardShape;
use crate::ivy::{Builder, CardGrid, GrownLeaf, StemDetail, square_cards};
use crate::scene::GrownIvy;

/// The share of a tight budget that the leaves may take.
const LEAVES_SHARE: f32 = 0.85;

pub struct Meshed {
    pub stems: Builder,
    pub cards: Builder,
    /// The index of each card's leaf.
    pub kept: Vec<usize>,
}

/// Meshes a plant within a `budget`, if it has one. `masks` has the UVs that each outline covers.
pub fn mesh(ivy: &GrownIvy, leaves: &[GrownLeaf], masks: &[Vec<Vec2>], budget: Option<usize>) -> Meshed {
    let stems = |detail| ivy.plant.stems(leaves, &ivy.habit, detail);
    let mut kept: Vec<_> = (0..leaves.len()).collect();
    let Some(budget) = budget else {
        // A plant that is not smooth is light already, and stays as it renders.
        return match ivy.habit.is_smooth {
            true => Meshed { stems: stems(StemDetail::Light), cards: CardShape::ROUND.cards(leaves, masks), kept },
            false => Meshed { stems: stems(StemDetail::Coarse), cards: square_cards(leaves, CardGrid::COARSE), kept },
        };
    };

    // Keep all stems if they fit.
    for detail in [StemDetail::Fine, StemDetail::Coarse, StemDetail::Light] {
        let stems = stems(detail);
        if stems.triangle_count() + leaves.len() * CardShape::ROUND.triangles() <= budget {
            return Meshed { stems, cards: CardShape::ROUND.cards(leaves, masks), kept };
        }
    }

    // Otherwise the leaves get the finest cards that fit, and at worst the smallest leaves go.
    let for_leaves = (budget as f32 * LEAVES_SHARE) as usize;
    let shapes = [CardShape::ROUND, CardShape::OCTAGON, CardShape::HEXAGON];
    let shape =
        shapes.into_iter().find(|shape| leaves.len() * shape.triangles() <= for_leaves).unwrap_or(CardShape::RECTANGLE);
    let shuffled = |leaf: usize| crate::noise::split_mix(leaf as u64);
    kept.sort_by(|&a, &b| leaves[b].scale.total_cmp(&leaves[a].scale).then(shuffled(a).cmp(&shuffled(b))));
    kept.truncate(for_leaves / shape.triangles());
    let cards = shape.cards(&kept.iter().map(|&leaf| leaves[leaf]).collect::<Vec<_>>(), masks);
    Meshed { stems: stems(StemDetail::Bare(budget - cards.triangle_count())), cards, kept }
}
