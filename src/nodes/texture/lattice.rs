//! The coordinates that `noise` and `voronoi` share.

use crate::nodes::prelude::*;

keys! {
    pub struct Coordinates {
        vector: Generated,
        /// The first or fourth coordinate.
        w: Value = 0.0,
        /// The number of dimensions: 1 uses `w` alone, and 4 uses it beside `vector`.
        dimensions: u32 = 3 => within(1, 4) => alias(&["noise_dimensions", "voronoi_dimensions"]),
        /// Features per unit.
        scale: Value = 5.0,
    }
}

impl Coordinates {
    /// The scaled coordinates that count, then zeros.
    pub fn point(&self) -> [Value; 4] {
        let Generated(Triple { x, y, z }) = self.vector;
        let point = match self.dimensions {
            1 => [self.w, ZERO, ZERO, ZERO],
            2 => [x, y, ZERO, ZERO],
            3 => [x, y, z, ZERO],
            _ => [x, y, z, self.w],
        };
        point.map(|coordinate| coordinate * self.scale)
    }
}

/// `point`, nudged as in Cycles, so that a face in a lattice plane does not flicker between its two sides.
pub fn nudged(point: Vector) -> Vector {
    point.map(|coordinate| (coordinate + 1e-6) * 0.999_999)
}
