//! The growing tip of one stem.
//!
//! In each round a shoot takes one step. It *steers* by its heading, by chance and away from crowds. The surface or its
//! own weight then bends that course, it *slides* along anything in the way, and it *senses* the surface at its new
//! position. If any of that fails, it tries once to each side, and then ends.

use glam::Vec3;

use super::crowd::Crowd;
use super::plant::{CLEARANCE, Habit, STEP};
use super::random::Random;
use super::roots::Root;
use super::site::Site;
use super::support::Support;
use crate::geometry::Bounds;

/// How far away a tip senses a surface.
const REACH: f32 = 2.5;
/// The distance within which a tip holds on to a surface.
const GRIP: f32 = 0.6;
/// The least distance to a surface at which a tip still has room.
const LEAST_ROOM: f32 = 0.3 * CLEARANCE;
/// How far a shoot of middling hardiness strays from the host's bounds, over what stands near.
const RANGE: f32 = 5.0;

/// The nodes around a tip at which it has no room left.
const CROWDED: f32 = 17.0;
/// How many times that crowd a leader endures.
const LEADER_ENDURANCE: f32 = 2.5;
/// The chance that a shoot takes one more step in a crowd that it does not endure.
const PUSHES_ON: f32 = 0.4;

/// The chance of a side shoot at a node that has all the room it wants.
const BRANCHES: f32 = 0.17;
/// The factor on that chance where the stem hangs free.
const BRANCHES_HANGING: f32 = 0.25;

/// The share of its wander that a shoot keeps from step to step, and the size of the random push that is added.
const WANDER_KEPT: f32 = 0.8;
const WANDER_PUSH: f32 = 0.3;
/// The weights against a shoot's heading: of its wander, of each crowding node, and of a turn to the side.
const WANDER_WEIGHT: f32 = 0.55;
const CROWD_WEIGHT: f32 = 0.05;
const SIDESTEP_WEIGHT: f32 = 1.5;
/// The upward pull on a clinging shoot, for each unit of its `climb`.
const CLIMB_WEIGHT: f32 = 0.16;
/// The pull of a surface on a free shoot that senses it.
const ATTRACTION_WEIGHT: f32 = 0.35;
/// The downward pull on a free shoot for each step that it has hung, and the most of that pull.
const SAG_EACH_STEP: f32 = 0.07;
const MOST_SAG: f32 = 1.2;

/// The chance that a side shoot lets go in one step: under a ceiling, at a right-angled edge, and anywhere.
const STRAIN_OVERHANG: f32 = 0.2;
const STRAIN_EDGE: f32 = 0.6;
const STRAIN_ALWAYS: f32 = 0.004;

/// The reason why a shoot cannot take a step.
pub enum Stop {
    Spent,
    Crowded,
    /// Surfaces close the way on all sides.
    Cornered,
    Strayed,
    BarrenGround,
    HungTooLong,
}

pub struct Shoot {
    pub id: u32,
    /// The index of the shoot's last node in its plant.
    pub node: u32,
    pub position: Vec3,
    /// The unit direction in which the shoot grows.
    pub heading: Vec3,
    /// The unit direction away from the last surface that it has sensed.
    pub normal: Vec3,
    /// The distance to that surface, in metres.
    pub room: f32,
    pub random: Random,
    /// How the plant fares at the tip.
    pub site: Site,
    /// Whether the shoot is a leader: one that comes from a root, never lets go, and grows to the end.
    is_leader: bool,
    /// How much the shoot seeks height. Where this is negative, it trails instead.
    climb: f32,
    /// A random push to one side, which changes slowly.
    wander: Vec3,
    steps_left: u32,
    /// The steps that the shoot has taken since it last held on, and the most that it can take so.
    hanging: u32,
    most_hanging: u32,
    /// Whether the shoot has given up its hold, until it meets a surface again.
    has_let_go: bool,
    /// The least density on which the shoot grows.
    hardiness: f32,
    /// The nodes around the tip, as a share of [`CROWDED`].
    crowding: f32,
}

/// The direction of a step that crosses no surface.
struct Course {
    direction: Vec3,
    /// Whether a surface was in the way, and has turned it.
    has_met_surface: bool,
}

/// The surroundings at the end of a step.
struct Foothold {
    /// The direction away from the nearest surface, and the distance to it in metres.
    normal: Vec3,
    room: f32,
    /// The shoot's `hanging` there.
    hanging: u32,
    /// Whether that surface is level ground beside the host.
    is_aground: bool,
    site: Site,
}

