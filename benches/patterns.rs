//! Look-ups of each pattern three ways, all on vectors: its shader in `blender/ivyray_export/osl/`, the same direct method in Rust,
//! and the prepared one. To time a `splinedist` of your own, put it in `blender/ivyray_export/osl/curves.h`.

use divan::{Bencher, counter::ItemsCount};
use ivyray::glam::Vec3;
use ivyray::internals::{Direct, Script};
use ivyray::patterns::*;

fn main() {
    divan::main();
}

/// Random points over a leaf, scaled by `size`. Unlike a camera's, they have nothing in common.
fn time<T>(bencher: Bencher, size: f32, sample: impl Fn(&[Vec3]) -> T) {
    let mut rng = fastrand::Rng::with_seed(1);
    let points: Vec<_> = (0..1 << 15).map(|_| Vec3::new(rng.f32(), rng.f32() - 0.5, 0.0) * size).collect();
    sample(&points);
    bencher.counter(ItemsCount::new(points.len())).bench_local(|| sample(&points));
}

/// The shader that is named as the type of `pattern`, with the same parameters.
fn shader(pattern: impl std::fmt::Debug) -> Script {
    let text = format!("{pattern:?}").to_lowercase();
    let (name, fields) = text.trim_end_matches(" }").split_once(" { ").unwrap();
    let path = format!("{}/blender/ivyray_export/osl/{name}.osl", env!("CARGO_MANIFEST_DIR"));
    Script::new(path.as_ref(), &fields.replace(", ", "\n").replace(':', " =")).unwrap()
}

/// The benchmarks `script`, `direct` and `prepared`, for each of the `values`.
macro_rules! three_ways {
    ($name:ident, $values:expr, $size:expr, $pattern:expr) => {
        #[divan::bench_group(max_time = 0.5)]
        mod $name {
            use super::*;

            #[divan::bench(args = $values)]
            fn script(bencher: Bencher, value: u16) {
                let script = shader($pattern(f32::from(value)));
                time(bencher, $size, |points| script.sample(points));
            }

            #[divan::bench(args = $values)]
            fn direct(bencher: Bencher, value: u16) {
                time(bencher, $size, |points| $pattern(f32::from(value)).sample_directly(points));
            }

            #[divan::bench(args = $values)]
            fn prepared(bencher: Bencher, value: u16) {
                time(bencher, $size, |points| $pattern(f32::from(value)).sample(points));
            }
        }
    };
}

/// The veins get thinner as they get more, so that they cover the same area.
fn veins(count: f32) -> Veins {
    let mut veins = Veins::default();
    veins.veins = count;
    veins.width = 0.1 / count;
    veins.net_width = 0.1 / count;
    veins
}

/// Noodles that cover about half of the plane, whatever their `steps` and `length`.
fn noodles(steps: f32, length: f32) -> Wiggles {
    let mut wiggles = Wiggles::default();
    wiggles.number = 2.0;
    wiggles.steps = steps;
    wiggles.length = length;
    wiggles.wave = 50.0;
    wiggles.width = 0.18 / (steps * length);
    wiggles
}

fn knot(r: f32) -> Knot {
    let mut knot = Knot::default();
    knot.r = r - 0.2;
    knot.knots = 0.5 / r.powi(3);
    knot
}

fn cobble(cell_freq: f32) -> Cobble {
    let mut cobble = Cobble::default();
    cobble.cell_freq = cell_freq;
    cobble
}

three_ways!(veins_by_count, [2, 4, 8, 16, 32, 64], 1.0, veins);
three_ways!(wiggles_by_steps, [2, 4, 8, 16], 8.0, |steps| noodles(steps, 0.6));
three_ways!(wiggles_by_tenths_of_length, [3, 6, 12, 24], 8.0, |tenths: f32| noodles(5.0, tenths / 10.0));
three_ways!(knot_by_reach, [1, 2, 3], 2.0, knot);
three_ways!(cobble_by_frequency, [5], 2.0, cobble);

/// It has nothing to prepare.
#[divan::bench_group(max_time = 0.5)]
mod leaf {
    use super::*;

    #[divan::bench]
    fn script(bencher: Bencher) {
        let script = shader(Leaf::default());
        time(bencher, 1.0, |points| script.sample(points));
    }

    #[divan::bench]
    fn direct(bencher: Bencher) {
        time(bencher, 1.0, |points| Leaf::default().sample(points));
    }
}

#[divan::bench(max_time = 0.5)]
fn venation(bencher: Bencher) {
    let network = Venation::default().grow(&Leaf::default());
    time(bencher, 1.0, |points| network.sample(points));
}
