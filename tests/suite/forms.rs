//! Files as people and their programs save them give the clean file's image.

use exr::prelude as openexr;
use image::{DynamicImage, Rgb, Rgb32FImage, RgbImage, Rgba, RgbaImage};
use ivyray::glam::Vec3;

use crate::harness::*;

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    vec![
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.into(),
        text.replace('\n', "\r").into(),
        [b"# \xe9t\xe9\n", text.as_bytes()].concat(),
    ]
}

#[test]
fn scene_files_in_any_encoding_and_spelling() {
    let scene = probe(
        "shape = { type = 'leaf', angle1 = 95.0 }\n\
         sum = { type = 'math', operation = 'multiply_add', a = 'shape.leaf', b = 0.5, c = 0.25 }\n\
         out = { type = 'mix_color', fac = 'sum', a = [1.0, 0.0, 0.0], b = [0.0, 1.0, 1.0] }",
    );
    let spellings = [
        ("95.0", "95"),
        ("multiply_add", "MULTIPLY_ADD"),
        ("angle1", "Angle1"),
        ("e.leaf", "e.Leaf"),
        ("[1.0, 0.0, 0.0]", "'#FF0000'"),
        ("[0.0, 1.0, 1.0]", "'#0ff'"),
        ("samples = 1", "samples = 1.0"),
    ];
    let clean = render(&scene);
    for form in encodings(&scene).into_iter().chain(spellings.map(|(ours, theirs)| scene.replace(ours, theirs).into()))
    {
        assert!(render(&form).largest_difference(&clean) < 1e-6, "{}", String::from_utf8_lossy(&form));
    }
}

#[test]
fn obj_files_as_exporters_write_them() {
    let data = in_repository("tests/data/cycles");
    let scene = std::fs::read_to_string(data.join("exact/obj_clean.toml")).unwrap().replace("../assets/forms/", "");
    let folder = Folder::with(scene);
    let cycles = Exr::read(&data.join("exact/obj_clean.exr"));
    let stored = std::fs::read_dir(data.join("assets/forms"))
        .unwrap()
        .map(|entry| std::fs::read(entry.unwrap().path()).unwrap());
    for form in stored.chain(encodings(&std::fs::read_to_string(data.join("assets/forms/clean.obj")).unwrap())) {
        folder.write("clean.obj", &form);
        let wrong = folder.render("").differences(&cycles).filter(|&difference| difference > 0.002).count();
        assert!(wrong < 50, "{}", String::from_utf8_lossy(&form));
    }
}

const SQUARE: &str =
    "v -1 0 1\nv 1 0 1\nv 1 0 -1\nv -1 0 -1\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl old oak\nf 1/1 2/2 3/3 4/4\n";

/// A folder whose scene shows `model.obj`, which starts with `header`.
fn with_model(header: &str) -> Folder {
    let folder = Folder::with(format!("{FROM_ABOVE}world.color = 1\nobjects = [{{ mesh = 'model.obj' }}]"));
    folder.write("model.obj", format!("{header}\n{SQUARE}"));
    folder
}

fn albedo(image: &Exr, x: usize) -> Vec3 {
    ["albedo.R", "albedo.G", "albedo.B"].map(|name| image.channels[name][16 * 32 + x]).into()
}

#[test]
fn mtl_files_that_are_several_missing_empty_or_odd() {
    for header in
        ["mtllib my oak.mtl", "mtllib empty.mtl odd.mtl my oak.mtl", "mtllib absent.mtl\nmtllib \"MY OAK.MTL\""]
    {
        let folder = with_model(header);
        folder.write("empty.mtl", "");
        folder.write("odd.mtl", b"Kd 1 1\nnewmtl\n\xff\x00 map_Kd\nNs many");
        folder.write("my oak.mtl", "\u{feff}newmtl old oak\r\n\tKd 0,5 0.25 0 # brown\r\n");
        assert!(albedo(&folder.render("--passes"), 9).abs_diff_eq(Vec3::new(0.5, 0.25, 0.0), 0.01), "{header}");
    }
    let folder = with_model("mtllib absent.mtl\nmtllib absent.mtl");
    folder.run("check scene.toml").warns_once("absent.mtl");
    assert_eq!(albedo(&folder.render("--passes"), 9), Vec3::splat(0.8));
}

