//! The distance from a point to a quadratic Bézier curve.

use glam::Vec3;

use super::cubic::Cubic;
use crate::simd::{Concrete, Float, Float3, Mask, Simd, Triple, dispatch, map_points};
use crate::stats::Counter;

/// The foot of a perpendicular from a point onto a curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Foot {
    /// The distance from the point to the curve.
    pub distance: f32,
    /// The curve's parameter, from 0 at its start to 1 at its end.
    pub t: f32,
}

/// The nearest foot of a perpendicular from `point` onto the quadratic Bézier curve with these control points.
///
/// There is none beyond the curve's ends, which is why veins and fibres end square.
///
/// ```
/// use ivyray::{glam::Vec3, patterns::splinedist};
///
/// let arch = [Vec3::ZERO, Vec3::new(1.0, 2.0, 0.0), Vec3::new(2.0, 0.0, 0.0)];
/// let foot = splinedist(arch, Vec3::new(1.0, 1.5, 0.0)).unwrap();
/// assert!((foot.distance - 0.5).abs() < 1e-6 && (foot.t - 0.5).abs() < 1e-6);
/// ```
pub fn splinedist(curve: [Vec3; 3], point: Vec3) -> Option<Foot> {
    let (distance, t) = nearest_on_curve::<f32>(curve.map(Triple::from), point.into(), true);
    Foot::new(distance, t)
}

/// [`splinedist`] for many points, on vector instructions.
pub fn splinedist_many(curve: [Vec3; 3], points: &[Vec3]) -> Vec<Option<Foot>> {
    let feet = dispatch!(simd => map_points(simd, points, #[inline(always)] |point| {
        let (distance, t) = solve([curve[0].into(), curve[1].into(), curve[2].into()], point, true.into());
        let distance = distance.row().0;
        let t = t.row().0;
        std::array::from_fn(|lane| [distance[lane], t[lane]])
    }));
    feet.into_iter().map(|[distance, t]| Foot::new(distance, t)).collect()
}

impl Foot {
    fn new(distance: f32, t: f32) -> Option<Self> {
        (distance < f32::INFINITY).then_some(Self { distance, t })
    }
}

/// The distance and parameter of the nearest foot. The distance is infinite without one, and outside `active`.
#[inline(always)]
pub(super) fn solve<S: Simd>(curve: [Float3<S>; 3], point: Float3<S>, active: Mask<S>) -> (Float<S>, Float<S>) {
    Counter::SplinedistSolves.add(active.bits().count_ones() as usize);
    nearest_on_curve(curve, point, active)
}

/// The nearest foot. It is solved about the curve's start: about the origin, the coefficients cancel a hundred cells
/// away.
#[inline(always)]
fn nearest_on_curve<R: Concrete>([start, control, end]: [Triple<R>; 3], point: Triple<R>, active: R::Mask) -> (R, R) {
    R::formula(
        #[inline(always)]
        move || {
            let a = control - start;
            let m = start - point;
            let b = end - control - a;
            // A quarter of the squared distance's derivative. It rises through a minimum and falls through a maximum.
            let cubic = Cubic([m.dot(a), a.dot(a).mul_add(2.0, m.dot(b)), a.dot(b) * 3.0, b.dot(b)]);
            let active = active & (a.dot(a) + b.dot(b)).above(0.0);
            let zero = R::from(0.0);
            let one = R::from(1.0);
            let [first, inflection, second] = cubic.cuts();
            let peak = cubic.at(first).at_least(0.0);
            let trough = cubic.at(second).at_most(0.0);
            let early = active & first.above(0.0) & cubic.at(zero).at_most(0.0) & peak;
            let late = active & second.below(1.0) & cubic.at(one).at_least(0.0) & trough;
            // A maximum is a foot too, but the nearest only where there is no other.
            let farthest = active & first.below(second) & peak & trough & !(early | late);

            // Of two minima, the nearer is on the point's side of the parabola's axis. This is the cubic's sign at its
            // inflection, in a form that keeps its precision on a hairpin.
            let on_early_side = a.cross(b).dot((a + a).mul_add(inflection, m).cross(b)).at_least(0.0);
            let early = early & (on_early_side | !late);

            let before = early | (farthest & cubic.at(inflection).at_most(0.0));
            let found = early | late | farthest;
            let steep = inflection.if_else(farthest, zero.if_else(early, one));
            let t = cubic.root(first.if_else(before, second), steep, found);
            (b.mul_add(t, a + a).mul_add(t, m).length().if_else(found, f32::INFINITY), t)
        },
    )
}
