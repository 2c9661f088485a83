//! OBJ and MTL files as exporters really write them.

use image::{Rgb, RgbImage, Rgba, RgbaImage};
use ivyray::glam::Vec3;

use crate::harness::*;

const SQUARE: &str = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n";
const FACE: &str = "f 1/1 2/2 3/3 4/4\n";

fn with_model(obj: impl AsRef<[u8]>) -> Folder {
    let folder = Folder::with(format!("{FROM_ABOVE}world.color = 1\nobjects = [{{ mesh = 'model.obj', up = 'z' }}]"));
    folder.write("model.obj", obj);
    folder
}

fn with_material(statements: impl AsRef<[u8]>) -> Folder {
    let folder = with_model(format!("mtllib a.mtl\nusemtl m\n{SQUARE}{FACE}"));
    folder.write("a.mtl", [b"newmtl m\n", statements.as_ref()].concat());
    folder
}

fn pass(image: &Exr, names: [&str; 3]) -> Vec3 {
    names.map(|name| image.channels[name].iter().sum::<f32>() / image.pixels.len() as f32).into()
}

#[track_caller]
fn assert_albedo(folder: &Folder, flags: &str, expected: [f32; 3]) {
    // The albedo has the world in it, wherever that shows through.
    let albedo =
        pass(&folder.render(&format!("--passes --set world.color=0 {flags}")), ["albedo.R", "albedo.G", "albedo.B"]);
    assert!(albedo.abs_diff_eq(expected.into(), 0.02), "{albedo} is not {expected:?}");
}

#[test]
fn each_odd_file_looks_like_its_clean_twin() {
    let pairs: Vec<_> = std::fs::read_dir(in_repository("tests/data/pairs")).unwrap().collect();
    assert!(pairs.len() >= 16);
    for pair in pairs.into_iter().map(|entry| entry.unwrap().path()) {
        let [case, clean] = ["case", "clean"].map(|stem| {
            let file = ["toml", "obj"].map(|kind| pair.join(format!("{stem}.{kind}"))).into_iter().find(|f| f.exists());
            let folder = Folder::new();
            let mut command = folder.command("render -o out.exr --width 48 --height 36 --samples 64");
            Run::of(command.arg(file.unwrap())).succeeds();
            folder.exr("out.exr")
        });
        assert!(case.rms_difference(&clean) < 0.01 * (1.0 + clean.mean().x), "{}", pair.display());
    }
}

#[test]
fn each_guess_gets_one_warning() {
    for (statements, cause) in [("Kd 1 0 0\nTr 1\nmap_Kd", "Tr 1"), ("Kd 1 0 0\nd 0", "d 0"), ("Kd 255 0 0", "255")] {
        let folder = with_material(statements);
        folder.run("check scene.toml").warns_once(cause);
        assert_albedo(&folder, "", [1.0, 0.0, 0.0]);
    }
    assert_albedo(&with_material("Kd 1 0 0\nd 1\nTr 1"), "", [1.0, 0.0, 0.0]);
    assert_albedo(&with_material("Kd 1 0 0\nTr 0.25"), "--samples 16", [0.75, 0.0, 0.0]);
    assert_albedo(&with_material("d 0\nnewmtl seen\nd 1"), "", [0.0; 3]);
}

#[test]
fn a_mask_is_its_alpha_its_brightness_or_the_channel_that_is_named() {
    for (texel, options, opacity) in
        [([255, 255, 255, 64], "", 0.25), ([128, 128, 128, 255], "", 0.5), ([191, 0, 0, 255], "-imfchan r", 0.75)]
    {
        let folder = with_material(format!("Kd 1 1 1\nmap_d mask.png {options}"));
        RgbaImage::from_pixel(2, 2, Rgba(texel)).save(folder.path("mask.png")).unwrap();
        assert_albedo(&folder, "--samples 16", [opacity; 3]);
    }
}

#[test]
fn a_normal_map_under_bump_is_still_a_normal_map() {
    let folder = with_material("map_bump n.png");
    RgbImage::from_pixel(2, 2, Rgb([204, 128, 230])).save(folder.path("n.png")).unwrap();
    let normal = pass(&folder.render("--passes"), ["normal.X", "normal.Y", "normal.Z"]);
    assert!(normal.abs_diff_eq(Vec3::new(0.6, 0.0, 0.8), 0.02), "{normal}");
}

#[test]
fn textures_are_found_however_their_names_are_spelled() {
    let names: [(&[u8], &str); 9] = [
        (b"\x95\x5c\x96\xca.png", "表面.png"),
        (b"\xce\xc6\xc0\xed.png", "纹理.png"),
        (b"\xb3\xaa\xb9\xab.png", "나무.png"),
        (b"\xe4\xf3\xe1.png", "дуб.png"),
        ("é.png".as_bytes(), "e\u{301}.png"),
        (b"old%20oak.png", "old oak.png"),
        (b"C:\\Users\\me\\Oak Tree\\maps\\bark - 2.png", "maps/bark - 2.png"),
        (b"-1.png", "-1.png"),
        (b"bark.png -s 1 1 1", "Textures/bark.png"),
    ];
    for (written, file) in names {
        let folder = with_material([b"map_Kd ", written].concat());
        folder.write(file, "");
        RgbImage::from_pixel(2, 2, Rgb([0, 255, 0])).save(folder.path(file)).unwrap();
        assert_albedo(&folder, "", [0.0, 1.0, 0.0]);
    }
}

