//! Ivy from the command line and in scenes. `src/ivy/tests.rs` holds the growth itself.

use ivyray::glam::Vec3;

use crate::harness::*;

/// An open pillar, with Y up, one wide and three high.
pub const PILLAR: &str = "v 0 0 0\nv 1 0 0\nv 1 0 1\nv 0 0 1\nv 0 3 0\nv 1 3 0\nv 1 3 1\nv 0 3 1\n\
                      f 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\nf 5 6 7 8\n";

/// A ball of radius 1, whose material has the outputs `east` and `lift`.
fn ball(object: &str, ivy: &str) -> String {
    format!(
        "world.color = 1\n[[objects]]\nshape = 'sphere'\nmaterial = 'm'\n{object}\n[[objects.ivy]]\n{ivy}\n\
         [materials.m]\nsurface = 'paint'\n[materials.m.nodes]\npaint.type = 'diffuse'\ngeometry.type = 'geometry'\n\
         place = {{ type = 'separate_xyz', vector = 'geometry.position' }}\n\
         east = {{ type = 'math', operation = 'greater_than', a = 'place.x', b = 0 }}\n\
         lift = {{ type = 'displacement', height = 1, midlevel = 0, scale = 0.5 }}\n"
    )
}

/// The vertices that `grow` writes, with Y up.
fn grow(folder: &Folder, arguments: &str) -> Vec<Vec3> {
    folder.run(&format!("grow {arguments} --texture-size 16 -o ivy.obj")).succeeds();
    vertices(folder)
}

fn vertices(folder: &Folder) -> Vec<Vec3> {
    let (models, _) = tobj::load_obj(folder.path("ivy.obj"), &tobj::LoadOptions::default()).unwrap();
    assert!(models.len() == 2 && models.iter().all(|model| !model.mesh.texcoords.is_empty()));
    models.iter().flat_map(|model| model.mesh.positions.chunks(3).map(Vec3::from_slice)).collect()
}

#[test]
fn a_bare_model_turns_green_alike_on_any_number_of_threads() {
    let folder = Folder::new();
    folder.write("pillar.obj", PILLAR);
    let [one, three] = [1, 3].map(|threads| {
        let flags = format!("--ivy --width 48 --height 48 --samples 4 --threads {threads}");
        assert_eq!(folder.run(&format!("render pillar.obj {flags} -o out.exr")).succeeds().err, "");
        folder.exr("out.exr")
    });
    assert!(one == three);
    assert!(one.pixels.iter().filter(|pixel| pixel.y > 1.4 * pixel.x.max(pixel.z)).count() > 100);
}

#[test]
fn grow_writes_a_plant_that_climbs_the_model_and_stays_out_of_it() {
    let folder = Folder::new();
    folder.write("pillar.obj", PILLAR);
    let vertices = grow(&folder, "pillar.obj");
    let is_inside = |vertex: &Vec3| vertex.cmpgt(Vec3::ZERO).all() && vertex.cmplt(Vec3::new(1.0, 3.0, 1.0)).all();
    assert!(vertices.iter().any(|vertex| vertex.y > 2.0) && !vertices.iter().any(is_inside));
    assert!(vertices == grow(&folder, "pillar.obj"));
    assert!(vertices != grow(&folder, "pillar.obj --set objects.0.ivy.0.seed=1"));

    folder.run("grow pillar.obj -o pillar.obj").refuses(&["pillar.obj"]);
    assert_eq!(folder.read("pillar.obj"), PILLAR.as_bytes());
}

#[test]
fn it_grows_over_the_displaced_surface() {
    let folder = Folder::with(ball("subdivide = 1", ""));
    let displaced = "--set materials.m.displacement=lift --set materials.m.displacement_method=displacement";
    let distances = grow(&folder, &format!("scene.toml {displaced}")).into_iter().map(Vec3::length);
    assert!((1.49..1.55).contains(&distances.fold(f32::MAX, f32::min)));
}

#[test]
fn a_node_says_where_it_grows_and_roots_where_it_starts() {
    let vertices = grow(&Folder::with(ball("", "density = 'east'")), "scene.toml");
    assert!(vertices.len() > 1000 && vertices.iter().all(|vertex| vertex.x > -0.5));

    let vertices = grow(&Folder::with(ball("", "roots = [[-3, 0, 0]]\nlength = 0.3")), "scene.toml");
    assert!(vertices.len() > 10 && vertices.iter().all(|vertex| vertex.distance(Vec3::NEG_X) < 0.6));
}

