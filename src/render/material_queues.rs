//! Sorts hits by material, so that each program runs over many at once.

use glam::{U64Vec3, Vec3};

use crate::material::Material;
use crate::shading::PathSegment;
use crate::simd::Packed;
use crate::vm::BATCH;

/// For each material, indices into some list of hits.
pub struct MaterialQueues {
    queues: Vec<Vec<u32>>,
    /// The materials that have any, so that a wave's cost does not grow with the scene's materials.
    occupied: Vec<u32>,
}

impl MaterialQueues {
    pub fn new(materials: usize) -> Self {
        Self { queues: vec![Vec::new(); materials], occupied: Vec::new() }
    }

    #[inline(always)]
    pub fn push(&mut self, material: u32, index: u32) {
        let queue = &mut self.queues[material as usize];
        if queue.is_empty() {
            self.occupied.push(material);
        }
        queue.push(index);
    }

    /// Brings neighbours together where a material has loops, since they can share much of that work.
    pub fn sort_by_place(&mut self, materials: &[Material], hits: &[Packed<PathSegment>]) {
        for &material in self.occupied.iter().filter(|&&material| materials[material as usize].has_loop) {
            self.queues[material as usize].sort_by_cached_key(|&index| {
                let PathSegment { ray, surface, .. } = hits[index as usize].get();
                (surface.primitive.object.get(), morton_code(ray.direction.mul_add(ray.far, ray.origin).into()))
            });
        }
    }

    /// Hands over each material's indices in batches, lowest material first, and leaves all queues empty.
    pub fn drain(&mut self, mut each_batch: impl FnMut(u32, &[u32])) {
        self.occupied.sort_unstable();
        for material in self.occupied.drain(..) {
            let queue = &mut self.queues[material as usize];
            queue.chunks(BATCH).for_each(|batch| each_batch(material, batch));
            queue.clear();
        }
    }
}

/// Interleaves the bits of the coordinates, in about millimetres.
fn morton_code(point: Vec3) -> u64 {
    let cell = (point * 1024.0).as_ivec3().as_uvec3().as_u64vec3();
    (0..16_u32).map(|bit| ((cell >> bit) & 1_u64).dot(U64Vec3::new(1, 2, 4)) << (3 * bit)).sum()
}
