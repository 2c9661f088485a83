//! How time and memory grow with threads, patterns, triangles, copies and ivy. Each figure comes from `render --json`.

use std::fmt::Write;
use std::path::Path;
use std::time::Instant;

use bvh::aabb::{Aabb, Bounded};
use bvh::bounding_hierarchy::{BHShape, BoundingHierarchy};
use serde_json::Value;

const NOODLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/races/noodles.toml");
const CARD: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/scenes/meshes/card.obj");

struct Report(Value);

impl Report {
    fn seconds(&self, stage: &str) -> f64 {
        self.0["seconds"][stage].as_f64().unwrap()
    }

    fn megabytes(&self, kind: &str) -> f64 {
        self.0[kind].as_f64().unwrap_or(f64::NAN) / 1e6
    }
}

/// What the binary prints.
fn ivyray<'a>(arguments: impl IntoIterator<Item = &'a str>) -> String {
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_ivyray")).args(arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The fastest of three renders in the current folder.
fn render(scene: &str, flags: &str) -> Report {
    let once = |_| {
        let json = ivyray(["render", scene, "--json", "-o", "out.exr"].into_iter().chain(flags.split(' ')));
        Report(serde_json::from_str(&json).unwrap())
    };
    (0..3).map(once).min_by(|a, b| a.seconds("total").total_cmp(&b.seconds("total"))).unwrap()
}

const SMALL: &str = "--width 480 --height 270 --samples 16";

fn threads() {
    let [one, two] = [1, 2].map(|count| render(NOODLES, &format!("{SMALL} --threads {count}")).seconds("render"));
    println!("noodles: two threads are {:.2}× one", one / two);
}

fn pattern_memory() {
    let ball = |k: u32| {
        format!("{{ shape = 'sphere', material = 'a', position = [{}, {}, 0], scale = 0.5 }},", k % 40, k / 40)
    };
    let scene = format!(
        "world.color = 1\nobjects = [{}]\n[materials.a]\nsurface = 'paint'\n[materials.a.nodes]\n\
         coords.type = 'texcoord'\nobject.type = 'object_info'\n\
         seed = {{ type = 'math', operation = 'multiply', a = 'object.random', b = 1e6 }}\n\
         fibre = {{ type = 'wiggles', vector = 'coords.uv', seed = 'seed', scale = 7, number = 4, steps = 5, length = 0.6, width = 0.06 }}\n\
         paint = {{ type = 'diffuse', color = 'fibre' }}",
        (0..1000).map(ball).collect::<String>()
    );
    std::fs::write("seeds.toml", scene).unwrap();
    let runs = [
        ("noodles", render(NOODLES, SMALL)),
        (
            "noodles at ten times the scale",
            render(NOODLES, &format!("{SMALL} --set materials.noodle.nodes.fibre.scale=70")),
        ),
        ("1,000 objects of different seeds", render("seeds.toml", SMALL)),
    ];
    for (name, report) in runs {
        println!("{name}: {:.0} MB at most, {:.2} s", report.megabytes("peak_memory_bytes"), report.seconds("render"));
    }
}

/// A ball of leaves, which get smaller as they get more.
fn leaves(count: u32) -> Report {
    let scene = format!(
        "world.sky = 'daylight'\n[[objects]]\nshape = 'sphere'\n\
         scatter = [{{ mesh = '{CARD}', material = 'leaf', count = {count}, scale = {}, tilt = 60 }}]\n\
         [materials.leaf]\nsurface = 'blade'\n[materials.leaf.nodes]\ncoords.type = 'texcoord'\n\
         p = {{ type = 'mapping', vector = 'coords.uv', location = [0, -0.5, 0] }}\n\
         shape = {{ type = 'leaf', vector = 'p', l1 = 0.6, l2 = 0.6 }}\nblade = {{ type = 'principled', alpha = 'shape' }}",
        3.0 / f64::from(count).sqrt()
    );
    std::fs::write("leaves.toml", scene).unwrap();
    render("leaves.toml", "--width 360 --height 360 --samples 16")
}

fn copies() {
    let [few, many] = [10_000, 100_000].map(leaves);
    let each = (many.megabytes("memory_bytes") - few.megabytes("memory_bytes")) / 0.09;
    println!(
        "100,000 copies of a leaf of 512 triangles: {:.0} MB, {each:.0} bytes a copy",
        many.megabytes("memory_bytes")
    );
    println!("ten times the leaves: {:.2}× the time for a path", many.seconds("render") / few.seconds("render"));
}

struct Triangle(Aabb<f32, 3>);

impl Bounded<f32, 3> for Triangle {
    fn aabb(&self) -> Aabb<f32, 3> {
        self.0
    }
}

impl BHShape<f32, 3> for Triangle {
    fn set_bh_node_index(&mut self, _: usize) {}

    fn bh_node_index(&self) -> usize {
        0
    }
}

/// Writes a terrain with UVs and normals, and returns its number of triangles.
fn write_terrain(path: &Path, side: u32) -> f64 {
    let mut text = String::new();
    for (x, y) in (0..side * side).map(|k| ((k % side) as f32 / side as f32, (k / side) as f32 / side as f32)) {
        let height = 0.05 * (x * 40.0).sin() * (y * 31.0).cos();
        writeln!(text, "v {x:.6} {height:.6} {y:.6}\nvt {x:.6} {y:.6}\nvn {height:.4} 1.0000 0.0000").unwrap();
    }
    for k in (1..side * (side - 1)).filter(|k| k % side != 0) {
        let [a, b, c, d] = [k, k + side, k + side + 1, k + 1].map(|k| format!("{k}/{k}/{k}"));
        writeln!(text, "f {a} {b} {c}\nf {a} {c} {d}").unwrap();
    }
    std::fs::write(path, text).unwrap();
    2.0 * f64::from(side - 1).powi(2)
}

fn large_mesh() {
    let triangles = write_terrain(Path::new("large.obj"), 1583);
    let start = Instant::now();
    let mesh = tobj::load_obj("large.obj", &tobj::LoadOptions::default()).unwrap().0.remove(0).mesh;
    let corner = |index: &u32| mesh.positions.as_chunks::<3>().0[*index as usize].into();
    let bounds = |corners: &[u32]| Triangle(corners.iter().fold(Aabb::empty(), |all, index| all.grow(&corner(index))));
    let tree = bvh::bvh::Bvh::build_par(&mut mesh.indices.chunks(3).map(bounds).collect::<Vec<_>>());
    let bare = start.elapsed().as_secs_f64();
    drop((tree, mesh));
    let ours = render("large.obj", "--width 1 --height 1 --samples 1");
    let seconds = ours.seconds("total");
    let bytes = ours.megabytes("memory_bytes") * 1e6 / triangles;
    println!(
        "5 M triangles: {seconds:.1} s to the first pixel, {:.2}× tobj and bvh alone; {bytes:.0} bytes each",
        seconds / bare
    );
}

/// The growth is what ivy adds to the time of loading.
fn ivy() {
    write_terrain(Path::new("hills.obj"), 709);
    std::fs::write("hills.toml", "[[objects]]\nmesh = 'hills.obj'\nrotation = [90, 0, 0]").unwrap();
    let tiny = "--width 1 --height 1 --samples 1";
    let bare = render("hills.toml", tiny).seconds("load");
    for leaf_size in [0.012, 0.008, 0.004] {
        let flags = format!(
            "--ivy --set objects.0.ivy.0.leaf_size={leaf_size} --set objects.0.ivy.0.root_count={}",
            0.24 / leaf_size
        );
        let growth = render("hills.toml", &format!("{tiny} {flags}")).seconds("load") - bare;
        let said = ivyray(["grow", "hills.toml"].into_iter().chain(flags.split(' ')));
        let leaves: f64 = said.split(' ').nth(1).unwrap().parse().unwrap();
        println!(
            "{leaves} leaves over 1 M triangles: {:.2}× the time to load those, {:.0} µs a leaf",
            growth / bare,
            growth / leaves * 1e6
        );
    }
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    std::env::set_current_dir(&folder).unwrap();
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let all: [(&str, fn()); 5] =
        [("threads", threads), ("memory", pattern_memory), ("copies", copies), ("mesh", large_mesh), ("ivy", ivy)];
    all.into_iter().filter(|(name, _)| name.contains(&filter)).for_each(|(_, measure)| measure());
}
