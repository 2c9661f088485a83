//! Finds room for a leaf.

use glam::{FloatExt, Vec3};

use super::crowd::Crowd;
use super::plant::{CardGrid, Habit, Leaf};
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

    // Leaves are small in a bare patch. Each weight below goes from that of a loose leaf to that of a shingle.
    let size = habit.leaf_size * random.between(0.75, 1.2) * (1.0 - 0.5 * (1.0 - shoot.site.vigour));
    let weight = |loose: f32, shingled: f32| loose.lerp(shingled, habit.shingle);
    let side = shoot.normal.cross(shoot.heading).normalize_or_zero() * random.sign();
    for attempt in 0..TRIES {
        // Each try reaches farther out from the surface.
        let lift = random.between(0.15, 0.45) + 0.2 * attempt as f32;
        let stalk = side * random.between(0.2, 0.6) + shoot.normal * lift + Vec3::Z * 0.15 + random.vector() * 0.25;

        // The blade faces between the light and the open air, and its tip points outwards and down.
        let facing = habit.light * weight(0.75, 0.5) + shoot.normal + random.vector() * weight(0.55, 0.4);
        let normal = facing.normalize_or(shoot.normal);
        let pointing = side * weight(0.8, 0.35) + shoot.heading * weight(0.2, 0.0) - Vec3::Z + random.vector() * 0.5;
        let along = pointing.reject_from_normalized(normal).normalize_or(normal.any_orthonormal_vector());
        let droop = random.between(0.05, 0.45);
        let cup = random.between(-0.5, 0.4);
        let leaf = Leaf {
            node: shoot.node,
            base: shoot.position + stalk * size,
            axes: [along, normal.cross(along), normal].map(|axis| axis * size),
            droop,
            cup,
            fold: habit.fold * (1.1 - 1.6 * droop),
            twist: habit.fold * (2.0 * cup + 0.1),
            lushness: shoot.site.lushness,
        };

        let middle = leaf.at(0.5, 0.5);
        if blades.around(middle).next().is_none() && support.is_clear(&mut outline(&leaf, shoot.position, habit)) {
            blades.add(middle);
            return Some(leaf);
        }
    }
    None
}

/// The segments that must be clear: from the node to each vertex of the card, along which it grows, and the card's
/// sides.
fn outline(leaf: &Leaf, node: Vec3, habit: &Habit) -> impl Iterator<Item = [Vec3; 2]> {
    let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(|[u, v]| leaf.at(u, v));
    let sides = (0..4).map(move |k| [corners[k], corners[(k + 1) % 4]]);
    CardGrid::new(habit.is_smooth).uvs().map(move |[u, v]| [node, leaf.at(u, v)]).chain(sides)
}
