//! What a shader prints, and what the compiler says of a shader that oslc would refuse or warn of.

use super::{folder_with, shader};

fn said(source: &str) -> Vec<String> {
    let run = folder_with(source).run("render scene.toml -o out.exr --set world.color=1");
    run.succeeds().err.lines().map(Into::into).collect()
}

#[test]
fn each_distinct_message_is_printed_once_with_its_line() {
    let lines = said(&shader(
        "X = 1;\nif (P[0] > 0) printf(\"side %d of %s\\n\", P[1] > 0, \"two\");\nif (P[0] > 9) error(\"far\");",
    ));
    assert!(lines.len() == 2 && lines.iter().all(|line| line.contains("`printf` at ./s.osl:3")), "{lines:?}");
    assert!(lines[0].ends_with("side 0 of two") && lines[1].ends_with("side 1 of two"), "{lines:?}");
}

#[test]
fn a_loop_prints_only_the_rounds_that_it_runs() {
    let lines = said(&shader("for (int i = 0; i < 2 + (P[0] > 0.3); i++) warning(\"%d\", i);"));
    assert_eq!(lines.iter().map(|line| line.chars().last().unwrap()).collect::<String>(), "012");
}

#[test]
fn messages_are_bounded() {
    let lines = said(&shader("printf(\"%g\", P);"));
    assert!(lines.len() == 11 && lines[10].contains("further messages"), "{lines:?}");
}

#[test]
fn what_oslc_warns_of_is_a_warning() {
    let cases = [
        ("color c = (1, .5, .2);", "bare parentheses"),
        ("void f(float x) { x = 1; }", "no `output`"),
        ("int n = u;", "rounded"),
    ];
    for (statements, words) in cases {
        let lines = said(&shader(statements));
        assert!(lines.len() == 1 && lines[0].contains(words) && lines[0].contains("s.osl:2"), "{lines:?}");
    }
}

#[test]
fn what_oslc_refuses_is_an_error() {
    let cases = [
        ("float f() { X = 1; }", "never returns"),
        ("float f() { return; }", "has to return"),
        ("printf(\"%d\", u);", "cannot print a `float`"),
        ("printf(\"%g %g\", u);", "2 places"),
        ("#include \"vector2.h\"", "IVYRAY_OSL_PATH"),
    ];
    for (statements, words) in cases {
        folder_with(shader(statements)).run("check scene.toml").refuses(&[words, "s.osl:2"]);
    }
}

#[test]
fn the_loop_that_does_not_end_is_named() {
    let folder = folder_with(shader(
        "for (int i = 0; i < 9 + P[0]; i++)\nwhile (P[0] < 5)\nfor (int k = 0; k < 4 + u; k++) X += k;",
    ));
    folder.run("render scene.toml -o out.exr").refuses(&["s.osl:3 does not end"]);
}

#[test]
fn headers_are_found_along_the_include_path() {
    let folder = folder_with(format!("#include \"far.h\"\n{}", shader("X = FAR;")));
    folder.write("elsewhere/far.h", "#define FAR 2");
    assert!(folder.command("check scene.toml").env("IVYRAY_OSL_PATH", "elsewhere").output().unwrap().status.success());
}
