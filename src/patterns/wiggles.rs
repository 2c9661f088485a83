//! Fibres: chains of quadratic curves that start in each cell of the plane, after Michel Anders.

use glam::Vec3;

use super::grid::{Grid, Square, Stroke, Visitor};
use super::lattice::{Lattice, Method, search};
use super::{parameters::parameters, spline};
use crate::noise::{cell, cell_vector, perlin};
use crate::simd::{Float, Float3, Mask, Real, Row, Simd, Triple, Uint, dispatch, map_points, record, vectorized};

parameters! {
    /// Noodles, hairs or threads, all over the XY plane.
    Wiggles {
        /// Cells per unit.
        scale = 1.0,
        /// Fibres that start in each cell.
        number = 1.0 up to 4096.0,
        /// The length of a segment, in cells.
        length = 0.5,
        /// How much longer a segment may be.
        length_var = 0.0,
        /// How unevenly the segments bend.
        kink = 0.0,
        /// How far the segments bend.
        curl = 0.2,
        /// How far a fibre may turn between segments, in degrees.
        wave = 30.0,
        /// Segments in a fibre.
        steps = 2.0 up to 1024.0,
        /// The chance that a fibre ends after each segment.
        steps_var = 0.0,
        /// The distance from a fibre's middle to its edge, in cells.
        width = 0.02,
        /// How much wider a fibre may be in places.
        width_var = 0.0,
        /// Chooses the fibres.
        seed = 0.0,
        /// 1 keeps the fibres whole. At 0 they are shaved and cut, as in the article.
        whole = 0.0,
    }
}

record! {
    /// The uppermost fibre at a point. All is 0 between the fibres.
    #[derive(Debug, PartialEq)]
    #[non_exhaustive]
    pub struct FibreSample {
        /// 1 in the fibre's middle, falling evenly to 0 at its edge.
        fac: F,
        /// The position along the fibre: 0 at its start, 1 after all its steps.
        along: F,
        /// A number in 0..1 for each fibre.
        random: F,
    }
}

impl Wiggles {
    /// The most segments that one look-up may have to build.
    pub(crate) const MOST_WORK: f32 = 262_144.0;

    /// The fibre at each point. Z does not count.
    pub fn sample(&self, points: &[Vec3]) -> Vec<FibreSample> {
        self.sample_by(Method::Prepared, points)
    }

    pub(crate) fn sample_by(&self, method: Method, points: &[Vec3]) -> Vec<FibreSample> {
        dispatch!(simd => {
            let wiggles = self.splat(simd);
            map_points(simd, points, #[inline(always)] |point| {
                Row::transpose(wiggles.at(simd, method, point)).map(|row| row.unpack())
            })
        })
    }
}

impl<R: Real> Wiggles<R> {
    /// The segments that one look-up has to build.
    #[inline(always)]
    pub(crate) fn work(&self) -> R {
        self.search_range().mul_add(2.0, 1.0).squared() * self.number.floor().max(1.0) * self.steps.floor().max(1.0)
    }

    #[inline(always)]
    fn search_range(&self) -> R {
        let steps = self.steps.floor().max(0.0);
        let whole = steps.mul_add(self.stride(), self.longest_arm() * 0.5 + self.widest()).ceil();
        whole.if_else(self.is_whole(), (steps * self.length).ceil() + 1.0).max(-1.0)
    }

    #[inline(always)]
    fn is_whole(&self) -> R::Mask {
        self.whole.at_least(0.5)
    }

    /// The longest that a segment can be.
    #[inline(always)]
    fn stride(&self) -> R {
        self.length.abs().max((self.length + self.length_var).abs())
    }

    /// How far a whole fibre's control points may stray from their segments' starts. Kinks can make them diverge.
    #[inline(always)]
    fn longest_arm(&self) -> R {
        (self.kink.abs() + self.curl.abs()).mul_add(0.5, 1.0) + self.stride()
    }

    #[inline(always)]
    fn widest(&self) -> R {
        (self.width + self.width_var.abs() * 1.1).max(0.0)
    }
}

record! {
    pub struct Segment {
        curve: [[F; 2]; 3],
        /// A corner and two sides of the article's short cut, a parallelogram outside which nothing is drawn.
        frame: [[F; 2]; 3],
        step: F,
        random: F,
    }
}

