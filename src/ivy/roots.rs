//! Finds where shoots start.

use glam::{Vec3, Vec3Swizzles};

use super::plant::{CLEARANCE, Habit};
use super::random::Random;
use super::support::{Contact, Support};
use crate::geometry::{Bounds, area_vector};
use crate::sampling::Distribution;

/// The attempts for each root that is wanted.
const TRIES: u32 = 40;

pub enum Roots {
    /// This many roots, around the host's foot.
    Count(u32),
    /// A root on the host, as near to each of these points as can be found.
    At(Vec<Vec3>),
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
            Self::Count(count) => at_foot(*count, habit, support),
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
