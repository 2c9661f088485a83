//! Errors name the place, the cause and the way out, and limits refuse before the work starts.

use crate::harness::*;

/// Under a cap of 1 GB, where the shell can set one.
#[track_caller]
fn assert_refused(folder: &Folder, flags: &str, words: &[&str]) {
    let command = format!("render scene.toml --threads 2 {flags}");
    if cfg!(target_os = "linux") { folder.run_after("ulimit -v 1000000", &command) } else { folder.run(&command) }
        .refuses(words);
}

#[test]
fn mistakes_in_a_graph() {
    let cases: [(&str, &[&str]); 9] = [
        ("out = { type = 'leaf', angel1 = 9 }", &["material `probe`", "node `out`", "scene.toml:10:24", "`angle1`?"]),
        ("out = { type = 'laef' }", &["node `out`", "`leaf`?"]),
        ("out = { type = 'leaf', vector = 'cords.uv' }", &["`cords`", "`coords`?"]),
        ("out = { type = 'leaf', vector = 'coords.genrated' }", &["`generated`?"]),
        ("out = { type = 'math', operation = 'multiplie' }", &["`multiply`?"]),
        ("out.type = 'diffuse'", &["node `glow`", "is a shader"]),
        ("out = { type = 'math', a = 'b' }\nb = { type = 'math', a = 'out' }", &["cycle", "`out`", "`b`"]),
        ("out = { type = 'image', file = 'absent.png' }", &["absent.png", "scene.toml:10"]),
        ("out.type = 'value'\nb = { type = 'principled', subsurface_weight = 1 }", &["subsurface_weight"]),
    ];
    cases.into_iter().for_each(|(nodes, words)| assert_refused(&Folder::with(probe(nodes)), "", words));
}

#[test]
fn mistakes_in_typing() {
    let cases: [(&str, &[&str]); 7] = [
        ("[camera]\nfov = 40,5", &["scene.toml:2", "decimal comma"]),
        ("[world]\ncolor = [0,5, 0,5, 0,5]", &["scene.toml:2", "decimal comma"]),
        ("[[objects]]\nshape = “cube”", &["scene.toml:2", "curly quotes"]),
        ("version = 2\n[future]", &["newer", "version 2"]),
        ("[rendre]", &["`render`?"]),
        ("[[objects]]\nmesh = 'absent.obj'", &["absent.obj", "scene.toml:2"]),
        ("[camera]\nposition = [1, 2, 3]\nlook_at = [1, 2, 3]", &["look_at", "scene.toml:1"]),
    ];
    cases.into_iter().for_each(|(scene, words)| assert_refused(&Folder::with(scene), "", words));
}

#[test]
fn sizes_past_a_limit() {
    let folder = Folder::with(STILL_LIFE);
    for flags in [
        "--width 1000000",
        "--width 30000 --height 30000",
        "--samples 99999999999",
        "--samples 0",
        "--set objects.1.subdivide=12",
        "--set objects.1.subdivide=40",
        "--set objects.1.position.0=1e30",
        "--set 'objects.0.scatter=[{shape=\"cube\",count=1000000000}]'",
    ] {
        assert_refused(&folder, flags, &["limit"]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn sizes_past_the_memory() {
    let folder = Folder::with(STILL_LIFE);
    assert_refused(&folder, "--set objects.0.subdivide=12", &["triangles", "memory"]);
    assert_refused(&folder, "--width 11000 --height 11000", &["memory"]);
    folder.write("sky.hdr", "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 16000 +X 16000\n");
    assert_refused(&folder, "--set world.image=sky.hdr", &["sky.hdr", "memory"]);
}

#[test]
fn a_huge_texture_refuses_by_its_header() {
    let folder = Folder::with("world.image = 'sky.hdr'");
    folder.write("sky.hdr", "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 60000 +X 60000\n");
    assert_refused(&folder, "", &["sky.hdr", "limit"]);
}

#[test]
fn pattern_work_past_a_limit_refuses_or_if_linked_clamped() {
    let heavy = [
        ("wiggles", "steps"),
        ("wiggles", "length"),
        ("wiggles", "number"),
        ("knot", "r"),
        ("knot", "knots"),
        ("veins", "veins"),
    ];
    for (pattern, input) in heavy {
        assert_refused(
            &Folder::with(probe(&format!("out = {{ type = '{pattern}', {input} = 1e6 }}"))),
            "",
            &["node `out`", "limit"],
        );
        for source in ["1", "'coords.uv'"] {
            let nodes = format!(
                "out = {{ type = '{pattern}', {input} = 'much' }}\nmuch = {{ type = 'math', operation = 'multiply', a = {source}, b = 1e6 }}"
            );
            Folder::with(probe(&nodes)).run("render scene.toml --width 4 --height 4").warns_once("`out`");
        }
    }
}

#[test]
fn a_chain_of_ten_thousand_nodes_renders() {
    let chain = |count: u32| {
        let link = |k: u32| format!("n{k} = {{ type = 'math', a = 'n{}', b = 1 }}\n", k + 1);
        let links: String = (0..count).map(link).collect();
        probe(&format!(
            "out = {{ type = 'math', a = 'n0', b = 0 }}\n{links}n{count} = {{ type = 'math', operation = 'greater_than', a = 'coords.uv', b = -1 }}"
        ))
    };
    assert_eq!(render(chain(10_000)).mean().x, 10_001.0);
    assert_refused(&Folder::with(chain(60_000)), "", &["nodes", "limit"]);
}

#[test]
fn a_lattice_of_mixes_does_not_explode() {
    let mix = |name: &str, k: u32| {
        format!("{name}{k} = {{ type = 'mix_shader', fac = 'coords.uv', a = 'a{0}', b = 'b{0}' }}\n", k + 1)
    };
    let lattice: String = (0..200).map(|k| mix("a", k) + &mix("b", k)).collect();
    let folder =
        Folder::with(probe(&format!("out.type = 'value'\n{lattice}a200.type = 'emission'\nb200.type = 'emission'")));
    assert!((folder.render("--set materials.probe.surface=a0").mean().x - 1.0).abs() < 1e-4);
}
