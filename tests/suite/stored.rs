//! Files that earlier releases have stored. They are never made again: every later release has to open them.

use std::path::Path;

use crate::harness::*;

/// A folder with copies of the files in one of `tests/data`.
fn copy_of(name: &str) -> Folder {
    fn copy(from: &Path, to: &Path) {
        std::fs::create_dir_all(to).unwrap();
        for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap) {
            match entry.path().is_dir() {
                true => copy(&entry.path(), &to.join(entry.file_name())),
                false => drop(std::fs::copy(entry.path(), to.join(entry.file_name())).unwrap()),
            }
        }
    }
    let folder = Folder::new();
    copy(&in_repository("tests/data").join(name), &folder.path("."));
    folder
}

/// The pictures of a `scene` of so many `paths` that come from its stored checkpoint, and from its stored first part.
fn finish(folder: &Folder, scene: &str, paths: u64) -> [Exr; 2] {
    let report = folder.run(&format!("render {scene}.toml -o long.exr --resume --json")).json();
    assert!(report["paths"].as_u64().unwrap() < paths);
    folder.run(&format!("render {scene}.toml --part 2/2")).succeeds();
    folder.run(&format!("merge {scene}.1.exr {scene}.2.exr -o whole.exr")).succeeds();
    ["long.exr", "whole.exr"].map(|name| folder.exr(name))
}

#[test]
fn files_of_format_version_1_still_open() {
    let folder = copy_of("version_1");
    let single = folder.render("");
    for finished in finish(&folder, "scene", 8 * 8 * 256) {
        assert!(finished.rms_difference(&single) < 0.02);
    }
}

#[test]
fn a_scene_with_ivy_and_a_script_goes_on_to_its_stored_picture() {
    let folder = copy_of("version_1/garden");
    let stored = folder.exr("garden.exr");
    for finished in finish(&folder, "garden", 16 * 16 * 512) {
        assert!(finished.rms_difference(&stored) < 0.03 * stored.mean().y);
    }
}

#[test]
fn an_export_from_blender_keeps_its_picture() {
    let folder = copy_of("version_1/garden");
    let stored = folder.exr("exported.exr");
    assert_eq!(folder.run("render exported.toml -o now.exr").succeeds().err, "");
    assert!(folder.exr("now.exr").rms_difference(&stored) < 0.03 * stored.mean().y);
}
