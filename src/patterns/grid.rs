//! Finds the few curves or sites that are near a point.

use glam::{UVec2, Vec2, Vec3};

use super::spline;
use crate::simd::{Columns, Float, Float3, LANES, Mask, Real, Row, Simd, Triple, Uint};

/// Records in square bins over a part of the XY plane. Each bin lists its records in their original order.
pub struct Grid {
    records: Vec<Row>,
    /// The start of each bin's list in `members`. The last bin is the empty one of all points outside.
    starts: Vec<u32>,
    members: Vec<u32>,
    corner: Vec2,
    bins_per_unit: f32,
    side: u32,
}

/// The area that a record covers: all within `reach` of a quadratic Bézier curve.
pub struct Stroke {
    pub curve: [Vec3; 3],
    pub reach: f32,
}

pub struct Square {
    pub corner: Vec2,
    pub size: f32,
}

impl Stroke {
    fn bounds(&self) -> (Vec2, Vec2) {
        let [a, b, c] = self.curve.map(Vec3::truncate);
        (a.min(b).min(c) - self.reach, a.max(b).max(c) + self.reach)
    }
}

impl Grid {
    /// A grid with one bin for all points.
    pub fn list(records: Vec<Row>) -> Self {
        let count = records.len() as u32;
        let corner = Vec2::ZERO;
        Self {
            records,
            starts: vec![0, count, count],
            members: (0..count).collect(),
            corner,
            bins_per_unit: 0.0,
            side: 1,
        }
    }

    /// A grid that covers all of `strokes`, one for each record.
    #[inline(always)]
    pub fn around<S: Simd>(simd: S, records: Vec<Row>, strokes: &[Stroke], side: u32) -> Self {
        let (low, high) =
            (strokes.iter().map(Stroke::bounds)).fold((Vec2::ZERO, Vec2::X), |a, b| (a.0.min(b.0), a.1.max(b.1)));
        Self::over(simd, records, strokes, Square { corner: low, size: (high - low).max_element() }, side)
    }

    /// A grid of `side` × `side` bins over `square`.
    #[inline(always)]
    pub fn over<S: Simd>(_: S, all: Vec<Row>, strokes: &[Stroke], square: Square, side: u32) -> Self {
        let Square { corner, size } = square;
        let bins_per_unit = side as f32 / size;
        let bin = |point: Vec2| ((point - corner) * bins_per_unit).as_uvec2().min(UVec2::splat(side - 1));
        let mut records = Vec::new();
        let mut entries = Vec::new();
        for (record, stroke) in all.into_iter().zip(strokes) {
            // Of the bins in the stroke's bounds, keep those whose centre is within reach of its curve.
            let (low, high) = stroke.bounds();
            let first = bin(low);
            let span = bin(high).saturating_sub(bin(low)) + 1;
            let known = entries.len();
            let curve: [Float3<S>; 3] = [stroke.curve[0].into(), stroke.curve[1].into(), stroke.curve[2].into()];
            // Widen the reach by half a bin's diagonal, and a little for rounding.
            let reach = stroke.reach + 0.72 / bins_per_unit + corner.abs().max_element() * 1e-6;
            for start in (0..span.x * span.y).step_by(LANES) {
                let index = (Uint::<S>::indices() + start).to_float();
                let row = ((index + 0.5) / span.x as f32).floor();
                let x = row.mul_add(-(span.x as f32), index) + first.x as f32;
                let y = row + first.y as f32;
                let centre =
                    Triple::new((x + 0.5) / bins_per_unit + corner.x, (y + 0.5) / bins_per_unit + corner.y, 0.0);
                let ends = (centre - curve[0]).length().min((centre - curve[2]).length());
                let inside = row.below(span.y as f32);
                let near = inside & spline::solve(curve, centre, inside).0.min(ends).at_most(reach);
                let bins = y.mul_add(side as f32, x).to_int().to_array();
                entries.extend(near.lanes().map(|lane| (bins[lane], records.len() as u32)));
            }
            if entries.len() > known {
                records.push(record);
            }
        }
        records.shrink_to_fit();
        let (starts, members) = sort_into_bins(&entries, (side * side + 1) as usize);
        Self { records, starts, members, corner, bins_per_unit, side }
    }

    pub fn bytes(&self) -> usize {
        2 * size_of::<Self>() + size_of_val(&*self.records) + size_of_val(&*self.starts) + size_of_val(&*self.members)
    }

    #[inline(always)]
    fn near(&self, x: f32, y: f32) -> &[u32] {
        let at = (Vec2::new(x, y) - self.corner) * self.bins_per_unit;
        let side = self.side;
        let inside = at.min_element() >= 0.0 && at.max_element() <= side as f32;
        let bin = if inside { (at.y as u32).min(side - 1) * side + (at.x as u32).min(side - 1) } else { side * side };
        &self.members[self.starts[bin as usize] as usize..self.starts[bin as usize + 1] as usize]
    }

    /// Shows `visitor` the records near each `active` lane's point, in order, from that lane's grid.
    #[inline(always)]
    pub fn visit<S: Simd, V: Visitor<S>>(
        grids: [&Self; LANES],
        point: Float3<S>,
        mut active: Mask<S>,
        visitor: &mut V,
    ) {
        let x = point.x.row().0;
        let y = point.y.row().0;
        let mut lists = [&[][..]; LANES];
        for lane in 0..LANES {
            lists[lane] = grids[lane].near(x[lane], y[lane]);
        }

        // Lanes that all lie in one bin share its records.
        if lists.iter().all(|list| std::ptr::eq(*list, lists[0])) {
            return grids[0].visit_list(lists[0], active, visitor);
        }

        // Otherwise each lane gets the next record of its own list in each round.
        let lengths = Float::<S>::from_fn(|lane| lists[lane].len() as f32);
        for round in 0_u32.. {
            active = active & lengths.above(round as f32);
            if !active.any() {
                break;
            }
            let mut rows = [&Row::ZERO; LANES];
            for lane in active.lanes() {
                rows[lane] = &grids[lane].records[lists[lane][round as usize] as usize];
            }
            active = visitor.visit(Row::gather(|lane| rows[lane]), active);
        }
    }

    /// Shows all lanes every record of a [`Grid::list`].
    #[inline(always)]
    pub fn visit_all<S: Simd, V: Visitor<S>>(&self, visitor: &mut V) {
        self.visit_list(&self.members, true.into(), visitor);
    }

    #[inline(always)]
    fn visit_list<S: Simd, V: Visitor<S>>(&self, list: &[u32], mut active: Mask<S>, visitor: &mut V) {
        for &member in list {
            active = visitor.visit(self.records[member as usize].splat(), active);
            if !active.any() {
                break;
            }
        }
    }
}

/// A look-up that is shown one candidate for each lane at a time.
pub trait Visitor<S: Simd> {
    type Record: Columns<Float<S>>;

    /// Shows the look-up one record, and gives those of the `active` lanes that want more.
    fn visit(&mut self, record: Self::Record, active: Mask<S>) -> Mask<S>;
}

/// A stable counting sort of (bin, member) pairs.
fn sort_into_bins(entries: &[(u32, u32)], bins: usize) -> (Vec<u32>, Vec<u32>) {
    let mut starts = vec![0; bins + 1];
    let mut members = vec![0; entries.len()];
    for &(bin, _) in entries {
        starts[bin as usize] += 1;
    }
    for bin in 0..bins {
        starts[bin + 1] += starts[bin];
    }
    for &(bin, member) in entries.iter().rev() {
        starts[bin as usize] -= 1;
        members[starts[bin as usize] as usize] = member;
    }
    (starts, members)
}
