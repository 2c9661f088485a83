//! What `grow` and `new` write for the user to keep.

use ivyray::glam::Vec3;
use serde_json::Value;

use crate::harness::*;
use crate::ivy::PILLAR;

const SMALL: &str = "--texture-size 128";

fn with_pillar() -> Folder {
    let folder = Folder::new();
    folder.write("pillar.obj", PILLAR);
    folder
}

/// The JSON of a binary glTF file.
fn contents(file: &[u8]) -> Value {
    let length = u32::from_le_bytes(file[12..16].try_into().unwrap()) as usize;
    serde_json::from_slice(&file[20..20 + length]).unwrap()
}

fn triangles(file: &Value) -> u64 {
    let primitives = file["meshes"][0]["primitives"].as_array().unwrap();
    let corners =
        |primitive: &Value| file["accessors"][primitive["indices"].as_u64().unwrap() as usize]["count"].as_u64();
    primitives.iter().map(|primitive| corners(primitive).unwrap() / 3).sum()
}

/// The picture of `objects` from the front, under an even sky.
fn picture(folder: &Folder, objects: &str) -> Exr {
    let view = "world.color = 1\ncamera = { position = [0.5, -6, 1.5], look_at = [0.5, 0, 1.5] }";
    folder.write("scene.toml", format!("{view}\n{objects}"));
    folder.render("--width 48 --height 48 --samples 32")
}

#[test]
fn the_written_plant_looks_like_the_grown_one() {
    let folder = with_pillar();
    let pillar = "[[objects]]\nmesh = 'pillar.obj'\n";
    let bare = picture(&folder, pillar);
    let grown = picture(&folder, &format!("{pillar}[[objects.ivy]]\nkind = 'creeper'\nleaf_size = 0.2"));
    for name in ["ivy.glb", "ivy.obj"] {
        folder.run(&format!("grow scene.toml {SMALL} -o {name}")).succeeds();
    }
    for name in ["ivy.glb", "ivy.obj"] {
        let written = picture(&folder, &format!("{pillar}[[objects]]\nmesh = '{name}'"));
        assert!(written.rms_difference(&grown) < 0.3 * bare.rms_difference(&grown), "{name}");
        assert!((written.mean() / grown.mean()).abs_diff_eq(Vec3::ONE, 0.03), "{name}");
    }
}

#[test]
fn a_budget_is_met_and_the_stems_give_way_first() {
    let folder = with_pillar();
    let grow = |flags: &str| {
        let report = folder.run(&format!("grow pillar.obj {SMALL} -o ivy.glb --json {flags}")).json();
        assert_eq!(report["triangles"], triangles(&contents(&folder.read("ivy.glb"))));
        ["leaves", "triangles"].map(|key| report[key].as_u64().unwrap())
    };
    let [leaves, whole] = grow("");
    for budget in [whole / 2, leaves * 6] {
        let [kept, count] = grow(&format!("--triangles {budget}"));
        assert!(kept == leaves && (budget / 2..=budget).contains(&count), "{kept} leaves in {count} of {budget}");
    }
    assert!(grow("--triangles 100")[1] <= 100);
}

#[test]
fn a_flag_includes_the_model() {
    let folder = with_pillar();
    for (flag, meshes) in [("", 1), ("--with-model", 2)] {
        folder.run(&format!("grow pillar.obj {SMALL} -o ivy.glb {flag}")).succeeds();
        assert_eq!(contents(&folder.read("ivy.glb"))["meshes"].as_array().unwrap().len(), meshes);
    }
}

#[test]
fn an_objs_companions_replace_only_their_like() {
    let folder = with_pillar();
    let mine = ["ivy.mtl", "ivy_2_leaf.png"];
    mine.iter().for_each(|name| folder.write(name, "mine"));
    let counts = [0, 1].map(|_| {
        folder.run(&format!("grow pillar.obj {SMALL} -o ivy.obj")).succeeds();
        std::fs::read_dir(folder.path(".")).unwrap().count()
    });
    assert!(counts[0] == counts[1] && mine.iter().all(|name| folder.read(name) == b"mine"));
    assert_eq!(folder.run("check ivy.obj").succeeds().err, "");
}

#[test]
fn new_writes_the_scene_that_a_model_renders_as_and_never_over_one() {
    let folder = with_pillar();
    folder.write("pillar.toml", "mine");
    for flags in ["", "--ivy --set ivy.seed=2 --set ivy.roots=[0,0,0]"] {
        let written = folder.run(&format!("new pillar.obj {flags}")).succeeds().out;
        let [staged, saved] = [&format!("pillar.obj {flags}"), written.trim()].map(|source| {
            folder.run(&format!("render {source} --percent 5 --samples 16 -o out.exr")).succeeds();
            folder.exr("out.exr")
        });
        assert!(staged.rms_difference(&saved) < 0.02 * staged.mean().y, "{flags}");
    }
    assert_eq!(folder.read("pillar.toml"), b"mine");
}