impl Shoot {
    /// A leader, which starts roughly upwards, or downwards if it trails.
    pub fn from_root(id: u32, node: u32, root: &Root, habit: &Habit, host: Bounds) -> Self {
        let mut random = Random::new(!(u64::from(habit.seed) << 32 | u64::from(id)));
        Self {
            id,
            node,
            position: root.position,
            heading: (Vec3::Z * habit.climb.signum() + random.vector() * 0.7).normalize(),
            normal: root.normal,
            room: CLEARANCE * habit.leaf_size,
            site: Site::at(root.position, habit, host),
            is_leader: true,
            climb: 1.5,
            wander: Vec3::ZERO,
            steps_left: u32::MAX,
            hanging: 0,
            most_hanging: (24.0 * habit.trailing) as u32,
            has_let_go: false,
            hardiness: 0.5,
            crowding: 0.0,
            random,
        }
    }

    /// A side shoot, if one starts at the last node. More start where there is room.
    pub fn branch(&mut self, id: u32, habit: &Habit) -> Option<Self> {
        let hold = if self.hanging > 0 { BRANCHES_HANGING } else { 1.0 };
        let ease = (1.0 - self.crowding).max(0.0) * hold * self.site.vigour.powi(2);
        if !self.random.chance(BRANCHES * habit.branching * ease) {
            return None;
        }

        // The side shoot draws a character of its own. Squares make short ones common, and long ones rare.
        let mut random = self.random.fork();
        let side = self.normal.cross(self.heading) * random.sign();
        Some(Self {
            id,
            heading: (self.heading * random.between(0.3, 1.0) + side).normalize_or(self.heading),
            is_leader: false,
            climb: random.between(-0.3, 1.1),
            wander: Vec3::ZERO,
            steps_left: random.between(2.2, 7.0).powi(2) as u32,
            most_hanging: self.hanging + (random.between(2.0, 6.0).powi(2) * habit.trailing) as u32,
            hardiness: random.between(0.15, 0.85),
            random,
            ..*self
        })
    }

    /// Takes one step. `stems` has the nodes of the whole plant so far.
    pub fn advance(&mut self, habit: &Habit, support: &mut Support, stems: &Crowd) -> Result<(), Stop> {
        if self.steps_left == 0 {
            return Err(Stop::Spent);
        }
        self.steps_left -= 1;

        // See how crowded it is. Only a leader pushes on through a crowd for long.
        let mut neighbours = 0.0;
        let mut towards_crowd = Vec3::ZERO;
        for offset in stems.around(self.position) {
            neighbours += 1.0;
            towards_crowd += offset;
        }
        self.crowding = neighbours / CROWDED;
        let endurance = if self.is_leader { LEADER_ENDURANCE } else { 1.0 };
        if self.crowding >= endurance && !self.random.chance(PUSHES_ON) {
            return Err(Stop::Crowded);
        }

        // Steer, and where that way is closed, try to either side.
        self.wander = self.wander * WANDER_KEPT + self.random.vector() * WANDER_PUSH;
        let steering = self.heading + self.wander * WANDER_WEIGHT - towards_crowd * CROWD_WEIGHT;
        let side = self.normal.cross(self.heading) * (SIDESTEP_WEIGHT * self.random.sign());
        self.step(steering, habit, support)
            .or_else(|_| self.step(steering * 0.5 + side, habit, support))
            .or_else(|_| self.step(steering * 0.5 - side, habit, support))
    }

    /// Moves the tip one step, about in the direction of `steering`. If that fails, nothing changes.
    fn step(&mut self, steering: Vec3, habit: &Habit, support: &mut Support) -> Result<(), Stop> {
        // Find where the step ends.
        let is_holding = self.room < GRIP * habit.leaf_size && !self.has_let_go;
        let bent = if is_holding { self.cling(steering, habit) } else { self.hang(steering, habit) };
        let course = self.slide(bent, habit, support)?;
        let position = self.position + course.direction * (STEP * habit.leaf_size);
        let foothold = self.sense(position, habit, support)?;

        // Under an overhang and at an edge, a side shoot may lose its hold. A surface in its way gives it a new one.
        let overhang = (-foothold.normal.z).max(0.0);
        let turn = 1.0 - foothold.normal.dot(self.normal);
        let strain = overhang * STRAIN_OVERHANG + turn * STRAIN_EDGE + STRAIN_ALWAYS;
        let lets_go = self.random.chance(strain / habit.adhesion) && !self.is_leader;
        self.has_let_go = (self.has_let_go || lets_go) && !course.has_met_surface;

        // On the ground beside its host, a side shoot soon ends.
        if foothold.is_aground {
            self.steps_left = self.steps_left.saturating_sub(4);
        }

        // In a bare patch, too, only leaders get far.
        if foothold.site.vigour < self.hardiness {
            self.steps_left = self.steps_left.saturating_sub(3);
        }

        self.site = foothold.site;
        self.position = position;
        self.heading = course.direction;
        self.normal = foothold.normal;
        self.room = foothold.room;
        self.hanging = foothold.hanging;
        Ok(())
    }

