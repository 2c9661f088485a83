//! Where light comes from: lamps, glowing meshes and the world.

pub mod daylight;
mod emitters;
mod lamp;
mod world;

use crate::sampling::Distribution;
pub use emitters::{Emitters, Spot};
pub use lamp::{Lamp, Shape};
pub use world::World;

use crate::simd::{Triple, record};

pub struct Lights {
    pub world: World,
    /// Every bounce samples one lamp of each group.
    pub lamps: Vec<Vec<Lamp>>,
    pub emitters: Emitters,
}

impl Lights {
    pub fn new(world: World, lamps: &[Lamp], emitters: Emitters) -> Self {
        const MOST_GROUPS: usize = 4;
        let group = |first: usize| lamps[first..].iter().step_by(MOST_GROUPS).copied().collect();
        Self { world, lamps: (0..lamps.len().min(MOST_GROUPS)).map(group).collect(), emitters }
    }
}

record! {
    /// A way to a light.
    pub struct LightSample {
        direction: Triple<F>,
        distance: F,
        /// The radiance over the chance of this sample; zero if there is none.
        weight: Triple<F>,
        /// Per solid angle, and infinite for a light without size.
        density: F,
    }
}
