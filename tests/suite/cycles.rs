//! Scenes against the images that Cycles made of them.

use std::path::{Path, PathBuf};

use ivyray::glam::Vec3;

use crate::harness::*;

fn files(kind: &str, extension: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(in_repository("tests/data/cycles").join(kind)).unwrap();
    let files: Vec<_> = entries
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension() == Some(extension.as_ref()))
        .collect();
    assert!(files.len() >= 10);
    files
}

fn scenes(kind: &str) -> Vec<PathBuf> {
    let scenes = files(kind, "toml");
    assert!(scenes.len() > 20);
    scenes
}

/// Our image and Cycles'. An instruction set that this processor lacks falls back to its widest.
fn pair(scene: &Path, instructions: &str) -> (Exr, Exr) {
    let folder = Folder::new();
    Run::of(folder.command("render -o out.exr").arg(scene).env("IVYRAY_SIMD", instructions)).succeeds();
    (folder.exr("out.exr"), Exr::read(&scene.with_extension("exr")))
}

#[test]
fn nodes_give_cycles_values_at_every_vector_width() {
    for (scene, instructions) in scenes("exact").iter().flat_map(|s| ["avx512", "avx2", "portable"].map(|i| (s, i))) {
        let (ours, theirs) = pair(scene, instructions);
        // Wiggles divides a distance by a small width.
        let tolerance = if scene.to_string_lossy().contains("wiggles") { 0.01 } else { 0.002 };
        let wrong = ours.differences(&theirs).filter(|&difference| difference > tolerance).count();
        assert!(wrong * 1000 <= ours.pixels.len() * 3, "{} on {instructions}: {wrong} pixels", scene.display());
    }
}

/// The scene beside each shader shows four of its outputs.
#[test]
fn osl_shaders_give_cycles_values() {
    for shader in [files("osl", "osl"), files("osl/corners", "osl")].concat() {
        let scene = shader.with_extension("toml");
        if std::fs::read_to_string(&scene).unwrap().contains("lights") {
            assert_same_light(&scene, "");
            continue;
        }
        let (ours, theirs) = pair(&scene, "");
        let wrong = ours.differences(&theirs).filter(|&difference| difference > 0.003).count();
        assert!(wrong * 100 <= ours.pixels.len(), "{}: {wrong} pixels", shader.display());
    }
}

/// The manual states how much brighter a lamp's glint in rough glass may be.
#[test]
fn a_lamp_in_rough_glass_differs_no_more_than_is_known() {
    for (name, limit) in [("rough_glass", 0.12), ("clamped_glint", 0.22)] {
        let (ours, theirs) = pair(&in_repository(&format!("tests/data/cycles/known/{name}.toml")), "");
        let worst = block_errors(&ours, &theirs).into_iter().fold(0.0, f32::max);
        assert!(worst <= limit, "{name}: {worst}");
    }
}

/// The relative error of each channel in each block of 8 × 8 pixels.
fn block_errors(ours: &Exr, theirs: &Exr) -> Vec<f32> {
    let block = |image: &Exr, x: usize, y: usize| (0..64).map(|k| image.at(x + k % 8, y + k / 8)).sum::<Vec3>() / 64.0;
    let corners =
        (0..ours.pixels.len() / ours.width / 8).flat_map(|y| (0..ours.width / 8).map(move |x| (x * 8, y * 8)));
    corners
        .flat_map(|(x, y)| ((block(ours, x, y) - block(theirs, x, y)).abs() / (block(theirs, x, y) + 0.02)).to_array())
        .collect()
}

fn assert_same_light(scene: &Path, instructions: &str) {
    let (ours, theirs) = pair(scene, instructions);
    let name = scene.file_stem().unwrap().to_string_lossy();
    let delicate =
        ["article_", "bump", "normal_map", "glass", "principled"].iter().any(|start| name.starts_with(start));
    let errors = block_errors(&ours, &theirs);
    let figures = [
        ((ours.mean() / theirs.mean() - 1.0).abs().max_element(), 0.01),
        (errors.iter().sum::<f32>() / errors.len() as f32, 0.01),
        (errors.iter().fold(0.0, |most, error| error.max(most)), 0.08),
    ];
    let slack = if delicate { 2.0 } else { 1.0 };
    assert!(figures.iter().all(|(figure, limit)| *figure <= limit * slack), "{name} on {instructions}: {figures:?}");
}

#[test]
fn light_agrees_with_cycles() {
    scenes("lit").iter().for_each(|scene| assert_same_light(scene, ""));
}

#[test]
fn light_agrees_with_cycles_on_narrower_vectors() {
    for name in ["article_leaf", "glass", "light_mesh"] {
        let scene = in_repository(&format!("tests/data/cycles/lit/{name}.toml"));
        ["avx2", "portable"].into_iter().for_each(|instructions| assert_same_light(&scene, instructions));
    }
}

#[test]
fn white_surfaces_vanish_in_a_white_furnace() {
    let shaders = [
        "type = 'diffuse', color = 1",
        "type = 'diffuse', color = 1, roughness = 0.8",
        "type = 'translucent', color = 1",
        "type = 'transparent'",
        "type = 'glossy', color = 1, roughness = 0",
        "type = 'glossy', color = 1, roughness = 0.4",
        "type = 'glossy', color = 1, roughness = 1",
        "type = 'glass', roughness = 0",
        "type = 'glass', roughness = 0.5",
        "type = 'principled', base_color = 1",
        "type = 'principled', base_color = 1, metallic = 1",
        "type = 'principled', base_color = 1, coat_weight = 1, coat_roughness = 0.3",
        "type = 'principled', base_color = 1, sheen_weight = 1",
        "type = 'principled', base_color = 1, transmission_weight = 1, roughness = 0.3",
    ];
    for shader in shaders {
        let scene = format!(
            "{FROM_ABOVE}world.color = 1\nobjects = [{{ shape = 'sphere', material = 'white', scale = 1.45 }}]\n\
             materials.white = {{ surface = 'white', nodes.white = {{ {shader} }} }}"
        );
        let mean = Folder::with(scene).render("--samples 128 --set render.max_bounces=200").mean();
        assert!(mean.abs_diff_eq(Vec3::ONE, 0.015), "{shader}: {mean}");
    }
}
