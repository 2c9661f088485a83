//! The shape of a stem: how thick it is, how it winds, and the rootlets by which it holds on.

use glam::{FloatExt, Vec2, Vec3};

use super::builder::{Builder, Ring, Vertex};
use super::plant::{CLEARANCE, Habit, Node};
use super::random::Random;
use super::site::value_noise;

/// The radius at a tip, and what each node farther out adds to its square, as in the pipe model (Shinozaki et al.
/// 1964).
pub const THINNEST: f32 = 0.011;
const PIPE: f32 = 1.6e-5;
/// The radius at which a stem is old wood.
const OLD: f32 = 0.06;
/// How steeply the surface may rise beside a node, whose normal is only that of the neighbourhood.
const SLANT: f32 = 0.4;
/// The rootlets at a node of old wood.
const ROOTLETS: f32 = 9.0;

/// The ring at a `node` that carries so many others. Its `along` and `birth` are left to the caller.
pub fn ring_at(node: &Node, carried: f32, habit: &Habit) -> Ring {
    let size = habit.leaf_size;
    let thickness = habit.wood.thickness;
    let slender = (THINNEST * THINNEST + PIPE * carried * thickness * thickness).sqrt();
    let radius = (slender.min(0.8 * CLEARANCE * thickness) * size).min(0.7 * node.room * thickness);
    let age = ((radius / size - THINNEST) / (OLD - THINNEST)).clamp(0.0, 1.0);

    // A stem that is thicker than its room stands off from the surface. Gnarled wood also swells and winds along it.
    let noise = |seed: u32| value_noise(node.position / size * 1.1, seed) - 0.5;
    let gnarl = habit.wood.gnarl * age;
    let winding = Vec3::new(noise(1), noise(2), noise(3)).reject_from_normalized(node.normal) * (gnarl * 0.3 * size);
    let radius = radius * (1.0 + gnarl * 0.7 * noise(4));
    let lift = (radius - 0.7 * node.room).max(0.0) * 1.2 + winding.length() * SLANT;
    let centre = node.position + node.normal * lift + winding;
    Ring { centre, radius, along: 0.0, age, birth: 0.0 }
}

/// A stem with a ring between each two, on a smooth curve through them (Dyn, Levin and Gregory 1987).
pub fn refined(rings: &[Ring]) -> Vec<Ring> {
    let last = rings.len() - 1;
    let between = |index: usize| {
        let [before, start, end, after] =
            [index.max(1) - 1, index, index + 1, (index + 2).min(last)].map(|at| rings[at]);
        Ring {
            centre: (start.centre + end.centre) * (9.0 / 16.0) - (before.centre + after.centre) / 16.0,
            radius: start.radius.lerp(end.radius, 0.5),
            along: start.along.lerp(end.along, 0.5),
            age: start.age.lerp(end.age, 0.5),
            birth: start.birth.lerp(end.birth, 0.5),
        }
    };
    (0..last).flat_map(|index| [rings[index], between(index)]).chain([rings[last]]).collect()
}

/// A stem without those rings that lie within `tolerance` metres of a straight line.
pub fn simplified(rings: &[Ring], tolerance: f32) -> Vec<Ring> {
    let mut kept = vec![rings[0]];
    let mut start = 0;
    for next in 2..rings.len() {
        let line = (rings[next].centre - rings[start].centre).normalize_or_zero();
        let is_off = |ring: &Ring| (ring.centre - rings[start].centre).cross(line).length() > tolerance;
        if rings[start + 1..next].iter().any(is_off) {
            start = next - 1;
            kept.push(rings[start]);
        }
    }
    kept.extend(rings.last());
    kept
}

/// Adds the rootlets of the stem that runs from the ring `from` to the ring `to` of this `node`, if it holds on there.
pub fn add_rootlets(stems: &mut Builder, [from, to]: [Ring; 2], node: &Node, habit: &Habit, random: &mut Random) {
    if node.room > 2.0 * CLEARANCE * habit.leaf_size {
        return;
    }
    let ahead = (to.centre - from.centre).normalize_or_zero();
    let side = node.normal.cross(ahead);
    for _ in 0..(ROOTLETS * habit.wood.rootlets * to.age) as u32 {
        // A rootlet is a narrow ribbon, from the stem's flank down to just short of the surface.
        let flank = side * random.sign();
        let middle = from.centre.lerp(to.centre, random.between(0.0, 1.0));
        let start = middle + flank * (0.5 * to.radius);
        let spread = flank * random.between(0.04, 0.14) + ahead * random.between(-0.06, 0.06);
        let aside = flank * to.radius + spread * habit.leaf_size;
        let end = middle + aside - node.normal * (0.8 * node.room - aside.length() * SLANT);
        let half_width = ahead * (0.7 * THINNEST * habit.leaf_size);
        let normal = (node.normal + flank).normalize_or_zero();
        let corners = [start - half_width, start + half_width, end - half_width * 0.3, end + half_width * 0.3];
        let vertex = |position| Vertex {
            position,
            normal,
            uv: Vec2::new(0.0, to.along),
            growth: Vec3::new(0.6, 0.0, to.birth),
            anchor: middle,
        };
        stems.grid(2, 0, corners.map(vertex));
    }
}
