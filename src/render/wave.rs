//! The queues through which the stages hand paths to each other.
//!
//! ```text
//! camera ─> paths ─> intersect ─┬─> escaped ────────> shade_background
//!             ^                 ├─> at_transparent ─> shade_transparent ─┬─> at_surface
//!             │                 │                                        └─> next_paths
//!             │                 └─> at_surface ─────> shade_surface ─────┬─> next_paths
//!         next_paths                                                     └─> shadow_rays
//! ```

use super::film::Samples;
use super::material_queues::MaterialQueues;
use super::queue::{PathQueue, ShadowQueue};

pub struct Wave {
    /// The paths that are still going, each with its current ray.
    pub paths: PathQueue,
    /// Indices into `paths`, by what the ray hit: nothing, a material that it may cross, or one that stops it.
    pub escaped: Vec<u32>,
    pub at_transparent: MaterialQueues,
    pub at_surface: MaterialQueues,
    pub shadow_rays: ShadowQueue,
    /// The paths that go on, each with its next ray.
    pub next_paths: PathQueue,
    /// The light that each path has found so far, whether it is still going or not.
    pub samples: Samples,
}

impl Wave {
    pub fn new(materials: usize) -> Self {
        Self {
            paths: PathQueue::new(),
            escaped: Vec::new(),
            at_transparent: MaterialQueues::new(materials),
            at_surface: MaterialQueues::new(materials),
            shadow_rays: ShadowQueue::new(),
            next_paths: PathQueue::new(),
            samples: Samples::default(),
        }
    }

    /// Moves on to the paths' next rays.
    pub fn advance(&mut self) {
        std::mem::swap(&mut self.paths, &mut self.next_paths);
        self.next_paths.clear();
        self.escaped.clear();
        self.shadow_rays.clear();
    }
}
