//! No failure costs an existing file.

use crate::harness::*;

#[test]
fn an_output_that_names_an_input_refuses() {
    let folder = Folder::with(probe("out = { type = 'image', file = 'scene.png' }"));
    image::GrayImage::new(2, 2).save(folder.path("scene.png")).unwrap();
    let before = [folder.read("scene.png"), folder.read("scene.toml")];
    for command in [
        "render scene.toml",
        "render scene.toml -o ./scene.toml",
        "render scene.toml -o a.png --checkpoint scene.toml",
        "bake scene.toml --material probe --output out -o scene.png",
        "compare scene.png scene.png --diff scene.png",
        "compare scene.png scene.png --report scene.png",
        "merge scene.png -o scene.png",
    ] {
        folder.run(command).refuses(&["one of the inputs"]);
    }
    assert_eq!([folder.read("scene.png"), folder.read("scene.toml")], before);
}

#[test]
fn an_unwritable_path_is_reported_before_the_render() {
    let folder = Folder::with(STILL_LIFE);
    folder.write("taken.png/file", "");
    for (output, cause) in
        [("absent/a.png", "does not exist"), ("taken.png", "not a regular file"), ("a.gif", "format")]
    {
        folder.run(&format!("render scene.toml --samples 16000000 -o {output}")).refuses(&[output, cause]);
    }
}

/// A limit on file sizes makes a write fail half way, like a full disk, or kills the process there.
#[cfg(unix)]
#[test]
fn a_full_disk_or_a_kill_while_writing_leaves_the_old_file() {
    let folder = Folder::with(STILL_LIFE);
    folder.write("out.exr", "the old picture");
    folder.run_after("trap '' XFSZ; ulimit -f 4", "render scene.toml -o out.exr").refuses(&["cannot write `out.exr`"]);
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 2);
    assert_eq!(folder.run_after("ulimit -c 0; ulimit -f 4", "render scene.toml -o out.exr").status, None);
    assert_eq!(folder.read("out.exr"), b"the old picture");
}
