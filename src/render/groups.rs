//! Sorts points by material, so that each program runs over many at once.

use crate::vm::BATCH;

pub struct Groups {
    members: Vec<Vec<u32>>,
    /// The groups that have members, so that a wave's cost does not grow with the scene's materials.
    occupied: Vec<u32>,
}

impl Groups {
    pub fn new(count: usize) -> Self {
        Self { members: vec![Vec::new(); count], occupied: Vec::new() }
    }

    #[inline(always)]
    pub fn add(&mut self, group: u32, member: u32) {
        let members = &mut self.members[group as usize];
        if members.is_empty() {
            self.occupied.push(group);
        }
        members.push(member);
    }

    /// Hands over each group in batches, lowest group first, and leaves all empty.
    pub fn drain(&mut self, mut each: impl FnMut(usize, &[u32])) {
        self.occupied.sort_unstable();
        for group in self.occupied.drain(..) {
            let members = &mut self.members[group as usize];
            members.chunks(BATCH).for_each(|batch| each(group as usize, batch));
            members.clear();
        }
    }
}
