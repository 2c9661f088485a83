//! `splinedist` by brute force. The benchmarks measure errors against it too.

use ivyray::glam::DVec3;

/// The distance and parameter of the nearest foot: each change of sign in a fine scan is bisected.
pub fn splinedist([a, b, c]: [DVec3; 3], point: DVec3) -> Option<(f64, f64)> {
    const STEPS: u32 = 512;
    let way = |t: f64| a.lerp(b, t).lerp(b.lerp(c, t), t) - point;
    let rising = |t: f64| way(t).dot((b - a).lerp(c - b, t)) > 0.0;
    let spans = (0..STEPS).map(|step| [step, step + 1].map(|k| f64::from(k) / f64::from(STEPS)));
    let feet = spans.filter(|span| rising(span[0]) != rising(span[1])).map(|[mut low, mut high]| {
        for _ in 0..40 {
            let middle = low.midpoint(high);
            *if rising(middle) == rising(low) { &mut low } else { &mut high } = middle;
        }
        (way(low).length(), low)
    });
    feet.min_by(|a, b| a.0.total_cmp(&b.0))
}
