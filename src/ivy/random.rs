//! Random numbers that are the same on every machine.

use glam::Vec3;

use crate::noise::{random_unit, split_mix};

pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(split_mix(seed))
    }

    /// Another stream, which takes one number from this.
    pub fn fork(&mut self) -> Self {
        self.0 = self.0.wrapping_add(1);
        Self(split_mix(!self.0))
    }

    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        self.0 = self.0.wrapping_add(1);
        low + (high - low) * random_unit(self.0)
    }

    pub fn chance(&mut self, probability: f32) -> bool {
        self.between(0.0, 1.0) < probability
    }

    /// 1 or -1, with even chances.
    pub fn sign(&mut self) -> f32 {
        if self.chance(0.5) { 1.0 } else { -1.0 }
    }

    /// A point that is uniform within the unit ball.
    pub fn vector(&mut self) -> Vec3 {
        loop {
            let point = Vec3::from([(); 3].map(|()| self.between(-1.0, 1.0)));
            if point.length_squared() <= 1.0 {
                return point;
            }
        }
    }
}
