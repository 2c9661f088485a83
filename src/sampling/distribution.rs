//! Discrete distributions: picks an item in proportion to its weight.

/// The size of the guide table, which is small enough to stay in the cache.
const GUIDE_SLOTS: usize = 1 << 11;

/// An inverted cumulative distribution, which keeps stratified numbers stratified. A guide table (Chen and Asau 1974)
/// finds the item in a step or two.
#[derive(Default)]
pub struct Distribution {
    /// The cumulative probabilities from 0 to 1, with one more entry than there are items.
    bounds: Vec<f32>,
    guide: Vec<u32>,
    pub total: f64,
}

impl Distribution {
    pub fn new(weights: impl Iterator<Item = f64> + Clone) -> Self {
        let total: f64 = weights.clone().sum();
        if !(total > 0.0 && total.is_finite()) {
            return Self::default();
        }
        let sums = weights.scan(0.0, |sum, weight| {
            *sum += weight;
            Some((*sum / total) as f32)
        });
        let bounds: Vec<_> = [0.0].into_iter().chain(sums).collect();
        let size = GUIDE_SLOTS;
        let first = |slot: usize| bounds.partition_point(|&bound| bound <= slot as f32 / size as f32) as u32 - 1;
        Self { guide: (0..=size).map(first).collect(), bounds, total }
    }

    pub fn is_empty(&self) -> bool {
        self.bounds.is_empty()
    }

    pub fn probability(&self, index: usize) -> f32 {
        self.bounds[index + 1] - self.bounds[index]
    }

    /// The item that `u` in 0..1 picks, and `u` rescaled to 0..1 within that item's interval.
    #[inline(always)]
    pub fn pick(&self, u: f32) -> (usize, f32) {
        let slot = (u * (self.guide.len() - 1) as f32) as usize;
        let first = self.guide[slot] as usize;
        let last = self.guide[slot + 1] as usize;
        let index = first + self.bounds[first + 1..last + 1].partition_point(|&bound| bound <= u);
        (index, (u - self.bounds[index]) / self.probability(index))
    }
}
