//! Finds out which of a file's vectors each of `tobj`'s is. It renumbers them, and knows nothing of their colours and
//! attributes, which are noted in the file's order.

/// The corner at which each vector of one kind is first used.
#[derive(Default)]
pub struct FirstUses(Vec<Option<u32>>);

impl FirstUses {
    /// Notes that the file's `corner`-th corner uses the vector with this `index`, counted from 0.
    pub fn note(&mut self, index: usize, corner: u32) {
        if index >= self.0.len() {
            self.0.resize(index + 1, None);
        }
        self.0[index].get_or_insert(corner);
    }

    /// For each of `tobj`'s `count` vectors, its index in the file. `indices` are `tobj`'s, one for each corner.
    pub fn file_indices(&self, indices: &[u32], count: usize) -> Vec<usize> {
        let mut in_file = vec![0; count];
        for (index, corner) in self.0.iter().enumerate() {
            if let Some(&renumbered) = corner.and_then(|corner| indices.get(corner as usize)) {
                in_file[renumbered as usize] = index;
            }
        }
        in_file
    }
}
