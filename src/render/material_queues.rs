//! Sorts hits by material, so that each program runs over many at once.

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
