//! Triangles with rays: those of a render of the gallery's ivy, and others that start anywhere and go any way.

use fastrand::Rng;
use ivyray::glam::Vec3;
use ivyray::internals::{RayLog, log_rays, triangles};

const RAYS: usize = 1 << 19;

pub struct Scene {
    pub name: &'static str,
    pub triangles: Vec<[Vec3; 3]>,
    pub rays: RayLog,
}

pub fn all() -> impl Iterator<Item = Scene> {
    type Make = fn() -> Vec<[Vec3; 3]>;
    let makers: [(_, Make); 4] = [
        ("ivy", ivy),
        ("soup of 20 k", || soup(20_000)),
        ("soup of 1 M", || soup(1_000_000)),
        ("terrain of 500 k", terrain),
    ];
    [gallery()].into_iter().chain(makers.into_iter().map(|(name, make)| with_rays(name, make())))
}

/// The leaves' cards count as whole here, so a render's own rays go somewhat farther.
fn gallery() -> Scene {
    let scene =
        ivyray::Scene::load(concat!(env!("CARGO_MANIFEST_DIR"), "/scenes/ivy.toml")).expect("the gallery's ivy");
    Scene { name: "a render of the gallery's ivy", triangles: triangles(&scene), rays: log_rays(&scene, 24) }
}

fn with_rays(name: &'static str, triangles: Vec<[Vec3; 3]>) -> Scene {
    let low = triangles.as_flattened().iter().fold(Vec3::MAX, |low, &point| low.min(point));
    let high = triangles.as_flattened().iter().fold(Vec3::MIN, |high, &point| high.max(point));
    let rng = &mut Rng::with_seed(2);
    let rays: Vec<_> = (0..RAYS).map(|_| [low + (point(rng) + 0.5) * (high - low), point(rng).normalize()]).collect();
    Scene { name, triangles, rays: RayLog { paths: rays.clone(), shadows: rays } }
}

/// In the unit cube around the origin.
fn point(rng: &mut Rng) -> Vec3 {
    Vec3::new(rng.f32(), rng.f32(), rng.f32()) - 0.5
}

fn ivy() -> Vec<[Vec3; 3]> {
    let mut triangles = Vec::new();
    for name in ["ivy_stems", "ivy_leaves"] {
        let path = format!("{}/tests/data/cycles/assets/{name}.obj", env!("CARGO_MANIFEST_DIR"));
        for tobj::Model { mesh, .. } in tobj::load_obj(path, &tobj::GPU_LOAD_OPTIONS).expect("the race's ivy").0 {
            let position = |index: u32| Vec3::from_slice(&mesh.positions[3 * index as usize..]);
            triangles.extend(mesh.indices.as_chunks().0.iter().map(|corners| corners.map(position)));
        }
    }
    triangles
}

fn soup(count: u32) -> Vec<[Vec3; 3]> {
    let rng = &mut Rng::with_seed(1);
    let size = 1.5 / (count as f32).cbrt();
    (0..count).map(|_| [point(rng); 3].map(|centre| centre + point(rng) * size)).collect()
}

fn terrain() -> Vec<[Vec3; 3]> {
    let ground = |x: u32, y: u32| {
        let p = Vec3::new(x as f32, y as f32, 0.0) / 500.0 - 0.5;
        p.with_z(0.2 * (p.x * 17.0).sin() * (p.y * 13.0).cos() + 0.02 * (p.x * 90.0 + p.y * 70.0).sin())
    };
    let halves = |x, y| {
        [[ground(x, y), ground(x + 1, y), ground(x, y + 1)], [ground(x + 1, y), ground(x + 1, y + 1), ground(x, y + 1)]]
    };
    (0..250_000).flat_map(|cell| halves(cell % 500, cell / 500)).collect()
}
