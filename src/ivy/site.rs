//! Where on its host a plant thrives: in patches, most at the foot, and not in the clearing.

use glam::{IVec3, Vec3};

use super::plant::Habit;
use crate::geometry::Bounds;
use crate::noise::{random_unit, split_mix};

/// The least size of a patch, and the most patches along the host's diagonal.
const LEAST_PATCH: f32 = 4.0;
const MOST_PATCHES: f32 = 9.0;

/// The middle of the clearing and its half sizes, as shares of the host's bounds. It runs right through along Y.
const CLEARING_MIDDLE: Vec3 = Vec3::new(0.5, 0.0, 0.84);
const CLEARING_SIZE: Vec3 = Vec3::new(0.4, f32::INFINITY, 0.42);

#[derive(Clone, Copy)]
pub struct Site {
    /// How lush the patch is, from 0 to 1.
    pub lushness: f32,
    /// How well side shoots and leaves grow, which is 1 all over for a plant without patches.
    pub vigour: f32,
    pub is_in_clearing: bool,
}

impl Site {
    pub fn at(position: Vec3, habit: &Habit, host: Bounds) -> Self {
        let within = (position - host.low) / host.size().max(Vec3::splat(habit.leaf_size));
        let patch = (host.size().length() / MOST_PATCHES).max(LEAST_PATCH * habit.leaf_size);
        let noise = value_noise((position - host.low) / patch, habit.seed);

        // The plant is lushest where it starts. The noise also frays the clearing's edge.
        let from_start = if habit.climb < 0.0 { 1.0 - within.z } else { within.z };
        let lushness = ((noise - 0.5) * 3.0 + 0.95 - from_start * 0.7).clamp(0.0, 1.0);
        let from_clearing = ((within - CLEARING_MIDDLE) / CLEARING_SIZE).length();
        Self {
            lushness,
            vigour: 1.0 - habit.patchiness * (1.0 - lushness),
            is_in_clearing: from_clearing * (0.8 + 0.4 * noise) < habit.clearing,
        }
    }
}

/// A smooth blend of random numbers in 0..1, one at each point of the unit lattice.
pub fn value_noise(point: Vec3, seed: u32) -> f32 {
    let within = point.fract_gl();
    let blend = within * within * (3.0 - 2.0 * within);
    let corner = |bits: i32| {
        let offset = IVec3::new(bits & 1, bits >> 1 & 1, bits >> 2);
        let cell = point.floor().as_ivec3().wrapping_add(offset).to_array();
        let key = cell.into_iter().fold(u64::from(seed), |key, index| split_mix(key).wrapping_add(index as u64));
        random_unit(key) * Vec3::select(offset.cmpeq(IVec3::ONE), blend, 1.0 - blend).element_product()
    };
    (0..8).map(corner).sum()
}
