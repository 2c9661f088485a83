//! A leaf's outline: a cubic Bézier curve from (0, 0) to (1, 0) and its mirror image, after Michel Anders.

use glam::Vec3;

use super::{cubic::Cubic, parameters::parameters};
use crate::simd::{Float, Float3, Mask, Real, Simd, Triple, dispatch, map_points, record};

parameters! {
    /// A leaf that lies along X, with its base at the origin and its tip at 1.
    Leaf {
        /// The angle at which the edge leaves the base, in degrees.
        angle1 = 70.0,
        /// How far the edge keeps to its direction at the base.
        l1 = 1.0,
        /// The angle at which the edge meets the tip, in degrees.
        angle2 = 70.0,
        /// How far the edge keeps to its direction at the tip.
        l2 = 1.0,
        /// The number of blades that fan out from the base.
        lobes = 1.0 up to 32.0,
        /// The angle between neighbouring lobes, in degrees.
        lobe_angle = 50.0,
        /// The size of a lobe against its neighbour nearer the middle.
        lobe_scale = 0.8,
        /// The number of teeth on each side of a lobe.
        teeth = 0.0,
        /// How deep the notches between the teeth are cut.
        tooth_depth = 0.03,
        /// Where the teeth point: to the base at -1, straight out at 0, to the tip at 1.
        tooth_lean = 0.5,
    }
}

impl Leaf {
    /// Whether each point is inside the leaf. Z does not count.
    pub fn sample(&self, points: &[Vec3]) -> Vec<bool> {
        dispatch!(simd => {
            let leaf = self.splat(simd);
            map_points(simd, points, #[inline(always)] |point| {
                let inside = leaf.contains(point).bits();
                std::array::from_fn(|lane| inside >> lane & 1 == 1)
            })
        })
    }
}

impl<S: Simd> Leaf<Float<S>> {
    #[inline(always)]
    pub(crate) fn contains(&self, point: Float3<S>) -> Mask<S> {
        let edge = Edge::new(self.angle1, self.l1, self.angle2, self.l2);
        let fan = Fan::new(self.lobes, self.lobe_angle, self.lobe_scale);
        let mut inside = Mask::from(false);
        for lobe in 0..fan.count.largest() as usize {
            let p = if fan.is_single() { point } else { fan.local(Float::from(lobe as f32), point) };
            let p = Triple::new(p.x, p.y.abs(), 0.0);
            let mut here = edge.encloses(p, fan.count.above(lobe as f32) & !inside);
            let toothed = here & self.teeth.at_least(1.0);
            if toothed.any() {
                let (distance, t) = edge.nearest(p);
                here = here & !(toothed & distance.below(self.notch(t)));
            }
            inside = inside | here;
        }
        inside
    }

    /// How far the serrated edge lies inside the smooth one. Base and tip are the points of half a tooth each.
    #[inline(always)]
    fn notch(&self, t: Float<S>) -> Float<S> {
        let phase = (t * (self.teeth.floor() + 1.0)).fract();
        let deepest = self.tooth_lean.mul_add(-0.5, 0.5).clamp(0.02, 0.98);
        (phase / deepest).min(phase.one_minus() / deepest.one_minus()) * self.tooth_depth
    }
}

/// The upper half of the outline.
#[derive(Clone, Copy)]
pub(super) struct Edge<S: Simd> {
    x: Cubic<Float<S>>,
    y: Cubic<Float<S>>,
}

impl<S: Simd> Edge<S> {
    #[inline(always)]
    pub fn new(angle1: Float<S>, l1: Float<S>, angle2: Float<S>, l2: Float<S>) -> Self {
        let (y1, x1) = angle1.radians().sin_cos();
        let (y2, x2) = angle2.radians().sin_cos();
        Self {
            x: Cubic::bezier(x1 * l1, (x2 * l2).one_minus(), 1.0.into()),
            y: Cubic::bezier(y1 * l1, y2 * l2, 0.0.into()),
        }
    }

    #[inline(always)]
    pub fn at(&self, t: Float<S>) -> Float3<S> {
        Triple::new(self.x.at(t), self.y.at(t), 0.0)
    }

    /// The lanes whose point is inside the outline: those with an odd number of crossings beyond it.
    #[inline(always)]
    fn encloses(&self, p: Float3<S>, active: Mask<S>) -> Mask<S> {
        let mut across = self.x;
        across.0[0] = -p.x;
        let [first, inflection, second] = across.cuts();
        let mut inside = Mask::from(false);
        for &(flat, steep) in &[(first, 0.0.into()), (first, inflection), (second, inflection), (second, 1.0.into())] {
            let crosses = active & (across.at(flat).above(0.0) ^ across.at(steep).above(0.0));
            if crosses.any() {
                inside = inside ^ (crosses & self.y.at(across.root(flat, steep, crosses)).above(p.y));
            }
        }
        inside
    }

    /// The distance and parameter of the edge's nearest point, by Gauss-Newton steps from the best of a few guesses.
    /// It is exact near the edge, which is where teeth are.
    #[inline(always)]
    fn nearest(&self, p: Float3<S>) -> (Float<S>, Float<S>) {
        const GUESSES: usize = 12;
        let mut least = Float::from(f32::MAX);
        let mut t = Float::from(0.0);
        for index in 0..GUESSES {
            let guess = Float::from((index as f32 + 0.5) / GUESSES as f32);
            let way = self.at(guess) - p;
            t = guess.if_else(way.dot(way).below(least), t);
            least = way.dot(way).min(least);
        }
        for _ in 0..4 {
            let tangent = Triple::new(self.x.slope(t), self.y.slope(t), 0.0);
            let step = (p - self.at(t)).dot(tangent).safe_div(tangent.dot(tangent));
            t = (t + step.clamp(-0.05, 0.05)).saturate();
        }
        ((self.at(t) - p).length(), t)
    }
}

record! {
    /// Lobes: copies of the blade, turned about its base and smaller towards the sides.
    pub(super) struct Fan {
        count: F,
        angle: F,
        scale: F,
    }
}

impl<S: Simd> Fan<Float<S>> {
    #[inline(always)]
    pub fn new(lobes: Float<S>, degrees: Float<S>, scale: Float<S>) -> Self {
        Self { count: lobes.floor().max(1.0), angle: degrees.radians(), scale: scale.clamp(0.1, 10.0) }
    }

    #[inline(always)]
    pub fn is_single(&self) -> bool {
        self.count.equals(1.0).all()
    }

    /// The angle and size of a lobe.
    #[inline(always)]
    pub fn pose(&self, lobe: Float<S>) -> (Float<S>, Float<S>) {
        let rank = lobe - (self.count - 1.0) * 0.5;
        (rank * self.angle, self.scale.power(rank.abs().floor()))
    }

    /// `point` as seen from a lobe that lies along X with length 1.
    #[inline(always)]
    pub fn local(&self, lobe: Float<S>, point: Float3<S>) -> Float3<S> {
        let (angle, size) = self.pose(lobe);
        point.turned((-angle).sin_cos()) / size
    }

    /// The lobe whose axis is nearest to `point`.
    #[inline(always)]
    pub fn owner(&self, point: Float3<S>) -> Float<S> {
        (point.y.atan2(point.x).safe_div(self.angle) + self.count * 0.5).floor().clamp(0.0, self.count - 1.0)
    }
}