#[test]
fn a_skipped_texture_says_why() {
    let folder = with_material("map_Kd a.png");
    folder.run("check scene.toml").warns_once("no such file");
    folder.write("a.png", "version https://git-lfs.github.com/spec/v1");
    folder.run("check scene.toml").warns_once("Git LFS");
}

#[test]
fn vertex_colours_are_srgb_in_each_spelling() {
    let square = |suffix: &str| ["-1 -1", "1 -1", "1 1", "-1 1"].map(|xy| format!("v {xy} 0 {suffix}\n")).concat();
    let polypaint = format!("{}#MRGB {}\n", square(""), "ffff8000".repeat(4));
    for vertices in [square("1 0.5 0"), square("255 128 0"), square("1,0 0,5 0 1"), polypaint] {
        assert_albedo(&with_model(vertices + "f 1 2 3 4"), "--set objects.0.subdivide=2", [1.0, 0.215, 0.0]);
    }

    let folder =
        Folder::with(probe("out.type = 'color_attribute'").replace("shape = 'plane'", "mesh = 'a.obj', up = 'z'"));
    folder.write("a.obj", "v -1 -1 0 0 0 0\nv 1 -1 0 1 0 0\nv 1 1 0 1 0 0\nv -1 1 0 0 0 0\nf 1 2 3 4");
    assert!((folder.render("").at(8, 5).x - 8.5 / 32.0).abs() < 1e-4);
}

#[test]
fn each_side_of_a_doubled_face_shows_its_own_material() {
    let folder = with_model(format!("mtllib a.mtl\n{SQUARE}{SQUARE}s 1\nusemtl a\n{FACE}usemtl b\nf 8/4 7/3 6/2 5/1"));
    folder.write("a.mtl", "newmtl a\nKd 1 0 0\nnewmtl b\nKd 0 0 1");
    for change in ["", "--set objects.0.subdivide=2", "--set objects.0.scale=[-1,1,1]"] {
        assert_albedo(&folder, change, [1.0, 0.0, 0.0]);
        assert_albedo(&folder, &format!("{change} --set objects.0.rotation=[180,0,0]"), [0.0, 0.0, 1.0]);
    }
}

#[test]
fn the_back_of_a_doubled_face_glows_on_its_own_side_only() {
    let scene = "objects = [{ mesh = 'model.obj', up = 'z', position = [0, 0, 4] }, { shape = 'plane' }]";
    let folder = with_model(format!("mtllib a.mtl\n{SQUARE}usemtl up\n{FACE}usemtl down\nf 4 3 2 1"));
    folder.write("scene.toml", format!("{FROM_ABOVE}{scene}"));
    folder.write("a.mtl", "newmtl up\nKd 0\nKe 10 0 0\nnewmtl down\nKd 0\nKe 0 0 10");
    let floor = folder.render("--samples 16").mean();
    assert!(floor.x == 0.0 && floor.z > 0.4, "{floor}");
}

#[test]
fn a_scene_in_survey_coordinates_keeps_its_centimetres() {
    let at = |x: f64, y: f64| {
        let folder = Folder::with(format!(
            "render = {{ width = 32, height = 32, samples = 4 }}\n\
             camera = {{ position = [{x}, {}, 0.1], look_at = [{x}, {y}, 0] }}\n\
             lights = [{{ type = 'point', position = [{}, {y}, 0.05], power = 0.05 }}]\n\
             objects = [{{ mesh = 'a.obj', up = 'z' }}, {{ shape = 'cube', scale = 0.01, position = [{x}, {y}, 0.01] }}]",
            y - 0.1,
            x + 0.03,
        ));
        let corners = [(-0.04, -0.03), (0.04, -0.03), (0.0, 0.05)].map(|(a, b)| format!("v {} {} 0\n", x + a, y + b));
        folder.write("a.obj", corners.concat() + "f 1 2 3");
        folder.render("")
    };
    let near = at(0.0, 0.0);
    assert!(near.mean().x > 0.01 && at(512_340.01, 5_403_210.02).rms_difference(&near) < 0.002);
}

#[test]
fn a_model_of_any_size_looks_the_same() {
    let of_size = |size: f64| {
        let corners =
            ["0 0 0", "S 0 0", "0 S 0", "0 0 S"].map(|v| format!("v {}\n", v.replace('S', &size.to_string())));
        let folder =
            with_model(format!("mtllib a.mtl\n{}usemtl a\nf 1 2 3\nf 1 3 4\nusemtl b\nf 1 4 2", corners.concat()));
        folder.write("a.mtl", "newmtl a\nKd 0.5\nnewmtl b\nKe 1 2 3");
        folder.run("render model.obj -o out.exr --width 32 --height 32 --samples 64").succeeds();
        folder.exr("out.exr")
    };
    let unit = of_size(1.0);
    for size in [1e-11, 1e-6, 1e6, 1e10, 9e11] {
        assert!(of_size(size).rms_difference(&unit) < 0.02, "{size}");
    }
}