#[inline(always)]
fn flat<R: Real>([x, y]: [R; 2]) -> Triple<R> {
    Triple::new(x, y, 0.0)
}

impl<S: Simd> Wiggles<Float<S>> {
    #[inline(always)]
    pub(crate) fn at(&self, simd: S, method: Method, point: Float3<S>) -> FibreSample<Float<S>> {
        vectorized::<S, _>(
            #[inline(always)]
            move || {
                let wiggles = self.affordable();
                let zero = Float::from(0.0);
                let point = Triple::new(point.x * self.scale, point.y * self.scale, 0.0);
                let mut query = FibreQuery {
                    wiggles: &wiggles,
                    point,
                    fibre: FibreSample { fac: zero, along: zero, random: zero },
                };
                search(simd, &wiggles, method, point, &mut query);
                query.fibre
            },
        )
    }

    /// These fibres, made fewer or shorter until a look-up is within its limit.
    #[inline(always)]
    fn affordable(&self) -> Self {
        let mut reduced = *self;
        for _ in 0..32 {
            let costly = !reduced.work().at_most(Wiggles::MOST_WORK);
            if !costly.any() {
                break;
            }
            let long = costly & reduced.steps.at_least(2.0);
            let many = costly & reduced.number.at_least(2.0);
            reduced.steps = (reduced.steps * 0.5).if_else(long, reduced.steps);
            reduced.number = (reduced.number * 0.5).if_else(many & !long, reduced.number);
            let Self { length, length_var, kink, curl, width, width_var, .. } = &mut reduced;
            for size in [length, length_var, kink, curl, width, width_var] {
                *size = size.clamp(-16.0, 16.0).if_else(costly, *size);
            }
        }
        reduced
    }
}

/// The random numbers of a cell, in the order in which the article draws them.
struct CellRandom<S: Simd> {
    cell: [Uint<S>; 2],
    seed: Uint<S>,
}

impl<S: Simd> CellRandom<S> {
    /// The hash keys of the next draw, which only the `active` lanes use up. OSL passes the seed as a float.
    #[inline(always)]
    fn next(&mut self, active: Mask<S>) -> [Uint<S>; 4] {
        let keys = [self.cell[0], self.cell[1], Uint::from(0), self.seed.to_float().to_int()];
        self.seed = (self.seed + 1).if_else(active, self.seed);
        keys
    }
}

impl<S: Simd> Lattice<S> for Wiggles<Float<S>> {
    type Element = Segment<Float<S>>;
    const TAG: u32 = 1;
    const FLAT: bool = true;

    #[inline(always)]
    fn range(&self) -> Float<S> {
        self.search_range()
    }

    #[inline(always)]
    fn generate<V: Visitor<S, Record = Self::Element>>(
        &self,
        at: Float3<S>,
        mut active: Mask<S>,
        visitor: &mut V,
    ) -> Mask<S> {
        let mut numbers = CellRandom { cell: [at.x.to_int(), at.y.to_int()], seed: self.seed.to_int() };
        let margin = self.width + self.width_var;
        for fibre in 1..=self.number.largest() as u32 {
            // Draw the fibre's start, its heading and its first control point.
            let mut draws = [Float::from(0.0); 6];
            for draw in &mut draws {
                *draw = cell(numbers.next(active));
            }
            let mut start = at + flat([draws[0], draws[1]]);
            let mut heading = flat([draws[2] - 0.5, draws[3] - 0.5]).normalize();
            let side = flat([heading.y, -heading.x]);
            let bend = self.curl * (draws[5] - 0.5);
            let mut control = start + heading * self.kink.mul_add(draws[4] - 0.5, 0.5) + side * bend;
            let random = cell([draws[0].bits(), draws[1].bits()]);
            let mut growing = active & self.number.at_least(fibre as f32) & self.steps.at_least(1.0);
            let mut step = 0.0;
            while growing.any() {
                // Build a segment, and show it.
                let keys = numbers.next(growing);
                let mut length = Triple::splat(self.length);
                if !self.length_var.equals(0.0).all() {
                    length = length + cell_vector(keys) * self.length_var;
                }
                let end = start + heading * length;
                let corner = start - (heading + side) * margin;
                let along = end + (heading - side) * margin - corner;
                let across = along + side * (bend * 0.5 + margin * 2.0);
                let curve = [[start.x, start.y], [control.x, control.y], [end.x, end.y]];
                let frame = [[corner.x, corner.y], [along.x, along.y], [across.x, across.y]];
                let wanted = visitor.visit(Segment { curve, frame, step: step.into(), random }, growing);
                active = (active & !growing) | wanted;

                // End the fibre, or turn it for the next segment.
                step += 1.0;
                let keys = numbers.next(growing);
                growing = wanted & self.steps.at_least(step + 1.0);
                if self.steps_var.above(0.0).any() {
                    growing = growing & !cell(keys).below(self.steps_var);
                }
                if growing.any() {
                    let [noise_x, noise_y] = perlin([end.x, end.y, 0.0.into()]);
                    let arm = (end - control) * (flat([noise_x, noise_y]) * self.kink + Float::from(1.0));
                    let shortening = (self.longest_arm() / arm.length()).min(1.0).if_else(self.is_whole(), 1.0);
                    start = end;
                    control = end + arm * shortening;
                    heading = heading.turned((self.wave * noise_x).radians().sin_cos());
                }
            }
        }
        active
    }

