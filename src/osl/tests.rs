//! The whole compiler, on shaders that fold to a number.

use std::cell::RefCell;
use std::path::Path;

use super::{Shader, run};
use crate::error::Result;
use crate::schema::Settings;
use crate::shading::{Node, ShadingPoint, Signal, Viewpoint};
use crate::vm::{Tape, ZERO};

fn compute(statements: &str) -> Result<Option<f32>> {
    let text = format!("shader test(output float X = 0) {{\n{statements}\n}}");
    let shader = Shader::compile(Path::new("test.osl"), text, |_| {})?;
    let (_, outputs) = Tape::record(|| {
        let node = Node {
            name: "test",
            place: "here",
            settings: &Settings::new([].into()),
            outputs: &[],
            used: &[true],
            point: &ShadingPoint::load(&Viewpoint::default()),
            viewpoint: &Viewpoint::default(),
            follow: &|_, _| Signal::Number(ZERO),
            warnings: &RefCell::default(),
        };
        run(&shader, &node, |_| None)
    });
    Ok(outputs?[0].number().constant())
}

/// The number that `statements` leave in `X`.
pub fn value_of(statements: &str) -> f32 {
    compute(statements).unwrap().unwrap()
}

#[test]
fn what_is_known_before_the_render_folds_away() {
    let cases = [
        ("X = 7 / 2 + 7 % 4 + (1 << 4) + (-7 / 2);", 19.0),
        ("int big = 16777217; X = big - 16777216;", 1.0),
        ("for (int i = 0; i < 5; i++) { if (i == 1) continue; if (i == 4) break; X += i; }", 5.0),
        ("int n = 3; do X += n; while (--n);", 6.0),
        ("float a[3] = {1, 2, 3}; a[1] *= 4; X = a[1] + arraylength(a);", 11.0),
        ("void swap(output float a, output float b) { float t = a; a = b; b = t; } float y = 2; swap(X, y);", 2.0),
        ("string s = concat(\"ab\", format(\"%d\", 12)); X = strlen(s) + (s == \"ab12\");", 5.0),
        ("X = transform(matrix(2,0,0,0, 0,2,0,0, 0,0,2,0, 1,0,0,1), point(3, 0, 0))[0];", 7.0),
        ("X = 1; exit(); X = 2;", 1.0),
        ("X = 1 / 0.0 + sqrt(-1) + 5 / 0;", 0.0),
    ];
    for (statements, expected) in cases {
        assert_eq!(value_of(statements), expected, "{statements}");
    }
}

#[test]
fn an_index_out_of_range_is_clamped() {
    assert_eq!(value_of("float a[3] = {1, 2, 3}; int i = 9; X = a[i] * 10 + a[-i];"), 31.0);
}

#[test]
fn what_depends_on_the_point_stays_on_the_tape() {
    assert_eq!(compute("X = P[0] > 0 ? 1 : 2;").unwrap(), None);
}

#[test]
fn an_error_has_its_place_its_line_and_a_way_out() {
    let message = compute("float width = 1;\nX = widht;").unwrap_err().to_string();
    for words in ["test.osl:3:5", "X = widht;", "did you mean `width`"] {
        assert!(message.contains(words), "{message}");
    }
}
