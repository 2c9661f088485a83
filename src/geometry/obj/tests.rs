use std::path::Path;

use glam::{Vec2, Vec3};

use super::read::{Obj, parse};
use crate::geometry::{Mesh, ModelFile, area_vector};

const CORNERS: &str = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 1\n";

fn read(text: &str) -> Obj {
    parse(text.as_bytes(), Path::new("a.obj")).unwrap()
}

fn refusal(text: &str) -> String {
    ModelFile::parse(text.into(), Path::new("a.obj")).err().unwrap().to_string()
}

fn normals(mesh: &Mesh, triangle: usize) -> [Vec3; 3] {
    mesh.triangles[triangle].corners.map(|corner| mesh.normals[corner.normal as usize])
}

#[test]
fn odd_spellings_of_numbers() {
    for line in
        ["v .5 -2. +1e1", "v 0,5 -2,0 10", "v 5.0D-01 −2 10.0f", "v\t0.5 \\\n -2 10 1 # w", "v 0.5 -2 10 0.1 0.2 0.3"]
    {
        assert_eq!(read(&format!("{line}\n{CORNERS}f 1 2 3")).mesh.positions[0], Vec3::new(0.5, -2.0, 10.0), "{line}");
    }
}

#[test]
fn faces_with_and_without_uvs_keep_their_own() {
    let mesh = read(&format!("{CORNERS}vt 0.25 0.5\nvt 1\nf 1 2 3\nf 1/1 3/2 4/1\nf 1 2 4\nf 2/2 3/2 4/2")).mesh;
    let firsts: Vec<_> = mesh.triangles.iter().map(|triangle| mesh.uvs[triangle.corners[0].uv as usize]).collect();
    assert_eq!(firsts, [Vec2::ZERO, Vec2::new(0.25, 0.5), Vec2::ZERO, Vec2::X]);
}

#[test]
fn a_large_concave_warped_polygon_keeps_its_area() {
    let count = 2000;
    let step = std::f32::consts::TAU / 2000.0;
    let point = |k: u32| (Vec2::from_angle(k as f32 * step) * (1 + k % 2) as f32).extend((k % 3) as f32 * 1e-4);
    let positions: String = (0..count).map(point).map(|p| format!("v {} {} {}\n", p.x, p.y, p.z)).collect();
    let mesh = read(&format!("{positions}f{}", (1..=count).map(|k| format!(" {k}")).collect::<String>())).mesh;
    let area: f64 = mesh.triangles.iter().map(|triangle| area_vector(mesh.corners(triangle)).z.abs() / 2.0).sum();
    assert!((area - f64::from(count as f32 * step.sin())).abs() < 1e-3, "{area}");
}

#[test]
fn smoothing_groups_and_normals_without_length_get_normals() {
    let with = |first: &str, second: &str| read(&format!("{CORNERS}vn 0 0 0\n{first}\n{second}")).mesh;
    assert_eq!(normals(&with("f 1 2 3", "f 1 3 4"), 0), [Vec3::ZERO; 3]);
    assert_eq!(normals(&with("s 1\nf 1 2 3", "s 2\nf 1 3 4"), 0), [Vec3::Z; 3]);
    for mesh in [with("s 1\nf 1 2 3", "f 1 3 4"), with("f 1//1 2//1 3//1", "f 1//1 3//1 4//1")] {
        let [shared, own, _] = normals(&mesh, 0);
        assert!(shared == normals(&mesh, 1)[0] && shared.is_normalized() && shared.z < 0.99 && own == Vec3::Z);
    }
}

#[test]
fn all_that_is_skipped_gets_one_warning() {
    let obj = read(&format!("{CORNERS}l 1 2 3\nl 1 2\np 1\nf 1 2\nf 1 2 3"));
    assert_eq!(obj.mesh.triangles.len(), 1);
    assert_eq!(
        obj.left_out.warning(Path::new("a.obj")).unwrap(),
        "a.obj: skipped faces of fewer than three corners (1), lines (2), points (1)"
    );
}

#[test]
fn faults_are_named_with_their_line() {
    let cases = [
        ("f 1 2 5", "position index 5 is out of range"),
        ("f 0 1 2", "index 0"),
        ("f -5 1 2", "index -5"),
        ("f 1 2 99999999999999999999", "not the index"),
        ("v 0 nan 0", "NaN"),
        ("v 0 -1.#IND 0", "NaN"),
        ("v 0 1e99 0\nf 1 2 5", "infinite"),
        ("v 0 1", "needs 3 numbers"),
    ];
    for (line, cause) in cases {
        let error = refusal(&format!("{CORNERS}{line}\nf 1 2 3"));
        assert!(error.contains(cause) && error.contains("a.obj:5"), "{error}");
    }
    assert!(refusal(CORNERS).contains("no faces") && refusal("").contains("no faces"));
}

#[test]
fn colours_and_attributes_stay_with_their_vertices_in_any_order_of_faces() {
    let text = "v 9 9 9 1 1 1\nv 1 0 0 1 0 0\nv 0 1 0 0 1 0\nv 0 0 1 0 0 1\nvt 0 0\nvt 1 0\nvt 0 1\n\
                #ivyray_attribute place\n#va 0 0 1\n#va 1 0 0\n#va 0 1 0\nf 4/1 -2/3 2/2\n";
    let mut mesh = super::parse(text.as_bytes(), "painted.obj".as_ref()).unwrap().mesh;
    mesh.subdivide(2);
    for corner in mesh.triangles.iter().flat_map(|triangle| triangle.corners) {
        let expected = mesh.positions[corner.position as usize].extend(1.0);
        assert!(mesh.color(corner).abs_diff_eq(expected, 1e-5));
        assert_eq!(mesh.attribute(crate::geometry::AttributeId::of("place"), corner), Some(expected));
    }
}