    #[inline(always)]
    fn reaches(&self, segment: &Self::Element, home: Float3<S>) -> Mask<S> {
        let [a, b, c] = segment.curve;
        let mut touches = Mask::from(true);
        for (axis, &low) in [home.x, home.y].iter().enumerate() {
            let least = a[axis].min(b[axis]).min(c[axis]);
            let most = a[axis].max(b[axis]).max(c[axis]);
            touches = touches & (least - self.widest()).at_most(low + 1.0) & (most + self.widest()).at_least(low);
        }
        touches
    }

    #[inline(always)]
    fn index(&self, simd: S, segments: Vec<Row>, home: Vec3) -> Grid {
        let reach = self.widest().lane(0);
        let stroke = |row: &Row| Stroke { curve: row.unpack::<Segment>().curve.map(|point| flat(point).into()), reach };
        let strokes: Vec<_> = segments.iter().map(stroke).collect();
        // Bins much smaller than a fibre's width would only repeat each other.
        let side = ((segments.len() as f32).sqrt() * 2.0).min(1.5 / reach).clamp(1.0, 48.0) as u32;
        Grid::over(simd, segments, &strokes, Square { corner: home.truncate(), size: 1.0 }, side.max(1))
    }
}

/// A look-up, which ends at the first segment that covers its point.
struct FibreQuery<'a, S: Simd> {
    wiggles: &'a Wiggles<Float<S>>,
    point: Float3<S>,
    fibre: FibreSample<Float<S>>,
}

impl<S: Simd> Visitor<S> for FibreQuery<'_, S> {
    type Record = Segment<Float<S>>;

    #[inline(always)]
    fn visit(&mut self, segment: Self::Record, active: Mask<S>) -> Mask<S> {
        // Pass over a segment that cannot be drawn here.
        let wiggles = self.wiggles;
        let mut framed = Mask::from(true);
        for &side in &segment.frame[1..] {
            let projection = (self.point - flat(segment.frame[0])).dot(flat(side));
            framed = framed & projection.above(0.0) & projection.below(flat(side).dot(flat(side)));
        }
        let near = active & (framed | wiggles.is_whole()) & wiggles.reaches(&segment, self.point.floor());
        if !near.any() {
            return active;
        }

        // Find the distance to the segment.
        let [start, control, end] = segment.curve;
        let (distance, t) = spline::solve([flat(start), flat(control), flat(end)], self.point, near);
        // A round joint closes the wedge that a kink opens between two segments.
        let joint = (self.point - flat(start)).length();
        let jointed = near & wiggles.is_whole() & segment.step.above(0.0) & joint.below(distance);
        let distance = joint.if_else(jointed, distance);
        let t = t.if_else(!jointed, 0.0);

        // Compare the distance with the fibre's width there.
        let mut width = wiggles.width;
        if !wiggles.width_var.equals(0.0).all() {
            let [noise] = perlin([start[0], start[1], 0.0.into(), t]);
            width = wiggles.width_var.mul_add(noise.mul_add(0.5, 0.5), width);
        }
        let covered = distance.below(width);
        self.fibre = FibreSample {
            fac: ((width - distance) / width).if_else(covered, self.fibre.fac),
            along: ((segment.step + t) / wiggles.steps.floor()).if_else(covered, self.fibre.along),
            random: segment.random.if_else(covered, self.fibre.random),
        };
        active & !covered
    }
}
