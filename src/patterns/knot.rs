//! Knots in wood: points that push the grain aside, after Michel Anders.

use glam::Vec3;

use super::lattice::{Lattice, Method, search};
use super::{grid::Visitor, parameters::parameters};
use crate::noise::{cell, cell_vector};
use crate::simd::{Float, Float3, Mask, Real, Row, Simd, Triple, Uint, dispatch, map_points, record, vectorized};

parameters! {
    /// A warp of space, to feed a texture of bands.
    Knot {
        /// Cells per unit.
        scale = 5.0,
        /// How far a knot bends the grain, in cells.
        r = 0.8 up to 12.0,
        /// How fast the bending fades with distance.
        falloff = 1.0,
        /// How far the grain is pushed, which sets a knot's size.
        strength = 0.9,
        /// Knots in each cell. A fraction is the chance of one more.
        knots = 0.5 up to 64.0,
        /// The length of the randomly turned stub of branch that makes a knot, in cells. At 0 knots are balls.
        length = 0.0 up to 12.0,
    }
}

record! {
    /// The warp at a point.
    #[derive(Debug, PartialEq)]
    #[non_exhaustive]
    pub struct KnotSample {
        /// The warped position, in cells. Inside a knot, the offset to its middle.
        vector: [F; 3],
        /// 1 inside a knot, else 0.
        fac: F,
        /// 0 in the middle of the nearest knot and 1 on its rim, going on to 2 outside.
        radial: F,
        /// A number in 0..1 for the nearest knot.
        random: F,
    }
}

impl Knot {
    /// The most knots that one look-up may have to place.
    pub(crate) const MOST_WORK: f32 = 65_536.0;

    /// The warp at each point.
    pub fn sample(&self, points: &[Vec3]) -> Vec<KnotSample> {
        self.sample_by(Method::Prepared, points)
    }

    pub(crate) fn sample_by(&self, method: Method, points: &[Vec3]) -> Vec<KnotSample> {
        dispatch!(simd => {
            let knot = self.splat(simd);
            map_points(simd, points, #[inline(always)] |point| {
                Row::transpose(knot.at(simd, method, point)).map(|row| row.unpack())
            })
        })
    }
}

impl<R: Real> Knot<R> {
    /// The knots that one look-up has to place.
    #[inline(always)]
    pub(crate) fn work(&self) -> R {
        self.cells() * self.knots.ceil()
    }

    #[inline(always)]
    fn reach(&self) -> R {
        self.length.max(0.0).mul_add(0.5, self.r.max(0.0))
    }

    #[inline(always)]
    fn cells(&self) -> R {
        let side = self.reach().ceil().mul_add(2.0, 1.0);
        side * side * side
    }
}

record! {
    struct Layout {
        reach: F,
        knots: F,
        length: F,
    }
}

record! {
    struct Stub {
        centre: Triple<F>,
        /// The offset from the stub's centre to one end.
        half: Triple<F>,
        random: F,
    }
}

impl<S: Simd> Knot<Float<S>> {
    #[inline(always)]
    pub(crate) fn at(&self, simd: S, method: Method, point: Float3<S>) -> KnotSample<Float<S>> {
        vectorized::<S, _>(
            #[inline(always)]
            move || {
                let knots = self.knots.min((self.cells().recip() * Knot::MOST_WORK).floor());
                let layout = Layout { reach: self.reach(), knots, length: self.length.max(0.0) };
                let point = point * self.scale;
                let mut query =
                    KnotQuery { knot: self, point, pull: Triple::splat(0.0), radial: 2.0.into(), random: 0.0.into() };
                search(simd, &layout, method, point, &mut query);
                let inside = query.radial.at_most(1.0);
                let vector = query.pull.if_else(inside, point + query.pull).to_array();
                KnotSample { vector, fac: Float::one_if(inside), radial: query.radial, random: query.random }
            },
        )
    }
}

impl<S: Simd> Lattice<S> for Layout<Float<S>> {
    type Element = Stub<Float<S>>;
    const TAG: u32 = 2;
    const FLAT: bool = false;

    #[inline(always)]
    fn range(&self) -> Float<S> {
        self.reach.ceil()
    }

    #[inline(always)]
    fn generate<V: Visitor<S, Record = Self::Element>>(
        &self,
        at: Float3<S>,
        active: Mask<S>,
        visitor: &mut V,
    ) -> Mask<S> {
        let x = at.x.to_int();
        let y = at.y.to_int();
        let z = at.z.to_int();
        let sure = self.knots.largest().max(0.0) as i32;
        for index in 0..=sure {
            // After the sure knots comes the one that is left to chance.
            let (key, present) = match index < sure {
                true => (index, self.knots.at_least(index as f32 + 1.0)),
                false => (-2, cell([x, y, z, Uint::from(u32::MAX)]).below(self.knots.fract())),
            };
            if (active & present).any() {
                let offset = cell_vector([x, y, z, Uint::from(key as u32)]);
                let numbers = cell_vector([offset.x.bits(), offset.y.bits()]);
                let height = numbers.x.mul_add(2.0, -1.0);
                let axis = Triple::new(height.squared().one_minus().safe_sqrt(), 0.0, height);
                let half = axis.turned((numbers.y * std::f32::consts::TAU).sin_cos()) * (self.length * 0.5);
                visitor.visit(Stub { centre: at + offset, half, random: numbers.z }, active & present);
            }
        }
        active
    }

    #[inline(always)]
    fn reaches(&self, stub: &Self::Element, home: Float3<S>) -> Mask<S> {
        let gap = (stub.centre - home - Float::from(0.5)).abs() - Float::from(0.5);
        (gap + gap.abs()).length().at_most(self.reach.mul_add(2.0, 0.01))
    }
}

struct KnotQuery<'a, S: Simd> {
    knot: &'a Knot<Float<S>>,
    point: Float3<S>,
    pull: Float3<S>,
    radial: Float<S>,
    random: Float<S>,
}

impl<S: Simd> Visitor<S> for KnotQuery<'_, S> {
    type Record = Stub<Float<S>>;

    /// Warps the point by one knot. To show the grain pushed away from a knot, it is looked up nearer to the knot.
    #[inline(always)]
    fn visit(&mut self, stub: Self::Record, active: Mask<S>) -> Mask<S> {
        let knot = self.knot;
        let mut way = stub.centre - self.point;
        if knot.length.above(0.0).any() {
            way = way - stub.half * way.dot(stub.half).safe_div(stub.half.dot(stub.half)).clamp(-1.0, 1.0);
        }
        let distance = way.length();
        let near = active & distance.below(knot.r);
        if near.any() {
            let push = knot.strength * (distance / knot.r).one_minus().power(knot.falloff);
            self.pull = way.mul_add((push / distance).min(1.0), self.pull).if_else(near, self.pull);
            let radial = distance / push;
            let nearest = near & push.above(0.0) & radial.below(self.radial);
            self.radial = radial.if_else(nearest, self.radial);
            self.random = stub.random.if_else(nearest, self.random);
        }
        active
    }
}
