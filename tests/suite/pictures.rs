//! What `render` and `bake` write.

use ivyray::glam::Vec3;

use crate::harness::*;

#[test]
fn the_bits_depend_on_the_seed_and_not_on_the_threads() {
    let folder = Folder::with(STILL_LIFE);
    let one = folder.render("--threads 1");
    assert!(one == folder.render("--threads 7"));
    assert!(one != folder.render("--threads 1 --seed 1"));
    let library = ivyray::Scene::load(folder.path("scene.toml")).unwrap().render().unwrap();
    assert!(library.pixels().iter().map(|&pixel| Vec3::from(pixel)).eq(one.pixels));
}

#[test]
fn eight_bit_files_get_exposure_and_a_view() {
    let folder = Folder::with(probe("out = { type = 'value', value = 0.18 }"));
    let shown = |flags: &str, name: &str| {
        let summary = folder.run(&format!("render scene.toml {flags}")).succeeds().out;
        assert!(summary.starts_with(name) && summary.lines().count() == 1, "{summary}");
        folder.png(name).get_pixel(9, 9)[1]
    };
    assert_eq!(shown("", "scene.png"), 118);
    assert_eq!(shown("-o a.jpg --exposure 1", "a.jpg"), 162);
    assert_eq!(shown("--exposure 3", "scene.png"), 255);
    assert!((200..250).contains(&shown("--exposure 3 --view filmic", "scene.png")));
    assert!(shown("--view filmic", "scene.png").abs_diff(118) < 4);
    assert_eq!(folder.render("--exposure 3").at(9, 9), Vec3::splat(0.18));
}

#[test]
fn set_overrides_any_value() {
    let folder = Folder::with(probe("out = { type = 'value', value = 0.25 }"));
    assert_eq!(folder.render("--set materials.probe.nodes.out.value=2").mean(), Vec3::splat(2.0));
    assert_eq!(folder.render("--set objects.0.scale=[0.5,1,1]").mean(), Vec3::splat(0.125));
    folder.run("render scene.toml --set materials.probe.nodes.oot.value=2").refuses(&["--set", "`out`"]);
    folder.run("render scene.toml --set materials.probe.nodes.out.valeu=2").refuses(&["--set", "`value`"]);
}

#[test]
fn alpha_and_passes_look_through_cut_outs() {
    let folder = Folder::with(format!(
        "{FROM_ABOVE}world.color = 1\nobjects = [\n\
         {{ shape = 'plane', material = 'card', position = [0, 0, 1] }},\n\
         {{ shape = 'plane', material = 'floor', position = [0, -1, 0] }}]\n\
         materials.floor = {{ surface = 'a', nodes.a = {{ type = 'diffuse', color = [0, 0, 0.5] }} }}\n\
         [materials.card]\nsurface = 'card'\n[materials.card.nodes]\nshape.type = 'leaf'\nclear.type = 'transparent'\n\
         red = {{ type = 'diffuse', color = [0.5, 0, 0] }}\n\
         card = {{ type = 'mix_shader', fac = 'shape', a = 'clear', b = 'red' }}"
    ));
    let image = folder.render("--transparent --passes");
    let values = |x: usize, y: usize| {
        ["A", "albedo.R", "albedo.B", "normal.Z", "Z"].map(|name| image.channels[name][y * 32 + x])
    };
    assert_eq!(values(24, 15), [1.0, 0.5, 0.0, 1.0, 2.0]);
    assert_eq!(values(4, 24), [1.0, 0.0, 0.5, 1.0, 3.0]);
    assert_eq!(values(4, 4), [0.0, 0.0, 0.0, 0.0, 1e10]);
    assert_eq!(image.at(4, 4), Vec3::ZERO);
    folder.run("render scene.toml --transparent").succeeds();
    assert_eq!([(24, 15), (4, 4)].map(|(x, y)| folder.png("scene.png").get_pixel(x, y)[3]), [255, 0]);
}

#[test]
fn shadows_are_tinted_through_a_deep_stack() {
    let sheets: String =
        (1..=40).map(|k| format!("{{ shape = 'plane', material = 'gel', position = [0, 0, {}] }},", 3 + k)).collect();
    let image = render(format!(
        "{FROM_ABOVE}objects = [{sheets} {{ shape = 'plane' }}]\n\
         lights = [{{ type = 'sun', direction = [0, 0, -1], angle = 0, strength = 3.1415927 }}]\n\
         materials.gel = {{ surface = 'a', nodes.a = {{ type = 'transparent', color = [1, 0.98, 0.9] }} }}"
    ));
    assert!(image.mean().abs_diff_eq(Vec3::new(1.0, 0.98, 0.9).powf(40.0) * 0.8, 1e-4), "{}", image.mean());
}

