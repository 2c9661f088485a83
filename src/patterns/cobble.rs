//! Cobblestones: balls on a jittered lattice, with colour and four layers of relief, after George Arnold.

use glam::Vec3;

use super::lattice::{Lattice, Method, search};
use super::{grid::Visitor, parameters::parameters};
use crate::color::from_hsv;
use crate::noise::{cell, cell_vector, simplex};
use crate::simd::{Float, Float3, Mask, Real, Row, Simd, Triple, dispatch, map_points, record};

parameters! {
    /// Round stones in mossy ground. A surface shows a slice through them.
    Cobble {
        /// Stones per unit.
        cell_freq = 5.0,
        /// A stone's radius, in cells; best driven by a clamped fractal.
        radius = 0.15,
        /// Widens the edge of the colour, or narrows it if negative.
        blur = 0.0,
        /// The width of a stone's slope.
        disp_blur = 0.3,
        /// How far stones stray from the lattice.
        jitter = 0.15,
        /// The frequency of `medium1_disp`.
        medium1_freq = 20.0,
        /// The frequency of `medium2_disp`.
        medium2_freq = 25.0,
        /// The frequency of `small_disp`.
        small_freq = 80.0,
    }
}

record! {
    /// The pavement at a point.
    #[derive(Debug, PartialEq)]
    #[non_exhaustive]
    pub struct CobbleSample {
        /// Stone and ground, mixed by `fac`.
        color: [F; 3],
        /// 1 on a stone, fading to 0 around it.
        fac: F,
        /// 1 within a stone's radius, else 0.
        mask: F,
        /// The height of the stones.
        big_disp: F,
        /// A layer of noise on the stones.
        medium1_disp: F,
        /// A second layer of noise on the stones.
        medium2_disp: F,
        /// A fine layer of noise on the stones.
        small_disp: F,
        /// A number in 0..1 for the nearest stone.
        random: F,
    }
}

impl Cobble {
    /// The mean colours of the article's stones and ground.
    pub(crate) const MEAN_COLORS: [Vec3; 2] = [Vec3::new(0.43, 0.425, 0.394), Vec3::new(0.261, 0.315, 0.195)];

    /// The pavement at each point.
    pub fn sample(&self, points: &[Vec3]) -> Vec<CobbleSample> {
        self.sample_by(Method::Prepared, points)
    }

    pub(crate) fn sample_by(&self, method: Method, points: &[Vec3]) -> Vec<CobbleSample> {
        dispatch!(simd => {
            let cobble = self.splat(simd);
            map_points(simd, points, #[inline(always)] |point| {
                let stone = nearest_stone(simd, method, cobble.jitter, point * cobble.cell_freq);
                Row::transpose(cobble.shade(point, stone, [Triple::splat(1.0); 2], simplex)).map(|row| row.unpack())
            })
        })
    }
}

