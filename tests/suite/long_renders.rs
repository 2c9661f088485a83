//! Stopping, resuming, and sharing a render among machines.

use std::process::{Child, Stdio};

use crate::harness::*;

/// Starts a render that is far from done when its first checkpoint appears.
fn start(folder: &Folder) -> Child {
    // In a background job the tests ignore Ctrl-C, and so would the render. A handler is not inherited.
    signal_hook::flag::register_conditional_default(signal_hook::consts::SIGINT, std::sync::Arc::new(true.into()))
        .unwrap();

    let mut command = folder.command("render scene.toml -o long.exr --samples 16000000 --checkpoint-every 0.02");
    let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    wait_for(|| folder.path("long.exr.checkpoint").exists().then_some(()));
    child
}

/// Resumes to a little beyond the checkpoint, and compares with a render that never stopped.
fn assert_resumes(folder: &Folder) {
    let bytes = folder.read("long.exr.checkpoint");
    let sums = bytes.splitn(3, |&byte| byte == b'\n').nth(2).unwrap();
    let samples = f64::from_le_bytes(sums[..8].try_into().unwrap()) as u32 + 40;
    let report = folder.run(&format!("render scene.toml -o long.exr --samples {samples} --resume --json")).json();
    assert!(report["paths"].as_u64().unwrap() < 48 * 32 * u64::from(samples));
    assert!(folder.exr("long.exr") == folder.render(&format!("--samples {samples}")));
    assert!(!folder.path("long.exr.checkpoint").exists());
}

#[test]
fn resuming_after_a_kill_gives_the_same_bits() {
    let folder = Folder::with(STILL_LIFE);
    let mut child = start(&folder);
    child.kill().unwrap();
    child.wait().unwrap();
    assert_resumes(&folder);
}

#[cfg(unix)]
#[test]
fn ctrl_c_saves_the_image_and_a_checkpoint() {
    let folder = Folder::with(STILL_LIFE);
    let child = start(&folder);
    Run::of(std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())])).succeeds();
    let run = Run::from(child.wait_with_output().unwrap());
    assert!(run.status == Some(130) && run.out.contains("stopped early"), "{run:?}");
    assert!(folder.exr("long.exr").mean().x > 0.1);
    assert_resumes(&folder);
}

#[cfg(unix)]
#[test]
fn signals_in_quick_succession_and_closed_pipes_cost_nothing() {
    for signals in ["TERM TERM", "INT INT", "HUP TERM"] {
        let folder = Folder::with(STILL_LIFE);
        let mut child = start(&folder);
        drop((child.stdout.take(), child.stderr.take()));
        let script = format!("for signal in {signals}; do kill -$signal {}; done; true", child.id());
        Run::of(std::process::Command::new("sh").args(["-c", &script])).succeeds();
        assert_eq!(child.wait().unwrap().code(), Some(130), "{signals}");
        assert!(folder.exr("long.exr").mean().x > 0.1);
        assert_resumes(&folder);
    }
}

#[cfg(unix)]
#[test]
fn a_signal_that_was_inherited_as_ignored_stays_so() {
    let folder = Folder::with(STILL_LIFE);
    let hang_up =
        "trap '' HUP; (until [ -e long.exr.checkpoint -o -e long.exr ]; do sleep 0.01; done; kill -HUP $$) & true";
    let run = folder.run_after(hang_up, "render scene.toml -o long.exr --samples 2000 --checkpoint-every 0.02 --json");
    assert_eq!(run.json()["finished"], true);
}

#[test]
fn a_time_limit_stops_early_and_only_the_same_render_resumes() {
    let folder = Folder::with(STILL_LIFE);
    let report = folder.run("render scene.toml -o long.exr --samples 16000000 --time-limit 0.05 --json").json();
    assert!(report["finished"] == false && report["samples"].as_f64() >= Some(1.0), "{report}");
    let resume = |flags: &str| folder.run(&format!("render scene.toml -o long.exr --samples 9999 --resume {flags}"));
    for change in ["--seed 1", "--width 49", "--set lights.0.power=41"] {
        resume(change).refuses(&["another scene"]);
    }
    let whole = folder.read("long.exr.checkpoint");
    folder.write("long.exr.checkpoint", &whole[..whole.len() - 100]);
    resume("").refuses(&["damaged"]);
    folder.write("long.exr.checkpoint", whole);
    folder.write("scene.toml", format!("# A comment changes nothing.{STILL_LIFE}"));
    assert_resumes(&folder);
}

#[test]
fn parts_merge_into_the_single_render() {
    let folder = Folder::with(STILL_LIFE);
    (1..=3)
        .for_each(|k| drop(folder.run(&format!("render scene.toml --passes --transparent --part {k}/3")).succeeds()));
    folder.run("merge scene.3.exr scene.1.exr scene.2.exr -o whole.exr").succeeds();
    let merged = folder.exr("whole.exr");
    let single = folder.render("--passes --transparent");
    for (name, values) in &single.channels {
        assert!(
            values.iter().zip(&merged.channels[name]).all(|(a, b)| (a - b).abs() <= 1e-6 * a.abs().max(1.0)),
            "{name}"
        );
    }

    folder.run("render scene.toml --passes --transparent --seed 5 --part 3/3 -o other.exr").succeeds();
    let merge = |parts: &str| folder.run(&format!("merge scene.1.exr scene.2.exr {parts} -o whole.exr"));
    merge("").refuses(&["3/3 is missing"]);
    merge("scene.3.exr scene.2.exr").refuses(&["2/3 is repeated"]);
    merge("other.exr").refuses(&["other.exr", "foreign"]);
    merge("scene.3.exr out.exr").refuses(&["out.exr", "foreign"]);
    folder.run("render scene.toml --part 0/3").refuses(&["K from 1"]);
}

#[test]
fn a_part_is_rendered_without_adaptive_sampling() {
    let folder = Folder::with(STILL_LIFE);
    folder.run("render scene.toml --samples 64 --noise-threshold 0.5 --part 1/1 -o part.exr").warns_once("adaptive");
    assert!(folder.exr("part.exr") == folder.render("--samples 64"));
}