#[test]
fn shapes_stand_in_a_daylight_that_needs_no_file() {
    for shape in ["plane", "sphere", "cube"] {
        let folder = Folder::with(format!("world.sky = 'daylight'\nobjects = [{{ shape = '{shape}' }}]"));
        let image = folder.render("--width 32 --height 32 --samples 16 --transparent");
        assert!(image.channels["A"][16 * 32 + 16] == 1.0 && image.channels["A"][0] == 0.0);
        assert!((0.2..1.5).contains(&image.at(16, 14).y), "{shape}: {}", image.at(16, 14));
    }
    let zenith =
        render("world.sky = 'daylight'\nrender = { width = 1, height = 1 }\ncamera.position = [0, 0, -1]").mean();
    assert!(zenith.z > zenith.x * 1.5, "{zenith}");
}

#[test]
fn statistics_count_the_work() {
    let folder = Folder::with(STILL_LIFE);
    let report = folder.run("render scene.toml --json").json();
    assert_eq!(report["paths"], 48 * 32 * 32);
    let text = folder.run("render scene.toml --stats").succeeds().out;
    for name in ["rays", "material_evaluations", "splinedist_solves", "cache_hits", "vector_width"] {
        assert!(report[name].as_u64() > Some(0) && text.contains(&name.replace('_', " ")), "{name}");
    }
}

#[test]
fn adaptive_sampling_saves_samples_where_there_is_no_noise() {
    let folder = Folder::with(STILL_LIFE);
    let report = folder.run("render scene.toml -o adaptive.exr --samples 512 --noise-threshold 0.02 --json").json();
    assert!((32.0..256.0).contains(&report["samples"].as_f64().unwrap()), "{report}");
    let adaptive = folder.exr("adaptive.exr");
    let full = folder.render("--samples 512");
    assert!(adaptive.rms_difference(&full) < 0.02 && adaptive.mean().abs_diff_eq(full.mean(), 0.005));
}

#[test]
fn denoising_without_the_library_says_how_to_get_it() {
    let folder = Folder::with(STILL_LIFE);
    Run::of(folder.command("render scene.toml --denoise --samples 16000000").env("IVYRAY_OIDN", "absent.so"))
        .refuses(&["Open Image Denoise", "IVYRAY_OIDN"]);
}

#[test]
fn bakes_are_anti_aliased_masks_heights_and_normals() {
    let folder = Folder::with(probe(
        "out = { type = 'leaf', vector = 'coords.uv' }\nuv = { type = 'separate_xyz', vector = 'coords.uv' }\n\
         slope = { type = 'bump', height = 'uv.x', distance = 1 }",
    ));
    let bake = |output: &str, name: &str| {
        folder.run(&format!("bake scene.toml --material probe --output {output} -o {name} --width 64"))
    };
    bake("out.leaf", "mask.png").succeeds();
    let mask = folder.png("mask.png");
    assert_eq!([mask.get_pixel(32, 60)[0], mask.get_pixel(32, 3)[0]], [255, 0]);
    assert!(mask.pixels().filter(|pixel| (1..255).contains(&pixel[0])).count() > 60);
    bake("uv.y", "height.exr").succeeds();
    assert!((folder.exr("height.exr").at(5, 0).x - 63.5 / 64.0).abs() < 1e-3);
    bake("slope.normal", "normal.png").succeeds();
    assert!(folder.png("normal.png").get_pixel(9, 9).0.iter().zip([37, 128, 218]).all(|(a, b)| a.abs_diff(b) <= 1));
    bake("out.laef", "mask.png").refuses(&["`laef`", "`leaf`"]);
}

#[test]
fn the_guides_look_past_a_mirror_and_the_depth_does_not() {
    let scene = format!(
        "{FROM_ABOVE}world.color = 1\n\
         objects = [{{ shape = 'plane', material = 'mirror' }}, {{ shape = 'plane', position = [0, 0, 4], material = 'red' }}]\n\
         materials.mirror = {{ surface = 's', nodes.s = {{ type = 'glossy', roughness = 0, color = 0.5 }} }}\n\
         materials.red = {{ surface = 's', nodes.s = {{ type = 'diffuse', color = [0.8, 0, 0] }} }}"
    );
    let channels = Folder::with(scene).render("--passes").channels;
    let found = Vec3::from(["albedo.R", "normal.Z", "Z"].map(|name| channels[name][500]));
    assert!(found.abs_diff_eq(Vec3::new(0.4, -1.0, 3.0), 1e-4), "{found}");
}
