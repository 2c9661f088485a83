//! The growing tip of one stem.

use glam::Vec3;

use super::crowd::Crowd;
use super::plant::{CLEARANCE, Habit, STEP};
use super::random::Random;
use super::roots::Root;
use super::support::{Support, Touch};

/// How far a tip feels a surface, and within which it holds on to one.
const REACH: f32 = 2.5;
const GRIP: f32 = 0.6;
/// How far it strays from the host's bounds, over what stands near.
const RANGE: f32 = 5.0;
/// The nodes around a tip at which it has no room left.
const CROWDED: f32 = 17.0;

pub struct Shoot {
    pub id: u32,
    /// Its last, and where that is.
    pub node: u32,
    pub position: Vec3,
    /// Unit vectors: the way that it grows, and that away from the last surface which it has felt.
    pub heading: Vec3,
    pub normal: Vec3,
    /// In metres, to that surface.
    pub room: f32,
    pub random: Random,
    /// Whether it comes from a root. Such a shoot never lets go, and grows to the end.
    is_first: bool,
    /// How much it seeks height. Some side shoots trail instead.
    climb: f32,
    /// A push to one side, which changes slowly.
    whim: Vec3,
    /// The steps that it has left, those that it has taken since it last held on, and the most of those.
    life: u32,
    hanging: u32,
    most_hanging: u32,
    /// Whether it has given up its hold, until it meets a surface again.
    has_let_go: bool,
    /// The least density on which it grows.
    hardiness: f32,
    /// From 0 to 1 and beyond: how crowded it is around it.
    crowding: f32,
}

impl Shoot {
    pub fn from_root(id: u32, node: u32, root: &Root, habit: &Habit) -> Self {
        let mut random = Random::new(!(u64::from(habit.seed) << 32 | u64::from(id)));
        Self {
            id,
            node,
            position: root.position,
            heading: (Vec3::Z + random.vector() * 0.7).normalize(),
            normal: root.normal,
            room: CLEARANCE * habit.leaf_size,
            is_first: true,
            climb: 1.5,
            whim: Vec3::ZERO,
            life: u32::MAX,
            hanging: 0,
            most_hanging: 24,
            has_let_go: false,
            hardiness: 0.5,
            crowding: 0.0,
            random,
        }
    }

    /// A side shoot, if one starts here. Where there is room, more do.
    pub fn branch(&mut self, id: u32, habit: &Habit) -> Option<Self> {
        let ease = (1.0 - self.crowding).max(0.0) * if self.hanging > 0 { 0.25 } else { 1.0 };
        if !self.random.chance(0.17 * habit.branching * ease) {
            return None;
        }
        let mut random = self.random.fork();
        let side = self.normal.cross(self.heading) * if random.chance(0.5) { 1.0 } else { -1.0 };
        Some(Self {
            id,
            heading: (self.heading * random.between(0.3, 1.0) + side).normalize_or(self.heading),
            is_first: false,
            climb: random.between(-0.3, 1.1),
            whim: Vec3::ZERO,
            life: (random.between(2.2, 7.0).powi(2)) as u32,
            most_hanging: self.hanging + random.between(2.0, 6.0).powi(2) as u32,
            hardiness: random.between(0.15, 0.85),
            random,
            ..*self
        })
    }

    /// Takes one step, unless it has come to its end.
    pub fn advance(&mut self, habit: &Habit, support: &mut Support, stems: &Crowd) -> Option<()> {
        self.life = self.life.checked_sub(1)?;

        // See how much room there is. Only a first shoot pushes on through a crowd for long.
        let (count, towards_crowd) =
            stems.around(self.position).fold((0.0, Vec3::ZERO), |(n, sum), way| (n + 1.0, sum + way));
        self.crowding = count / CROWDED;
        let endurance = if self.is_first { 2.5 } else { 1.0 };
        (self.crowding < endurance || self.random.chance(0.4)).then_some(())?;

        // Go the way that it wishes. Where that is closed to it, it tries to either side.
        self.whim = self.whim * 0.8 + self.random.vector() * 0.3;
        let wish = self.heading + self.whim * 0.55 - towards_crowd * 0.05;
        let side = self.normal.cross(self.heading) * if self.random.chance(0.5) { 1.5 } else { -1.5 };
        [wish, wish * 0.5 + side, wish * 0.5 - side].into_iter().find_map(|wish| self.try_step(wish, habit, support))
    }