    /// Bends the course of a shoot that holds on: along the surface, upwards if it can, and towards its clearance.
    fn cling(&self, steering: Vec3, habit: &Habit) -> Vec3 {
        let climbing = steering + Vec3::Z * (CLIMB_WEIGHT * self.climb * habit.climb);
        let along = climbing.reject_from_normalized(self.normal).normalize_or_zero();
        let too_near = (CLEARANCE - self.room / habit.leaf_size) / STEP;
        let correction = if too_near < 0.0 { habit.adhesion.min(1.5) } else { 1.0 };
        along + self.normal * too_near * correction
    }

    /// Bends the course of a free shoot. It is stiff at first, so that it crosses a gap, and then sags ever more.
    fn hang(&self, steering: Vec3, habit: &Habit) -> Vec3 {
        let sag = (self.hanging as f32 * SAG_EACH_STEP * habit.gravity).min(MOST_SAG);
        let senses_surface = self.room < REACH * habit.leaf_size && !self.has_let_go;
        let attraction = if senses_surface { ATTRACTION_WEIGHT * habit.adhesion } else { 0.0 };
        steering - Vec3::Z * sag - self.normal * attraction
    }

    /// Turns a `wanted` direction along any surface that is in the way, so that the stem never goes through one.
    fn slide(&self, wanted: Vec3, habit: &Habit, support: &mut Support) -> Result<Course, Stop> {
        const TRIES: usize = 3;
        // A turned course also leads a little away from the surface.
        const REBOUND: f32 = 0.15;

        let reach = (STEP + CLEARANCE * 0.5) * habit.leaf_size;
        let mut direction = wanted;
        for turns in 0..TRIES {
            direction = direction.try_normalize().ok_or(Stop::Cornered)?;
            let [Some(obstacle)] = support.cast(self.position, [direction], reach) else {
                return Ok(Course { direction, has_met_surface: turns > 0 });
            };
            direction =
                direction.reject_from_normalized(obstacle.normal).normalize_or_zero() + obstacle.normal * REBOUND;
        }
        Err(Stop::Cornered)
    }

    /// Senses the surroundings at `position`, and fails if the shoot cannot grow there.
    fn sense(&self, position: Vec3, habit: &Habit, support: &mut Support) -> Result<Foothold, Stop> {
        // The least Z of the normal of ground that counts as level.
        const LEVEL: f32 = 0.9;
        let size = habit.leaf_size;

        // The shoot stays near its host, and above the host's foot.
        let strayed = position.distance(position.clamp(support.bounds.low, support.bounds.high));
        let is_in_range = strayed < RANGE * size * self.hardiness * 2.0 && position.z >= support.bounds.low.z;
        if !is_in_range {
            return Err(Stop::Strayed);
        }

        // Find the nearest surface, and whether the shoot holds on to it.
        let contact = support.feel(position, self.normal, REACH * size);
        let room = contact.map_or(REACH * size, |contact| contact.distance);
        let normal = contact.map_or(self.normal, |contact| contact.normal);
        let is_near = room < GRIP * size;
        let hanging = if is_near && !self.has_let_go { 0 } else { self.hanging + 1 };

        if is_near && contact.is_some_and(|contact| support.is_barren(contact.point, self.hardiness)) {
            return Err(Stop::BarrenGround);
        }
        let site = Site::at(position, habit, support.bounds);
        if site.is_in_clearing && !self.site.is_in_clearing {
            return Err(Stop::BarrenGround);
        }
        if hanging > self.most_hanging {
            return Err(Stop::HungTooLong);
        }
        if room <= LEAST_ROOM * size {
            return Err(Stop::Cornered);
        }
        let is_beside_host = contact.is_some_and(|contact| contact.point.primitive.object.get() != support.host);
        Ok(Foothold { normal, room, hanging, is_aground: is_beside_host && normal.z > LEVEL, site })
    }
}
