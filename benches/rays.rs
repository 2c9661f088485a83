//! Closest-hit and shadow rays on one thread, against both of `obvhs`'s trees.

use std::time::Duration;

use divan::{Bencher, counter::ItemsCount};
use ivyray::{glam::Vec3, internals::Soup};
use obvhs::ray::{Ray, RayHit};
use obvhs::{BvhBuildParams, bvh2::builder::build_bvh2_from_tris, cwbvh::builder::build_cwbvh_from_tris};
use obvhs::{rt_triangle::RtTriangle, triangle::Triangle};

const SCENES: [&str; 3] = ["soup of 20 k", "soup of 1 M", "terrain of 500 k"];

fn main() {
    divan::main();
}

fn cases() -> impl Iterator<Item = String> {
    ["closest", "shadow"].into_iter().flat_map(|kind| SCENES.map(|scene| format!("{kind}, {scene}")))
}

/// Triangles in the unit cube, and rays that start anywhere in it and go any way.
fn scene(name: &str) -> (Vec<[Vec3; 3]>, Vec<[Vec3; 2]>) {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut point = || Vec3::new(rng.f32(), rng.f32(), rng.f32()) - 0.5;
    let rays = (0..1 << 16).map(|_| [point(), point().normalize()]).collect();
    let ground = |x: u32, y: u32| {
        let p = Vec3::new(x as f32, y as f32, 0.0) / 500.0 - 0.5;
        p.with_z(0.2 * (p.x * 17.0).sin() * (p.y * 13.0).cos() + 0.02 * (p.x * 90.0 + p.y * 70.0).sin())
    };
    let halves = |x, y| {
        [[ground(x, y), ground(x + 1, y), ground(x, y + 1)], [ground(x + 1, y), ground(x + 1, y + 1), ground(x, y + 1)]]
    };
    let mut soup = |count: u32| {
        let size = 1.5 / (count as f32).cbrt();
        (0..count).map(|_| [point(); 3].map(|centre| centre + point() * size)).collect()
    };
    let triangles = match SCENES.iter().position(|&known| name.ends_with(known)) {
        Some(0) => soup(20_000),
        Some(1) => soup(1_000_000),
        _ => (0..250_000).flat_map(|cell| halves(cell % 500, cell / 500)).collect(),
    };
    (triangles, rays)
}

#[divan::bench(args = cases(), sample_count = 15)]
fn ivyray(bencher: Bencher, name: &str) {
    let (triangles, rays) = scene(name);
    let soup = Soup::new(&triangles);
    let trace = if name.starts_with("closest") { Soup::trace::<true> } else { Soup::trace::<false> };
    bencher.counter(ItemsCount::new(rays.len())).bench(|| trace(&soup, &rays));
}

macro_rules! peer {
    ($name:ident, $build:ident) => {
        #[divan::bench(args = cases(), sample_count = 15)]
        fn $name(bencher: Bencher, name: &str) {
            let (triangles, rays) = scene(name);
            let triangles: Vec<_> =
                triangles.iter().map(|&[a, b, c]| Triangle { v0: a.into(), v1: b.into(), v2: c.into() }).collect();
            let tree = $build(&triangles, BvhBuildParams::medium_build(), &mut Duration::default());
            let ordered: Vec<RtTriangle> =
                tree.primitive_indices.iter().map(|&k| (&triangles[k as usize]).into()).collect();
            let closest = name.starts_with("closest");
            let hits = |&&[origin, direction]: &&[Vec3; 2]| {
                let ray = Ray::new_inf(origin.into(), direction.into());
                let test = |ray: &Ray, k: usize| ordered[k].intersect(ray);
                if closest {
                    tree.ray_traverse(ray, &mut RayHit::none(), test)
                } else {
                    !tree.ray_traverse_miss(ray, test)
                }
            };
            bencher.counter(ItemsCount::new(rays.len())).bench(|| rays.iter().filter(hits).count());
        }
    };
}
peer!(obvhs_wide, build_cwbvh_from_tris);
peer!(obvhs_binary, build_bvh2_from_tris);