    fn try_step(&mut self, wish: Vec3, habit: &Habit, support: &mut Support) -> Option<()> {
        let size = habit.leaf_size;
        let is_holding = self.room < GRIP * size && !self.has_let_go;
        let way = if is_holding { self.cling(wish, habit) } else { self.hang(wish, habit) };

        // It never goes through a surface, but slides along one that is in the way.
        let mut direction = way.try_normalize()?;
        let reach = (STEP + CLEARANCE * 0.5) * size;
        let mut has_met = false;
        for is_last_try in [false, false, true] {
            let [Some(Touch { normal, .. })] = support.cast(self.position, [direction], reach) else { break };
            (!is_last_try).then_some(())?;
            direction =
                (direction.reject_from_normalized(normal).normalize_or_zero() + normal * 0.15).try_normalize()?;
            has_met = true;
        }
        let position = self.position + direction * (STEP * size);

        // It stays near its host, and off barren ground.
        let strayed = position.distance(position.clamp(support.bounds.low, support.bounds.high));
        (strayed < RANGE * size * self.hardiness * 2.0 && position.z >= support.bounds.low.z).then_some(())?;
        let touch = support.feel(position, self.normal, REACH * size);
        let room = touch.map_or(REACH * size, |touch| touch.distance);
        let is_near = room < GRIP * size;
        let is_barren = touch.is_some_and(|touch| is_near && support.is_barren(touch.point, self.hardiness));
        let hanging = if is_near && !self.has_let_go { 0 } else { self.hanging + 1 };
        (!is_barren && hanging <= self.most_hanging && room > 0.3 * CLEARANCE * size).then_some(())?;

        // Under an overhang and at an edge it may lose its hold.
        let normal = touch.map_or(self.normal, |touch| touch.normal);
        let strain = (-normal.z).max(0.0) * 0.2 + (1.0 - normal.dot(self.normal)) * 0.6 + 0.004;
        let lets_go = self.random.chance(strain / habit.adhesion) && !self.is_first;
        self.has_let_go = (self.has_let_go || lets_go) && !has_met;

        // On level ground beside its host, a side shoot soon ends.
        let is_aground =
            touch.is_some_and(|touch| touch.point.primitive.object.get() != support.host) && normal.z > 0.9;
        self.life = self.life.saturating_sub(if is_aground { 4 } else { 0 });

        self.position = position;
        self.heading = direction;
        self.normal = normal;
        self.room = room;
        self.hanging = hanging;
        Some(())
    }

    /// Along the surface, upwards if it can, and towards its proper distance from it.
    fn cling(&self, wish: Vec3, habit: &Habit) -> Vec3 {
        let along = (wish + Vec3::Z * (0.16 * self.climb)).reject_from_normalized(self.normal).normalize_or_zero();
        let too_near = (CLEARANCE - self.room / habit.leaf_size) / STEP;
        along + self.normal * too_near * if too_near < 0.0 { habit.adhesion.min(1.5) } else { 1.0 }
    }

    /// Stiff at first, so that it crosses a gap, and then ever more bent by its weight.
    fn hang(&self, wish: Vec3, habit: &Habit) -> Vec3 {
        let sag = (self.hanging as f32 * 0.07 * habit.gravity).min(1.2);
        let feels = self.room < REACH * habit.leaf_size && !self.has_let_go;
        wish - Vec3::Z * sag - self.normal * if feels { 0.35 * habit.adhesion } else { 0.0 }
    }
}
