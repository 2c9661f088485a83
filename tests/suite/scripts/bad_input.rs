use super::{folder_with, shader};

#[track_caller]
fn is_refused(source: &str, words: &[&str]) {
    let folder = folder_with(source);
    folder.run_after("ulimit -v 2000000", "render scene.toml -o out.exr").refuses(words);
    assert!(!folder.path("out.exr").exists());
}

#[test]
fn what_never_ends_is_an_error() {
    is_refused(&shader("while (P[0] < 5) X += 1;"), &["s.osl", "does not end"]);
    is_refused(&shader("for (;;) X += 1;"), &["does not end"]);
    is_refused(&format!("float f(float x) {{ return f(x); }}\n{}", shader("X = f(1);")), &["s.osl:1:", "itself"]);
    is_refused("#include \"s.osl\"\n", &["s.osl:1:", "without end"]);
}

#[test]
fn what_grows_without_bounds_is_an_error() {
    let macros: String = (1..60).map(|n| format!("#define M{n} M{0} + M{0}\n", n - 1)).collect();
    is_refused(&format!("#define M0 1\n{macros}{}", shader("X = M59;")), &["s.osl:", "limit"]);

    let calls = |n: u32| format!("float f{n}(float x) {{ return f{0}(x) + f{0}(x * x); }}\n", n - 1);
    let functions: String = (1..60).map(calls).collect();
    let source = format!("float f0(float x) {{ return sin(x); }}\n{functions}{}", shader("X = f59(u);"));
    is_refused(&source, &["s.osl:", "limit"]);

    is_refused(&shader("float a[2000000000];"), &["s.osl:2:", "limit"]);
    is_refused(&shader("string s = \"ab\"; for (int i = 0; i < 60; i++) s = concat(s, s); X = strlen(s);"), &["limit"]);
}

#[test]
fn deep_nesting_is_an_error() {
    let nest =
        |open: &str, middle: &str, close: &str| format!("{}{middle}{}", open.repeat(50_000), close.repeat(50_000));
    let sources = [
        format!("X = {};", nest("(", "1", ")")),
        format!("X = {};", nest("- ", "1", "")),
        format!("X = {};", nest("u + ", "1", "")),
        format!("X = {};", nest("u ? 1 : ", "1", "")),
        format!("float a[2] = {};", nest("{", "1", "}")),
        nest("{", "", "}"),
        nest("if (u > 0) ", ";", ""),
        nest("if (u > 0) X = 1; else ", ";", ""),
        format!("#if {}\n#endif", nest("(", "1", ")")),
        format!("#define F(x) x\nX = {};", nest("F(", "1", ")")),
    ];
    for source in sources {
        is_refused(&shader(&source), &["s.osl:", "limit"]);
    }
}

#[test]
fn what_ivyray_lacks_is_named() {
    is_refused(&shader("X = trace(P, N);"), &["s.osl:2:5", "`trace`"]);
    is_refused(&shader("setmessage(\"a\", 1); getmessage(\"a\", X);"), &["`setmessage`"]);
}

#[test]
fn every_encoding_reads_the_same() {
    let text = format!("// café\n#define HALF \\\n 0.5\n{}", shader("X = HALF;")).replace('\n', "\r\n");
    let utf16 = [0xfeff].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let latin1 = text.chars().map(|c| c as u8).collect();
    for bytes in [utf16, latin1, text.into_bytes()] {
        assert_eq!(folder_with(bytes).render("").mean().x, 0.5);
    }
}
