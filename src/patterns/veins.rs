//! Pinnate to arcuate veins: quadratic curves from the midrib to a leaf's edge, after Michel Anders.

use glam::Vec3;

use super::grid::{Grid, Stroke, Visitor};
use super::lattice::Method;
use super::leaf::{Edge, Fan};
use super::{parameters::parameters, spline};
use crate::noise::cell;
use crate::simd::{Float, Float3, LANES, Mask, Real, Row, Simd, Triple, dispatch, map_points, record, vectorized};

parameters! {
    /// Veins for the [`Leaf`](super::Leaf) with the same angles, lengths and lobes.
    Veins {
        /// The number of veins on each side of a midrib.
        veins = 7.0 up to 1024.0,
        /// Chooses the variation.
        seed = 42.0,
        /// How much the starts on the midrib vary.
        var = 0.0,
        /// The distance from a vein's middle to its edge, at the base.
        width = 0.05,
        /// How far from a vein `net` reaches.
        net_width = 0.25,
        /// The share of the edge, from the tip, on which the veins end.
        squish = 0.5,
        /// The share of the edge, from the tip, towards which the control points lie.
        squish2 = 0.5,
        /// The share of the midrib, from the base, on which the veins start.
        squish3 = 0.5,
        /// How far the control points lie from the midrib, against the edge.
        up = 0.5,
        /// How the veins narrow: not at all at 0, evenly at 1, and sooner above that.
        taper = 1.0,
        /// The leaf's `angle1`.
        angle1 = 70.0,
        /// The leaf's `l1`.
        l1 = 1.0,
        /// The leaf's `angle2`.
        angle2 = 70.0,
        /// The leaf's `l2`.
        l2 = 1.0,
        /// The leaf's `lobes`. Each lobe gets a midrib and veins: palmate venation.
        lobes = 1.0 up to 32.0,
        /// The leaf's `lobe_angle`.
        lobe_angle = 50.0,
        /// The leaf's `lobe_scale`.
        lobe_scale = 0.8,
    }
}

record! {
    /// The veins at a point.
    #[derive(Debug, PartialEq)]
    #[non_exhaustive]
    pub struct VeinSample {
        /// 1 on a vein, else 0.
        vein: F,
        /// 1 within `net_width` of a vein, else 0.
        net: F,
        /// A rounded profile for bump: 1 in a vein's middle, 0 off the veins.
        fac: F,
    }
}

impl Veins {
    /// The veins at each point. Distances are measured in space, so Z counts.
    pub fn sample(&self, points: &[Vec3]) -> Vec<VeinSample> {
        self.sample_by(Method::Prepared, points)
    }

    pub(crate) fn sample_by(&self, method: Method, points: &[Vec3]) -> Vec<VeinSample> {
        let prepared = (method == Method::Prepared).then(|| PreparedVeins::new(self, true)).flatten();
        dispatch!(simd => {
            let veins = self.splat(simd);
            map_points(simd, points, #[inline(always)] |point| {
                Row::transpose(veins.at(point, prepared.as_ref())).map(|row| row.unpack())
            })
        })
    }
}

/// The curves of one set of parameters, built once.
pub struct PreparedVeins(Grid);

impl PreparedVeins {
    /// Prepares the curves, unless the veins are so wide that their reach has no bound. Without `net` the bins list far
    /// fewer curves, and that output is wrong.
    pub fn new(veins: &Veins, net: bool) -> Option<Self> {
        dispatch!(simd => Self::build(simd, veins, net))
    }

    #[inline(always)]
    fn build<S: Simd>(simd: S, veins: &Veins, net: bool) -> Option<Self> {
        let mut curves = FirstLane(Vec::new());
        veins.splat(simd).generate(&mut curves);
        let mut strokes = Vec::new();
        for row in &curves.0 {
            let curve = row.unpack::<[Triple<f32>; 3]>().map(Vec3::from);
            // A vein is widest where x is least, and goes on widening behind the leaf's base.
            let behind = 1.0 - curve.iter().fold(0.0, |least, point| point.x.min(least));
            let reach = veins.width.max(0.0) * (behind + 0.25).powf(veins.taper.max(0.0));
            if !(reach < 0.25 && veins.taper * veins.width < 0.25 && curve.iter().all(|p| p.length() < 1e3)) {
                return None;
            }
            strokes.push(Stroke { curve, reach: if net { reach.max(veins.net_width.min(1e4)) } else { reach } });
        }
        (veins.net_width < 1e4).then_some(())?;
        Some(Self(Grid::around(simd, curves.0, &strokes, if strokes.len() < 64 { 64 } else { 128 })))
    }
}

