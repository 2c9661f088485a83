//! The commands that help to get started.

use crate::harness::*;

#[test]
fn every_example_is_written_with_its_assets_and_renders() {
    let list = Folder::new().run("example").succeeds().out;
    let names: Vec<_> = list.lines().map(|line| line.split(' ').next().unwrap()).collect();
    assert!(names.len() >= 11 && names.contains(&"ivy") && names.contains(&"noodles"));
    for name in names {
        let folder = Folder::new();
        folder.run(&format!("example {name} here")).succeeds();
        let run = folder.run(&format!("render here/{name}.toml -o out.exr --width 32 --height 18 --samples 2"));
        assert_eq!(run.succeeds().err, "");
        assert!(folder.exr("out.exr").mean().max_element() > 0.02, "{name}");
    }
}

#[test]
fn an_example_spares_a_file_that_was_edited() {
    let folder = Folder::new();
    folder.write("ivy.toml", "mine");
    folder.run("example ivy .").refuses(&["ivy.toml", "exists"]);
    folder.run("example ivi .").refuses(&["`ivy`"]);
    assert_eq!(folder.read("ivy.toml"), b"mine");
}

#[test]
fn nodes_lists_types_and_sockets() {
    let folder = Folder::new();
    assert!(folder.run("nodes").succeeds().out.contains("wiggles"));
    let leaf = folder.run("nodes leaf").succeeds().out;
    assert!(leaf.lines().any(|line| ["angle1", "70", "base"].iter().all(|word| line.contains(word))), "{leaf}");
    folder.run("nodes laef").refuses(&["did you mean `leaf`"]);
}

#[test]
fn the_reference_page_is_current() {
    let page = std::fs::read_to_string(in_repository("docs/reference.md")).unwrap();
    assert!(
        Folder::new().run("nodes --markdown").succeeds().out == page,
        "run `ivyray nodes --markdown > docs/reference.md`"
    );
}

#[test]
fn check_reports_all_errors_and_renders_nothing() {
    let folder = Folder::with(STILL_LIFE);
    assert!(folder.run("check scene.toml").succeeds().out.contains("no errors"));
    folder.write(
        "scene.toml",
        STILL_LIFE.replace("power", "powr").replace("width = 0.2", "widht = 0.2").replace("\"ball\"", "\"bal\""),
    );
    folder.run("check scene.toml").refuses(&["`power`?", "`width`?", "`ball`?"]);
    assert!(!folder.path("scene.png").exists());
}

#[test]
fn the_schema_and_completions_know_every_name() {
    let folder = Folder::new();
    let schema = folder.run("schema").json();
    assert_eq!(schema["properties"]["render"]["properties"]["samples"]["default"], 64);
    assert!(schema.to_string().contains("tooth_lean"));
    for shell in ["bash", "zsh", "fish"] {
        assert!(folder.run(&format!("completions {shell}")).succeeds().out.contains("noise-threshold"));
    }
}

#[test]
fn check_prints_the_programs_of_the_compilers_worked_example() {
    let source = std::fs::read_to_string(in_repository("src/material/mod.rs")).unwrap();
    let comment: Vec<_> = source.lines().filter_map(|line| line.strip_prefix("//! ")).collect();
    let comment = comment.join("\n");
    let blocks: Vec<_> =
        comment.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap().1).collect();
    let printed = Folder::with(blocks[0]).run("check scene.toml --programs").succeeds().out;
    assert!(blocks[2].lines().count() > 9 && printed.contains(blocks[2]), "{printed}");
    assert!(printed.lines().any(|line| line.contains("call fractal") && line.contains(" if r")), "{printed}");
}
