//! Finds where shoots start.

use glam::{Vec3, Vec3Swizzles};

use super::plant::{CLEARANCE, Habit};
use super::random::Random;
use super::site::Site;
use super::support::{Contact, Support};
use crate::geometry::{Bounds, area_vector};
use crate::sampling::Distribution;

/// The attempts for each root that is wanted.
const TRIES: u32 = 40;

pub enum Roots {
    /// This many roots, which find their own places.
    Count(u32, Rooting),
    /// A root on the host, as near to each of these points as can be found.
    At(Vec<Vec3>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Rooting {
    /// At the host's lowest points, seen from all sides.
    Foot,
    /// Spread over all parts of the host that are near the ground, or near its top.
    Ground,
    Top,
}

pub struct Root {
    pub position: Vec3,
    /// The normal of the surface beside the root.
    pub normal: Vec3,
    /// The distance to that surface, in metres.
    pub room: f32,
}

impl Roots {
    pub fn find(&self, habit: &Habit, support: &mut Support) -> Vec<Root> {
        match self {
            Self::At(places) => places.iter().filter_map(|&place| near(place, habit, support)).collect(),
            Self::Count(count, Rooting::Foot) => at_foot(*count, habit, support),
            Self::Count(count, rooting) => spread(*count, candidates(*rooting, habit, support)),
        }
    }
}

/// A root just short of what a ray has met, and so on the ray's own side of it.
fn before(from: Vec3, direction: Vec3, contact: Contact, habit: &Habit) -> Root {
    let cos = direction.dot(contact.normal).abs();
    let back = CLEARANCE * habit.leaf_size / cos.max(0.3);
    let distance = (contact.distance - back).max(contact.distance * 0.5);
    Root { position: from + direction * distance, normal: contact.normal, room: (contact.distance - distance) * cos }
}

/// The root on the host that is nearest to `place`. A point that is given on the ground is lifted off it first.
fn near(place: Vec3, habit: &Habit, support: &mut Support) -> Option<Root> {
    let from = place + Vec3::Z * (CLEARANCE * habit.leaf_size);
    let host = support.geometry.triangles(support.host).map(|corners| nearest_in(corners, from));
    let target = host.min_by(|a, b| a.distance_squared(from).total_cmp(&b.distance_squared(from)))?;

    // Come from a little way off, in case the point is on the surface itself.
    let outward = (target - support.bounds.centre()).normalize_or(Vec3::Z);
    let is_touching = from.distance(target) < 0.5 * CLEARANCE * habit.leaf_size;
    let from = if is_touching { target + outward * habit.leaf_size } else { from };
    let direction = (target - from).try_normalize()?;
    let [contact] = support.cast(from, [direction], f32::MAX);
    contact.map(|contact| before(from, direction, contact, habit))
}

/// About the point of a triangle that is nearest to `place`, and surely within it.
fn nearest_in([a, b, c]: [Vec3; 3], place: Vec3) -> Vec3 {
    let normal = area_vector([a, b, c]).normalize_or_zero().as_vec3();
    let weight = |from: Vec3, to: Vec3| (to - from).cross(place - from).dot(normal).max(0.0);
    let weights = Vec3::new(weight(b, c), weight(c, a), weight(a, b));
    let weights = weights + (weights.element_sum() * 1e-3).max(f32::MIN_POSITIVE);
    let weights = weights / weights.element_sum();
    a * weights.x + b * weights.y + c * weights.z
}

fn at_foot(count: u32, habit: &Habit, support: &mut Support) -> Vec<Root> {
    // Choose among the host's triangles by their area and their nearness to its foot. Where the foot is barren or
    // hidden, a try now and then is higher up.
    let Bounds { low, .. } = support.bounds;
    let size = support.bounds.size();
    let triangles: Vec<_> = support.geometry.triangles(support.host).collect();
    let weight = |corners: &[Vec3; 3]| {
        let height = corners.map(|corner| corner.z - low.z).into_iter().fold(f32::MAX, f32::min);
        area_vector(*corners).length() / f64::from(1.0 + height / habit.leaf_size).powi(3)
    };
    let distribution = Distribution::new(triangles.iter().map(weight));
    if distribution.is_empty() {
        return Vec::new();
    }

    // Each root looks from its own side, and takes the lowest point that it finds.
    let mut roots = Vec::new();
    let mut side = glam::Vec2::NEG_Y;
    for index in 0..count {
        let mut random = Random::new(u64::from(habit.seed) << 32 | u64::from(index));
        let mut attempt = || {
            let [a, b, c] = triangles[distribution.pick(random.between(0.0, 1.0)).0];
            let target = a.lerp(b.lerp(c, random.between(0.0, 1.0)), random.between(0.0, 1.0).sqrt());
            let direction = -(side + random.vector().xy()).extend(0.3).normalize();
            let from = target - direction * (size.length() + habit.leaf_size);
            let [contact] = support.cast(from, [direction], f32::MAX);
            let contact = contact.filter(|contact| contact.point.primitive.object.get() == support.host)?;
            (!support.is_barren(contact.point, 0.5)).then(|| before(from, direction, contact, habit))
        };
        let found: Vec<_> = (0..TRIES * 10).filter_map(|_| attempt()).take(TRIES as usize / 4).collect();
        roots.extend(found.into_iter().min_by(|a, b| a.position.z.total_cmp(&b.position.z)));

        // Turn by the golden angle.
        side = side.rotate(glam::Vec2::new(-0.737_369, 0.675_490));
    }
    roots
}

/// A root that may be chosen, and how far it is from the ground or the top, in metres.
struct Candidate {
    root: Root,
    detour: f32,
}

/// Finds points of the host that can be seen from outside, near its lowest or highest level.
fn candidates(rooting: Rooting, habit: &Habit, support: &mut Support) -> Vec<Candidate> {
    const RAYS: u32 = 2000;
    // The share of the host's height that counts as near.
    const NEAR: f32 = 0.3;

    // Choose among the triangles that reach near the level. Small ones count for more, so that thin parts are found.
    let bounds = support.bounds;
    let level = if rooting == Rooting::Top { bounds.high.z } else { bounds.low.z };
    let detour = |point: &Vec3| (point.z - level).abs();
    let band = bounds.size().z * NEAR + habit.leaf_size;
    let all = support.geometry.triangles(support.host);
    let triangles: Vec<_> = all.filter(|corners| corners.iter().any(|corner| detour(corner) < band)).collect();
    let distribution = Distribution::new(triangles.iter().map(|&corners| area_vector(corners).length().sqrt()));
    if distribution.is_empty() {
        return Vec::new();
    }

    let mut random = Random::new(u64::from(habit.seed) << 32 | u64::from(u32::MAX));
    let attempt = |_| {
        // Aim at a point of a triangle, most often close to its edge that is nearest to the level.
        let mut corners = triangles[distribution.pick(random.between(0.0, 1.0)).0];
        corners.sort_by(|a, b| detour(a).total_cmp(&detour(b)));
        let on_edge = corners[0].lerp(corners[1], random.between(0.01, 0.99));
        let target = on_edge.lerp(corners[2], random.between(0.2, 1.0).powi(3));
        let direction = (random.vector().xy().normalize_or_zero().extend(-0.25)).normalize();

        let from = target - direction * (bounds.size().length() + habit.leaf_size);
        let [contact] = support.cast(from, [direction], f32::MAX);
        let contact = contact.filter(|contact| contact.point.primitive.object.get() == support.host)?;
        let root = before(from, direction, contact, habit);
        let is_fertile =
            !support.is_barren(contact.point, 0.5) && !Site::at(root.position, habit, bounds).is_in_clearing;
        is_fertile.then(|| Candidate { detour: detour(&root.position), root })
    };
    (0..RAYS).filter_map(attempt).collect()
}

/// Takes `count` of the `candidates`, each as far from the others as it can be, and yet near the level.
fn spread(count: u32, mut candidates: Vec<Candidate>) -> Vec<Root> {
    // How many metres of distance from the other roots make up for one metre from the level.
    const DETOUR_COST: f32 = 1.5;

    let mut roots = Vec::<Root>::new();
    let mut gaps = vec![0.0; candidates.len()];
    while roots.len() < count as usize {
        let merit = |&index: &usize| gaps[index] - candidates[index].detour * DETOUR_COST;
        let Some(best) = (0..candidates.len()).max_by(|a, b| merit(a).total_cmp(&merit(b))) else { break };
        gaps.swap_remove(best);
        let root = candidates.swap_remove(best).root;
        for (gap, other) in gaps.iter_mut().zip(&candidates) {
            let distance = other.root.position.xy().distance(root.position.xy());
            *gap = if roots.is_empty() { distance } else { distance.min(*gap) };
        }
        roots.push(root);
    }
    roots
}