struct FirstLane(Vec<Row>);

impl<S: Simd> Visitor<S> for FirstLane {
    type Record = [Float3<S>; 3];

    #[inline(always)]
    fn visit(&mut self, curve: Self::Record, active: Mask<S>) -> Mask<S> {
        Row::append(&mut self.0, curve, Mask::first(1));
        active
    }
}

impl<S: Simd> Veins<Float<S>> {
    #[inline(always)]
    pub(crate) fn at(&self, point: Float3<S>, prepared: Option<&PreparedVeins>) -> VeinSample<Float<S>> {
        vectorized::<S, _>(
            #[inline(always)]
            move || {
                let fan = Fan::new(self.lobes, self.lobe_angle, self.lobe_scale);
                let point = if fan.is_single() { point } else { fan.local(fan.owner(point), point) };
                let mut query =
                    VeinQuery { veins: self, point, nearest: f32::INFINITY.into(), hit: f32::INFINITY.into() };
                match prepared {
                    Some(PreparedVeins(grid)) => Grid::visit([grid; LANES], point, true.into(), &mut query),
                    None => self.generate(&mut query),
                }
                // The midrib lies over all.
                query.meet(Triple::new(point.x - point.x.saturate(), point.y, point.z).length(), 0.0.into());
                VeinSample {
                    vein: Float::one_if(query.hit.below(f32::INFINITY)),
                    net: Float::one_if(query.nearest.below(self.net_width)),
                    fac: (query.hit / self.width.abs()).one_minus().safe_sqrt(),
                }
            },
        )
    }

    /// Shows `visitor` the curves from the base on, upper before lower.
    #[inline(always)]
    fn generate(&self, visitor: &mut impl Visitor<S, Record = [Float3<S>; 3]>) {
        let edge = Edge::new(self.angle1, self.l1, self.angle2, self.l2);
        let count = self.veins.trunc().max(0.0);
        let spacing = (count + 1.0).recip();
        let mut active = Mask::from(true);
        for index in 0..count.largest() as u32 {
            let seed = self.seed.to_int() + index;
            let along = spacing * (index as f32 + 0.5);
            let jitter = cell([seed + 10]) * self.var * 0.5;
            let stagger = cell([seed + 17]) * self.var * 0.25;
            let lower_start = ((jitter + index as f32) * self.squish3 + 0.5) * spacing;
            let end = edge.at((along - 1.0).mul_add(self.squish, 1.0));
            let control = edge.at((along - 1.0).mul_add(self.squish2, 1.0)) * Triple::new(1.0, self.up, 1.0);
            for &(start, side) in &[(lower_start + stagger * self.squish3 * spacing, 1.0), (lower_start, -1.0)] {
                let mirror = Triple::new(1.0, side, 1.0);
                active = active & count.above(index as f32);
                active = visitor.visit([Triple::new(start, 0.0, 0.0), control * mirror, end * mirror], active);
            }
        }
    }
}

/// A look-up, which ends at the first vein that covers its point.
struct VeinQuery<'a, S: Simd> {
    veins: &'a Veins<Float<S>>,
    point: Float3<S>,
    nearest: Float<S>,
    /// The distance to the middle of the covering vein.
    hit: Float<S>,
}

impl<S: Simd> VeinQuery<'_, S> {
    #[inline(always)]
    fn meet(&mut self, distance: Float<S>, t: Float<S>) -> Mask<S> {
        let mut narrowing = t.one_minus() * self.point.x.one_minus();
        let taper = self.veins.taper;
        if !taper.equals(1.0).all() {
            let bent = narrowing.power(taper.max(0.0)).if_else(narrowing.above(0.0), 0.0);
            narrowing = narrowing.if_else(taper.equals(1.0), bent);
        }
        let covered = distance.below(self.veins.width * narrowing) & self.veins.width.above(0.0);
        self.nearest = distance.min(self.nearest);
        self.hit = distance.if_else(covered, self.hit);
        covered
    }
}

impl<S: Simd> Visitor<S> for VeinQuery<'_, S> {
    type Record = [Float3<S>; 3];

    #[inline(always)]
    fn visit(&mut self, curve: Self::Record, active: Mask<S>) -> Mask<S> {
        let (distance, t) = spline::solve(curve, self.point, active);
        active & !self.meet(distance, t)
    }
}
