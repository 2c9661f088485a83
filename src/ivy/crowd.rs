//! Points in a grid, to tell how many stand near a position.

use glam::{IVec3, Vec3};
use rustc_hash::FxHashMap;

pub struct Crowd {
    /// The distance within which points count as near, in metres.
    reach: f32,
    cells: FxHashMap<IVec3, Vec<Vec3>>,
}

impl Crowd {
    pub fn new(reach: f32) -> Self {
        Self { reach, cells: FxHashMap::default() }
    }

    /// The cell of a position. Cells are twice the reach wide, so that eight of them hold all that is near it.
    fn cell(&self, position: Vec3) -> IVec3 {
        (position / (2.0 * self.reach)).floor().as_ivec3()
    }

    pub fn add(&mut self, point: Vec3) {
        self.cells.entry(self.cell(point)).or_default().push(point);
    }

    /// The offsets from `position` to each point within reach, in units of the reach.
    pub fn around(&self, position: Vec3) -> impl Iterator<Item = Vec3> {
        let first = self.cell(position - self.reach);
        let cells = (0..8).map(move |bits| first.wrapping_add(IVec3::new(bits & 1, bits >> 1 & 1, bits >> 2)));
        let points = cells.filter_map(|cell| self.cells.get(&cell)).flatten();
        points.map(move |point| (point - position) / self.reach).filter(|offset| offset.length_squared() < 1.0)
    }
}