#[test]
fn a_bare_model_shows_its_textures_and_cut_outs() {
    let folder = with_model("mtllib a.mtl");
    folder.write("Maps/keep", "");
    let texels = RgbaImage::from_fn(8, 1, |x, _| Rgba([0, 255, 0, if x < 4 { 255 } else { 0 }]));
    texels.save(folder.path("Maps/Oak Leaf.PNG")).unwrap();
    for path in ["maps\\oak leaf.png", "-blendu on -s 1 1 1 -o 0 0 -clamp on Maps/Oak Leaf.PNG"] {
        folder.write("a.mtl", format!("newmtl old oak\nmap_Kd {path}"));
        let image = folder.render("--passes --set world.color=0");
        assert!(albedo(&image, 8).abs_diff_eq(Vec3::Y, 0.01) && albedo(&image, 24) == Vec3::ZERO, "{path}");
    }
    folder.run("render model.obj --width 64 --height 64 --samples 4 --transparent").succeeds();
    let picture = folder.png("model.png");
    let solid: Vec<_> = picture.enumerate_pixels().filter(|pixel| pixel.2[3] == 255).collect();
    assert!(
        solid.len() > 100 && solid.iter().all(|(x, _, pixel)| (1..63).contains(x) && pixel[1] > 100 && pixel[0] < 60)
    );
    folder.write("a.mtl", "newmtl old oak\nmap_Kd absent.png");
    folder.run("check model.obj").warns_once("absent.png");
}

#[test]
fn images_of_every_kind_give_the_same_grey() {
    let folder = Folder::new();
    let linear = 0.215_860_5;
    let grey = DynamicImage::from(RgbImage::from_pixel(40, 40, Rgb([128; 3])));
    let floats = DynamicImage::from(Rgb32FImage::from_pixel(40, 40, Rgb([linear; 3])));
    let kinds: [(&str, DynamicImage); 8] = [
        ("rgb.png", grey.clone()),
        ("rgba.png", grey.to_rgba8().into()),
        ("grey.png", grey.to_luma8().into()),
        ("grey_alpha_16.png", grey.to_luma_alpha16().into()),
        ("rgb_16.png", grey.to_rgb16().into()),
        ("a.jpg", grey.clone()),
        ("a.tga", grey),
        ("a.hdr", floats),
    ];
    kinds.iter().for_each(|(name, image)| image.save(folder.path(name)).unwrap());
    folder.write("palette.png", std::fs::read(in_repository("tests/data/palette.png")).unwrap());
    // The exr crate writes tiles, and Cycles' images are scan lines.
    let half = openexr::f16::from_f32(linear);
    openexr::write_rgb_file(folder.path("half.exr"), 40, 40, |_, _| (half, half, half)).unwrap();
    openexr::write_rgba_file(folder.path("float.exr"), 40, 40, |_, _| (linear, linear, linear, 1.0_f32)).unwrap();

    for name in kinds.iter().map(|kind| kind.0).chain(["palette.png", "half.exr", "float.exr"]) {
        folder.write("scene.toml", probe(&format!("out = {{ type = 'image', file = '{name}' }}")));
        assert!(folder.render("").mean().abs_diff_eq(Vec3::splat(linear), 0.002), "{name}");
        let whole = folder.read(name);
        for length in [0, 10, whole.len() / 2] {
            folder.write(name, &whole[..length]);
            folder.run("check scene.toml").refuses(&[name]);
        }
    }
}

#[test]
fn a_sky_with_nan_infinite_and_negative_texels_still_lights() {
    let folder = Folder::with(STILL_LIFE.replace("color = 0.3", "image = 'sky.exr'"));
    let texel = |x: usize, y: usize| [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, -5.0, 0.5, 0.5][(x + y) % 6];
    openexr::write_rgb_file(folder.path("sky.exr"), 16, 8, |x, y| (texel(x, y), texel(x, y), texel(x, y))).unwrap();
    folder.run("check scene.toml").warns_once("sky.exr");
    let image = folder.render("");
    assert!(image.mean().x > 0.1 && image.pixels.iter().all(|pixel| pixel.min_element() >= 0.0));
}