impl<R: Real> Cobble<R> {
    /// Colour and relief around the nearest `stone`. The `tints` multiply the colours of stone and ground.
    #[inline(always)]
    pub(crate) fn shade(
        &self,
        point: Triple<R>,
        stone: Stone<R>,
        tints: [Triple<R>; 2],
        simplex: impl Fn(Triple<R>) -> R,
    ) -> CobbleSample<R> {
        let fac = stone.distance.smoothstep(self.radius, self.radius + self.disp_blur + self.blur).one_minus();
        let layer = |frequency: R| simplex(point * frequency);
        let mut rock = Triple::splat(0.0);
        let mut ground = Triple::splat(0.0);
        // Each kind of rock has a weight, hue, saturation, value and frequency. Noise scales the value.
        let rocks = [(0.35, 47.4, 0.05, 0.6, 0.7), (0.35, 53.0, 0.1, 1.0, 1.5), (0.3, 53.0, 0.09, 1.0, 8.0)];
        for (weight, hue, saturation, value, frequency) in rocks {
            let color = from_hsv(Triple::new(hue / 360.0, saturation, value * weight));
            rock = color.mul_add(layer(frequency.into()), rock);
        }
        // Each kind of moss has a weight, hue, value and frequency. Noise is the saturation.
        let mosses =
            [(0.1715, 39.0, 0.33, 2.0), (0.1715, 165.0, 0.37, 0.5), (0.147, 39.0, 0.18, 10.0), (0.3, 103.0, 0.43, 6.0)];
        for (weight, hue, value, frequency) in mosses {
            ground = ground + from_hsv(Triple::new(hue / 360.0, layer(frequency.into()), value * weight));
        }
        ground = from_hsv(Triple::new(0.117, 0.47, 0.6 * 0.21)).mul_add(layer(1.3.into()), ground);
        let stony = fac.above(0.0);
        let bare = fac.below(1.0);
        CobbleSample {
            color: (ground * tints[1]).only_if(bare).mix((rock * tints[0]).only_if(stony), fac).to_array(),
            fac,
            mask: R::one_if(stone.distance.at_most(self.radius)),
            big_disp: stone.distance.smoothstep(self.radius - self.disp_blur, self.radius + self.disp_blur).one_minus(),
            medium1_disp: layer(self.medium1_freq.trunc()).if_else(stony, 0.0) * fac,
            medium2_disp: layer(self.medium2_freq.trunc()).if_else(stony, 0.0) * fac,
            small_disp: layer(self.small_freq.trunc()).if_else(stony, 0.0) * fac,
            random: stone.random,
        }
    }
}

record! {
    pub struct Stone {
        /// The distance to the stone's centre, in cells.
        distance: F,
        random: F,
    }
}

/// The nearest stone to a point that is given in cells.
#[inline(always)]
pub fn nearest_stone<S: Simd>(simd: S, method: Method, jitter: Float<S>, point: Float3<S>) -> Stone<Float<S>> {
    let mut query = StoneQuery { point, square: 1e6.into(), random: 0.0.into() };
    search(simd, &Layout { jitter }, method, point, &mut query);
    Stone { distance: query.square.sqrt(), random: query.random }
}

record! {
    struct Layout {
        jitter: F,
    }
}

record! {
    struct Centre {
        position: Triple<F>,
        random: F,
    }
}

impl<S: Simd> Lattice<S> for Layout<Float<S>> {
    type Element = Centre<Float<S>>;
    const TAG: u32 = 3;
    const FLAT: bool = false;

    #[inline(always)]
    fn range(&self) -> Float<S> {
        1.0.into()
    }

    #[inline(always)]
    fn generate<V: Visitor<S, Record = Self::Element>>(
        &self,
        at: Float3<S>,
        active: Mask<S>,
        visitor: &mut V,
    ) -> Mask<S> {
        let keys = [at.x.to_int(), at.y.to_int(), at.z.to_int()];
        visitor.visit(Centre { position: at + cell_vector(keys) * self.jitter, random: cell(keys) }, active)
    }

    /// A centre is out of the running if the home cell's own is nearer at all eight corners, and so everywhere.
    #[inline(always)]
    fn reaches(&self, centre: &Self::Element, home: Float3<S>) -> Mask<S> {
        let own = cell_vector([home.x.to_int(), home.y.to_int(), home.z.to_int()]) * self.jitter;
        let other = centre.position - home;
        let towards = other - own;
        // The most that twice the dot product of `towards` and a corner can be.
        let gain = (towards + towards.abs()).mean() * 3.0;
        (gain + 0.01).at_least(other.dot(other) - own.dot(own))
    }
}

struct StoneQuery<S: Simd> {
    point: Float3<S>,
    square: Float<S>,
    random: Float<S>,
}

impl<S: Simd> Visitor<S> for StoneQuery<S> {
    type Record = Centre<Float<S>>;

    #[inline(always)]
    fn visit(&mut self, centre: Self::Record, active: Mask<S>) -> Mask<S> {
        let way = centre.position - self.point;
        let nearer = active & way.dot(way).below(self.square);
        self.square = way.dot(way).if_else(nearer, self.square);
        self.random = centre.random.if_else(nearer, self.random);
        active
    }
}
