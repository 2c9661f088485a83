//! Finds room for a leaf.

use glam::Vec3;

use super::crowd::Crowd;
use super::plant::{Habit, Leaf};
use super::shoot::Shoot;
use super::support::Support;

/// The least distance between the middles of two blades.
pub const SPACING: f32 = 0.46;
const TRIES: u32 = 4;

/// A leaf at the shoot's last node, if it bears one and there is room. `blades` has the middles of all leaves so far.
pub fn sprout(shoot: &mut Shoot, habit: &Habit, support: &mut Support, blades: &mut Crowd) -> Option<Leaf> {
    // A leaf has random numbers of its own, so that the stems are the same with any leaves.
    let mut random = shoot.random.fork();
    if !random.chance(0.75 * habit.leaf_density) {
        return None;
    }

    let size = habit.leaf_size * random.between(0.75, 1.2);
    let side = shoot.normal.cross(shoot.heading).normalize_or_zero() * random.sign();
    for attempt in 0..TRIES {
        // Each try reaches farther out from the surface.
        let lift = random.between(0.15, 0.45) + 0.2 * attempt as f32;
        let stalk = side * random.between(0.2, 0.6) + shoot.normal * lift + Vec3::Z * 0.15 + random.vector() * 0.25;

        // The blade faces between the light and the open air, and its tip points outwards and down.
        let normal = (habit.light * 0.75 + shoot.normal + random.vector() * 0.55).normalize_or(shoot.normal);
        let along = (side * 0.8 + shoot.heading * 0.2 - Vec3::Z + random.vector() * 0.5).reject_from_normalized(normal);
        let along = along.normalize_or(normal.any_orthonormal_vector());
        let leaf = Leaf {
            node: shoot.node,
            base: shoot.position + stalk * size,
            axes: [along, normal.cross(along), normal].map(|axis| axis * size),
            droop: random.between(0.05, 0.45),
            cup: random.between(-0.5, 0.4),
        };

        let middle = leaf.at(0.5, 0.5);
        if blades.around(middle).next().is_none() && support.is_clear(&mut outline(&leaf, shoot.position)) {
            blades.add(middle);
            return Some(leaf);
        }
    }
    None
}

/// The segments that must be clear: from the node to each vertex of the card, along which it grows, and the card's
/// sides.
fn outline(leaf: &Leaf, node: Vec3) -> impl Iterator<Item = [Vec3; 2]> {
    let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(|[u, v]| leaf.at(u, v));
    let sides = (0..4).map(move |k| [corners[k], corners[(k + 1) % 4]]);
    Leaf::uvs().map(move |[u, v]| [node, leaf.at(u, v)]).chain(sides)
}
