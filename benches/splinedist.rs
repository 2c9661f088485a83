//! The distance to a quadratic curve, three ways: the time for a query, and the largest error against f64.

#[path = "../tests/suite/oracles/spline.rs"]
mod exact;

use std::f32::consts::TAU;

use divan::{Bencher, counter::ItemsCount};
use ivyray::glam::Vec3;
use ivyray::patterns::{Foot, splinedist, splinedist_many};

type Curve = [Vec3; 3];
type Method = fn(Curve, &[Vec3]) -> Vec<Option<Foot>>;

const POINTS: usize = 256;
const METHODS: [(&str, Method); 3] = [
    ("closed form", |curve, points| points.iter().map(|&point| closed_form(curve, point)).collect()),
    ("scalar", |curve, points| points.iter().map(|&point| splinedist(curve, point)).collect()),
    ("vector", splinedist_many),
];

/// The articles' method: Cardano's and Viète's formulas, in single precision. It gets the benefit of working about
/// the curve's start.
fn closed_form([start, control, end]: Curve, point: Vec3) -> Option<Foot> {
    let a = control - start;
    let m = start - point;
    let b = end - control - a;
    let [c2, c1, c0] = [3.0 * a.dot(b), 2.0 * a.dot(a) + m.dot(b), m.dot(a)].map(|c| c / b.dot(b));
    let shift = c2 / 3.0;
    let p = (c1 - c2 * c2 / 3.0) / 3.0;
    let q = (c0 + shift * (2.0 * shift * shift - c1)) / 2.0;
    let discriminant = q * q + p * p * p;
    let roots = if discriminant >= 0.0 {
        [(discriminant.sqrt() - q).cbrt() - (discriminant.sqrt() + q).cbrt(), f32::NAN, f32::NAN]
    } else {
        let angle = (-q / (-p * p * p).sqrt()).acos();
        [0.0, 1.0, 2.0].map(|turns| 2.0 * (-p).sqrt() * ((angle + turns * TAU) / 3.0).cos())
    };
    let feet = roots.into_iter().map(|root| root - shift).filter(|t| (0.0..=1.0).contains(t));
    // It gets the benefit of not tracking the parameter too, which would make it half again as slow.
    let distance = feet.map(|t| (m + (2.0 * a + b * t) * t).length()).reduce(f32::min)?;
    Some(Foot { distance, t: f32::NAN })
}

/// Curves in the unit square, each with points in that square.
fn queries() -> Vec<(Curve, Vec<Vec3>)> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut point = || Vec3::new(rng.f32(), rng.f32(), 0.0);
    (0..256).map(|_| ([point(), point(), point()], (0..POINTS).map(|_| point()).collect())).collect()
}

#[divan::bench(args = METHODS.map(|method| method.0))]
fn query(bencher: Bencher, name: &str) {
    let queries = queries();
    let (_, method) = METHODS.into_iter().find(|method| method.0 == name).unwrap();
    let all = || queries.iter().for_each(|(curve, points)| drop(divan::black_box(method(*curve, points))));
    bencher.counter(ItemsCount::new(queries.len() * POINTS)).bench(all);
}

fn main() {
    divan::main();
    for (name, method) in METHODS {
        let mut largest = 0.0_f64;
        let mut disagreements = 0;
        for (curve, points) in queries() {
            for (found, point) in method(curve, &points).into_iter().zip(points) {
                match (found, exact::splinedist(curve.map(Vec3::as_dvec3), point.as_dvec3())) {
                    (Some(found), Some((exact, _))) => largest = largest.max((f64::from(found.distance) - exact).abs()),
                    (found, exact) => disagreements += usize::from(found.is_some() != exact.is_some()),
                }
            }
        }
        println!("{name}: largest error {largest:.1e}; {disagreements} feet missed or invented");
    }
}
