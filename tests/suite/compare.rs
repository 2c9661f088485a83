//! `ivyray compare`.

use image::{Rgb, RgbImage};

use crate::harness::*;

fn pair() -> Folder {
    let folder = Folder::new();
    let checks = |size: u32, blue: u8| {
        RgbImage::from_fn(64, 48, move |x, y| Rgb([(x * 4) as u8, ((x / size + y / size) % 2 * 200) as u8, blue]))
    };
    checks(8, 40).save(folder.path("a.png")).unwrap();
    checks(9, 60).save(folder.path("b.png")).unwrap();
    folder
}

#[test]
fn figures_of_two_flat_images() {
    let folder = Folder::with(probe("out = { type = 'value', value = 0.5 }"));
    folder.run("render scene.toml -o b.exr").succeeds();
    folder.run("render scene.toml -o a.exr --set materials.probe.nodes.out.value=0.6").succeeds();
    let figures = folder.run("compare a.exr b.exr --json").json();
    for (name, value) in [("rmse", 0.1), ("relmse", 0.01 / 0.26), ("psnr", 20.0), ("mean_ratio", 1.2)] {
        assert!((figures[name].as_f64().unwrap() - value).abs() < 1e-4, "{figures}");
    }
    assert_eq!(folder.run("compare a.exr a.exr --json").json()["flip"], 0.0);
    folder.run("render scene.toml -o b.jpg").succeeds();
    assert!(folder.run("compare b.jpg b.exr --json").json()["rmse"].as_f64().unwrap() < 0.004);
}

#[test]
fn flip_is_nvidias() {
    // From flip-evaluator 1.7.
    let expected = 0.714_65;
    let flip = pair().run("compare a.png b.png --json").json()["flip"].as_f64().unwrap();
    assert!((flip - expected).abs() < 0.001, "{flip}");
}

#[test]
fn max_flip_sets_the_exit_status() {
    let folder = pair();
    assert_eq!(
        ["0.01", "0.99"].map(|most| folder.run(&format!("compare a.png b.png --max-flip {most}")).status),
        [Some(1), Some(0)]
    );
}

#[cfg(unix)]
#[test]
fn the_report_stands_alone_and_names_stay_text() {
    let folder = pair();
    folder.write("<script>@b@.png", folder.read("a.png"));
    folder.run("compare <script>@b@.png b.png --report page.html --diff heat.png").succeeds();
    let page = String::from_utf8(folder.read("page.html")).unwrap();
    assert!(page.contains("&lt;script&gt;@b@.png") && !page.contains("<script>@") && page.contains("range"));
    assert_eq!((page.matches("data:image/png;base64,iVBOR").count(), page.matches("http").count()), (3, 0));
    assert_eq!(folder.png("heat.png").dimensions(), (64, 48));
}

#[test]
fn different_sizes_are_refused() {
    let folder = pair();
    RgbImage::new(10, 20).save(folder.path("c.png")).unwrap();
    folder.run("compare a.png c.png").refuses(&["64 × 48", "10 × 20"]);
}