#[test]
fn absurd_sizes_are_refused_and_a_barren_plant_is_warned_of() {
    for ivy in ["leaf_size = 1e-4", "length = 1e9", "leaf_size = 1e6"] {
        Folder::with(ball("", ivy)).run("check scene.toml").refuses(&["ivy", "scene.toml:", "`leaf_size`"]);
    }
    Folder::with(ball("", "density = 'west'")).run("check scene.toml").refuses(&["`west`"]);
    Folder::with(ball("", "root_count = 0")).run("check scene.toml").warns_once("no leaves");
    Folder::with(STILL_LIFE).run("grow scene.toml").refuses(&["no ivy"]);
}

#[test]
fn the_flag_says_that_it_replaces_a_scenes_own_plant() {
    let folder = Folder::with("world.color = 1\nobjects = [{ shape = 'cube', ivy = [{ seed = 3 }] }]");
    folder.run("check scene.toml --ivy").warns_once("replaces");
}

#[test]
fn a_stored_scene_keeps_its_plant_on_every_instruction_set() {
    let stored = in_repository("tests/data/version_1");
    let (models, _) = tobj::load_obj(stored.join("ivy.obj"), &tobj::LoadOptions::default()).unwrap();
    let before: Vec<_> = models.iter().flat_map(|model| model.mesh.positions.chunks(3).map(Vec3::from_slice)).collect();
    let folder = Folder::with(std::fs::read(stored.join("ivy.toml")).unwrap());
    for set in ["avx512", "avx2", "portable"] {
        let command = "grow scene.toml --texture-size 16 -o ivy.obj";
        folder.run_after(&format!("export IVYRAY_SIMD={set}"), command).succeeds();
        let now = vertices(&folder);
        assert!(now.len() == before.len() && now.iter().zip(&before).all(|(a, b)| a.abs_diff_eq(*b, 1e-5)), "{set}");
    }
}

#[test]
fn each_kind_stays_out_of_the_model_and_every_key_overrides_it() {
    let folder = Folder::new();
    folder.write("pillar.obj", PILLAR);
    let is_inside = |vertex: &Vec3| vertex.cmpgt(Vec3::ZERO).all() && vertex.cmplt(Vec3::new(1.0, 3.0, 1.0)).all();
    let heights = |flags: &str| {
        let vertices = grow(&folder, &format!("pillar.obj --set objects.0.ivy.0.length=1 {flags}"));
        assert!(vertices.len() > 1000 && !vertices.iter().any(is_inside), "{flags}");
        vertices.iter().map(|vertex| vertex.y).sum::<f32>() / vertices.len() as f32
    };
    let kind = |name: &str| format!("--set objects.0.ivy.0.kind={name}");
    assert!(["common", "variegated", "creeper"].iter().all(|name| heights(&kind(name)) < 1.0));
    assert!(heights(&kind("hanging")) > 2.0);
    assert!(heights(&format!("{} --set objects.0.ivy.0.rooting=ground", kind("hanging"))) < 1.0);

    let red_over_green = |name: &str| {
        folder.run(&format!("render pillar.obj --ivy --percent 6 --samples 2 {} -o out.exr", kind(name))).succeeds();
        folder.exr("out.exr").pixels.iter().filter(|pixel| pixel.x > 2.0 * pixel.y).count()
    };
    assert!(red_over_green("creeper") > 20 + 10 * red_over_green("common"));
}

#[test]
fn every_part_near_the_ground_gets_leaves_and_the_clearing_none() {
    // Five pillars stand apart, and all but the first float a little.
    let pillar = |index: usize| {
        let (corners, _) = PILLAR.split_once("f ").unwrap();
        let moved = corners.lines().map(|line| {
            let [x, y, z] = [1, 2, 3].map(|at| line.split(' ').nth(at).unwrap().parse::<f32>().unwrap());
            format!("v {} {} {z}\n", x + 3.0 * index as f32, y + 0.6 * index.min(1) as f32)
        });
        moved.collect::<String>() + "f -8 -7 -3 -4\nf -7 -6 -2 -3\nf -6 -5 -1 -2\nf -5 -8 -4 -1\n"
    };
    let folder = Folder::new();
    folder.write("pillars.obj", (0..5).map(pillar).collect::<String>());
    let vertices = grow(&folder, "pillars.obj --set objects.0.ivy.0.leaf_size=0.15");
    for index in 0..5 {
        let middle = 3.0 * index as f32 + 0.5;
        assert!(vertices.iter().filter(|vertex| (vertex.x - middle).abs() < 0.7 && vertex.y > 1.0).count() > 500);
    }
    assert!(!vertices.iter().any(|vertex| (vertex.x - 6.5).abs() < 1.0 && vertex.y > 2.4));
}
