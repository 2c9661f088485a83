//! The patterns against their plain twins, over seeded random parameters.

mod noise;
mod plain;
mod spline;

use fastrand::Rng;
use ivyray::glam::{DVec3, Vec3};
use ivyray::internals::Direct;
use ivyray::patterns::*;

use crate::harness::between;

fn point(rng: &mut Rng, low: f32, high: f32) -> Vec3 {
    [(); 3].map(|()| between(rng, low, high)).into()
}

/// Sets each field to a random number in its range.
macro_rules! random {
    ($rng:ident, $pattern:ident { $($field:ident: $low:literal..$high:literal),* $(,)? }) => {{
        let mut pattern = $pattern::default();
        $(pattern.$field = between($rng, $low, $high);)*
        pattern
    }};
}

/// A point that lies on an edge may fall on either side, so one in 200 may differ.
#[track_caller]
fn assert_twins<T>(pattern: impl std::fmt::Debug, points: &[Vec3], ours: Vec<T>, twin: impl Fn(DVec3) -> Vec<f64>)
where
    T: IntoIterator<Item = f32>,
{
    let differs = |(point, ours): (&Vec3, T)| {
        !ours.into_iter().zip(twin(point.as_dvec3())).all(|(ours, twin)| (f64::from(ours) - twin).abs() < 0.01)
    };
    assert_eq!(ours.len(), points.len());
    let wrong = points.iter().zip(ours).map(differs).filter(|&differs| differs).count();
    assert!(wrong * 200 <= points.len(), "{wrong} of {} differ for {pattern:?}", points.len());
}

#[test]
fn splinedist_on_bent_straight_tiny_and_far_curves() {
    let rng = &mut Rng::with_seed(1);
    for round in 0..400 {
        let (size, offset) = [(1.0, 0.0), (1e-4, 0.0), (1.0, 300.0), (1e3, 0.0)][round % 4];
        let mut curve = [(); 3].map(|()| point(rng, -1.0, 1.0));
        match round / 4 % 4 {
            0 => curve[1] = curve[0].midpoint(curve[2]),
            1 => curve[1] = curve[0].lerp(curve[2], 0.3) + point(rng, -1e-4, 1e-4),
            _ => {}
        }
        let curve = curve.map(|control| control * size + offset);
        let points: Vec<_> = (0..200).map(|_| point(rng, -1.5, 1.5) * size + offset).collect();
        let scaled = |foot: Option<Foot>| [foot.map_or(-1.0, |foot| foot.distance / size * 1000.0)];
        let twin = |p| {
            let foot = spline::splinedist(curve.map(Vec3::as_dvec3), p);
            vec![foot.map_or(-1.0, |foot| foot.0 / f64::from(size) * 1000.0)]
        };
        assert_twins(curve, &points, splinedist_many(curve, &points).into_iter().map(scaled).collect(), twin);
        assert_twins(curve, &points, points.iter().map(|&p| scaled(splinedist(curve, p))).collect(), twin);
    }
}

#[test]
fn splinedist_tells_the_arms_of_a_hairpin_apart() {
    let rng = &mut Rng::with_seed(8);
    for gap in [1e-1, 1e-2, 1e-3, 1e-4] {
        let start = point(rng, -1.0, 1.0);
        let (along, across) = point(rng, -1.0, 1.0).normalize().any_orthonormal_pair();
        let [a, b, c] = [start, start + along * 2.0, start + across * gap];
        for t in (5..40).chain(60..95).map(|k| k as f32 / 100.0) {
            let foot = splinedist_many([a, b, c], &[a.lerp(b, t).lerp(b.lerp(c, t), t)])[0].unwrap();
            assert!(foot.distance < 1e-5 && (foot.t - t).abs() < 1e-3, "{foot:?} at {t} with a gap of {gap}");
        }
    }
}

#[test]
fn leaves_with_near_quadratic_edges_among_them() {
    let rng = &mut Rng::with_seed(2);
    for round in 0..60 {
        let mut leaf = random!(rng, Leaf { angle1: 5.0..170.0, l1: 0.1..1.6, angle2: 5.0..170.0, l2: 0.1..1.6 });
        if round % 2 == 0 {
            // The cubic term of x vanishes.
            leaf.angle1 = 90.0;
            leaf.l2 = 1.0;
            leaf.angle2 = (2.0_f32 / 3.0).acos().to_degrees() + between(rng, -0.01, 0.01);
        }
        let points: Vec<_> = (0..400).map(|_| point(rng, -0.5, 1.3)).collect();
        let ours = leaf.sample(&points).into_iter().map(|inside| [f32::from(inside)]).collect();
        assert_twins(leaf, &points, ours, |p| plain::leaf(&leaf, p));
    }
}

