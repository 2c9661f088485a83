//! What rays that leave the scene see.

use glam::Vec3;

use super::interface::Arrival;
use super::sky::Sky;
use crate::simd::{Simd, Vector};

pub enum World {
    /// One colour is never sampled: bounces find it with less noise.
    Plain(Vec3),
    Sky(Sky),
}

impl World {
    #[inline(always)]
    pub fn arrival<S: Simd>(&self, direction: Vector<S>) -> Arrival<S> {
        match self {
            Self::Plain(color) => Arrival::new((*color).into(), 0.0.into()),
            Self::Sky(sky) => sky.arrival(direction),
        }
    }
}
