//! Tells whether a whole rectangle lies inside a leaf, or outside it.

use glam::{UVec2, Vec2, Vec3};

use super::leaf::{Edge, Fan, Leaf};
use crate::simd::{Float, LANES, Real, Simd, Triple, Uint, dispatch};

/// The cells along each side of the map.
const SIDE: u32 = 192;

/// The points that are taken along each half of a lobe's outline.
const OUTLINE_POINTS: u32 = 1024;

/// A grid over the leaf. A cell that the outline comes nowhere near is inside or outside as its centre is.
pub struct LeafMap {
    corner: Vec2,
    cells_per_unit: f32,
    /// Summed-area tables (Crow 1984) of the cells that may have points inside, and of those that may have any outside.
    sums: Vec<[u32; 2]>,
}

/// Whether a rectangle may have points inside the leaf, and points outside it.
pub struct Coverage {
    pub inside: bool,
    pub outside: bool,
}

impl LeafMap {
    /// Makes the map, unless the leaf has absurd proportions.
    pub fn new(leaf: &Leaf) -> Option<Self> {
        let (outline, reach) = dispatch!(simd => outline(simd, leaf));
        let low = outline.iter().fold(Vec2::MAX, |low, &point| low.min(point));
        let high = outline.iter().fold(Vec2::MIN, |high, &point| high.max(point));
        let size = ((high - low).max_element() + 2.0 * reach) * 1.05;
        if !(outline.iter().all(|point| point.is_finite()) && size < 1e3 && reach < size * 0.1) {
            return None;
        }
        let mut map =
            Self { corner: low.midpoint(high) - size / 2.0, cells_per_unit: SIDE as f32 / size, sums: Vec::new() };

        // Classify the centres, and then the cells near the outline as both.
        let centre =
            |index: u32| (UVec2::new(index % SIDE, index / SIDE).as_vec2() + 0.5) / map.cells_per_unit + map.corner;
        let centres: Vec<Vec3> = (0..SIDE * SIDE).map(|index| centre(index).extend(0.0)).collect();
        let mut cells: Vec<_> = leaf.sample(&centres).into_iter().map(|inside| [inside, !inside]).collect();
        for point in outline {
            let [first, last] = [point - reach, point + reach].map(|corner| map.cell(corner));
            for y in first.y..=last.y {
                cells[(y * SIDE + first.x) as usize..=(y * SIDE + last.x) as usize].fill([true; 2]);
            }
        }

        // Each sum is of the cells below and to the left, with a border of zeros.
        let side = SIDE as usize;
        map.sums = vec![[0; 2]; (side + 1) * (side + 1)];
        for (index, cell) in cells.into_iter().enumerate() {
            let at = index / side * (side + 1) + index % side;
            let [diagonal, below, left] = [at, at + 1, at + side + 1].map(|at| map.sums[at]);
            map.sums[at + side + 2] = [0, 1].map(|k| u32::from(cell[k]) + below[k] + left[k] - diagonal[k]);
        }
        Some(map)
    }

    /// The cell of a point. What lies beyond the map counts as its rim, which is outside the leaf.
    fn cell(&self, point: Vec2) -> UVec2 {
        ((point - self.corner) * self.cells_per_unit).as_uvec2().min(UVec2::splat(SIDE - 1))
    }

    pub fn coverage(&self, low: Vec2, high: Vec2) -> Coverage {
        let first = self.cell(low);
        let end = self.cell(high) + 1;
        let any = |k: usize| {
            let sum = |x: u32, y: u32| self.sums[(y * (SIDE + 1) + x) as usize][k];
            sum(end.x, end.y) + sum(first.x, first.y) > sum(first.x, end.y) + sum(end.x, first.y)
        };
        Coverage { inside: any(0), outside: any(1) }
    }
}

/// Points on all lobes' edges, and how far from the nearest of them the true outline may be.
#[inline(always)]
fn outline<S: Simd>(simd: S, leaf: &Leaf) -> (Vec<Vec2>, f32) {
    let wide = leaf.splat(simd);
    let edge = Edge::new(wide.angle1, wide.l1, wide.angle2, wide.l2);
    let fan = Fan::new(wide.lobes, wide.lobe_angle, wide.lobe_scale);

    let mut points = Vec::new();
    let mut largest: f32 = 0.0;
    for lobe in 0..fan.count.largest() as usize {
        let (angle, size) = fan.pose(Float::from(lobe as f32));
        largest = largest.max(size.largest());
        for first in (0..OUTLINE_POINTS).step_by(LANES) {
            let upper = edge.at(((Uint::indices() + first).to_float() + 0.5) / OUTLINE_POINTS as f32);
            for half in [upper, Triple { y: -upper.y, ..upper }] {
                points.extend((half * size).turned(angle.sin_cos()).to_points().map(Vec3::truncate));
            }
        }
    }

    // A Bézier curve is at most three times as fast as its longest control leg.
    let speed = 3.0 * (1.0 + leaf.l1.abs() + leaf.l2.abs());
    let notch = if leaf.teeth >= 1.0 { leaf.tooth_depth.max(0.0) } else { 0.0 };
    (points, largest * (speed * 0.5 / OUTLINE_POINTS as f32 + notch + 1e-3))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_rectangle_holds_what_the_map_rules_out() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for _ in 0..20 {
            let mut leaf = Leaf { lobes: rng.u32(1..6) as f32, teeth: rng.u32(0..2) as f32 * 9.0, ..Leaf::default() };
            [leaf.angle1, leaf.angle2] = [(); 2].map(|()| rng.f32() * 200.0 - 30.0);
            let map = LeafMap::new(&leaf).unwrap();

            let points: Vec<_> = (0..5000).map(|_| Vec3::new(rng.f32(), rng.f32(), 0.5) * 4.0 - 2.0).collect();
            let mut proven = 0;
            for (point, inside) in points.iter().zip(leaf.sample(&points)) {
                let coverage = map.coverage(point.truncate() - 0.01 * rng.f32(), point.truncate() + 0.01);
                assert!(if inside { coverage.inside } else { coverage.outside });
                proven += usize::from(coverage.inside != coverage.outside);
            }
            assert!(proven > 4000);
        }
    }
}