#[test]
fn veins() {
    let rng = &mut Rng::with_seed(3);
    for _ in 0..30 {
        let veins = random!(
            rng,
            Veins {
                veins: 0.0..14.0,
                seed: -50.0..50.0,
                var: 0.0..1.0,
                width: 0.01..0.1,
                net_width: 0.0..0.2,
                squish: 0.1..1.0,
                squish2: 0.1..1.0,
                squish3: 0.0..1.0,
                up: 0.0..1.3,
                angle1: 20.0..130.0,
                l1: 0.3..1.2,
                angle2: 20.0..100.0,
            }
        );
        let points: Vec<_> = (0..400).map(|_| point(rng, -0.3, 1.1) * Vec3::new(1.0, 0.7, 0.02)).collect();
        let ours = veins.sample(&points);
        assert_eq!(ours, veins.sample_directly(&points));
        let ours = ours.into_iter().map(|found| [found.vein, found.net, found.fac]).collect();
        assert_twins(veins, &points, ours, |p| plain::veins(&veins, p));
    }
}

#[test]
fn wiggles_near_and_far() {
    let rng = &mut Rng::with_seed(4);
    for round in 0..28 {
        let mut wiggles = random!(
            rng,
            Wiggles {
                scale: 0.5..3.0,
                number: 1.0..4.0,
                length: 0.1..0.7,
                length_var: 0.0..0.4,
                kink: 0.0..0.8,
                curl: 0.0..0.8,
                wave: 0.0..120.0,
                steps: 1.0..5.0,
                steps_var: 0.0..0.3,
                width: 0.04..0.1,
                width_var: 0.0..0.05,
                seed: -9.0..999.0,
            }
        );
        if round % 3 == 0 {
            wiggles.kink = 0.0;
            wiggles.curl = 0.0;
            wiggles.wave = 0.0;
            wiggles.length = 1.0;
        }
        wiggles.whole = (round >= 24).into();
        let offset = if round % 4 == 1 { 100.0 / wiggles.scale } else { 0.0 };
        let points: Vec<_> = (0..400).map(|_| point(rng, -2.0, 2.0) + offset).collect();
        let ours = wiggles.sample(&points);
        assert_eq!(ours, wiggles.sample_directly(&points));
        assert_twins(wiggles, &points, ours.iter().map(|found| [found.fac]).collect(), |p| plain::wiggles(&wiggles, p));
    }
}

#[test]
fn knots() {
    let rng = &mut Rng::with_seed(5);
    for _ in 0..20 {
        let knot =
            random!(rng, Knot { scale: 0.5..6.0, r: 0.2..2.5, falloff: 0.5..3.0, strength: 0.1..1.3, knots: 0.0..2.5 });
        let points: Vec<_> = (0..400).map(|_| point(rng, -2.0, 2.0)).collect();
        let ours = knot.sample(&points);
        assert_eq!(ours, knot.sample_directly(&points));
        let ours = ours.into_iter().map(|found| [found.fac].into_iter().chain(found.vector)).collect();
        assert_twins(knot, &points, ours, |p| plain::knot(&knot, p));
    }
}

#[test]
fn cobbles() {
    let rng = &mut Rng::with_seed(6);
    for _ in 0..20 {
        let cobble = random!(
            rng,
            Cobble { cell_freq: 1.0..45.0, radius: 0.1..0.6, blur: -0.1..0.2, disp_blur: 0.15..0.4, jitter: -0.5..1.5 }
        );
        let points: Vec<_> = (0..400).map(|_| point(rng, -2.0, 2.0)).collect();
        let ours = cobble.sample(&points);
        assert_eq!(ours, cobble.sample_directly(&points));
        let ours = ours.into_iter().map(|found| [found.fac, found.mask, found.big_disp]).collect();
        assert_twins(cobble, &points, ours, |p| plain::cobble(&cobble, p));
    }
}
