//! glTF, PLY and STL models, and arrays of instances.

use base64::Engine;
use ivyray::glam::Vec3;
use serde_json::{Value, json};

use crate::harness::*;

/// A square in the upper right of the view, as Z-up corners.
const CORNERS: [[f32; 3]; 4] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 0.5, 0.0], [0.0, 0.5, 0.0]];
const TRIANGLES: [[usize; 3]; 2] = [[0, 1, 2], [0, 2, 3]];

fn floats(numbers: &[f32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

/// The square in Y-up glTF, whose material is red.
pub fn gltf() -> Value {
    let positions = CORNERS.map(|[x, y, z]| [x, z, -y]);
    let uvs = [0.0, 1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0];
    let bytes = [floats(positions.as_flattened()), floats(&uvs), vec![0, 1, 2, 0, 2, 3]].concat();
    json!({
        "asset": { "version": "2.0" },
        "scenes": [{ "nodes": [0] }],
        "nodes": [{ "mesh": 0 }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0, "TEXCOORD_0": 1 }, "indices": 2, "material": 0 }] }],
        "materials": [{ "name": "paint", "emissiveFactor": [1, 0, 0] }],
        "accessors": [
            { "bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3" },
            { "bufferView": 0, "byteOffset": 48, "componentType": 5126, "count": 4, "type": "VEC2" },
            { "bufferView": 0, "byteOffset": 80, "componentType": 5121, "count": 6, "type": "SCALAR" },
        ],
        "bufferViews": [{ "buffer": 0, "byteLength": bytes.len() }],
        "buffers": [{ "byteLength": bytes.len(), "uri": data_uri(&bytes) }],
    })
}

fn data_uri(bytes: &[u8]) -> String {
    format!("data:application/octet-stream;base64,{}", base64::engine::general_purpose::STANDARD.encode(bytes))
}

/// The square in green, in this `format` of PLY.
pub fn ply(format: &str) -> Vec<u8> {
    let mut bytes = format!(
        "ply\nformat {format} 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n\
         property uchar red\nproperty uchar green\nproperty uchar blue\n\
         element face 1\nproperty list uchar uchar vertex_indices\nend_header\n"
    )
    .into_bytes();
    for corner @ [x, y, z] in CORNERS {
        bytes.extend(match format {
            "ascii" => format!("{x} {y} {z} 0 255 0\n").into_bytes(),
            "binary_little_endian" => [floats(&corner), vec![0, 255, 0]].concat(),
            _ => [corner.map(f32::to_be_bytes).as_flattened(), &[0, 255, 0]].concat(),
        });
    }
    bytes.extend(if format == "ascii" { &b"4 0 1 2 3\n"[..] } else { &[4, 0, 1, 2, 3] });
    bytes
}

pub fn text_stl() -> Vec<u8> {
    let vertex = |index: usize| format!("vertex {} {} 0\n", CORNERS[index][0], CORNERS[index][1]);
    let facet = |corners: [usize; 3]| {
        format!("facet normal 0 0 1\nouter loop\n{}endloop\nendfacet\n", corners.map(vertex).concat())
    };
    format!("solid a\n{}endsolid a\n", TRIANGLES.map(facet).concat()).into_bytes()
}

/// A binary file whose header begins as a text file's does.
pub fn binary_stl() -> Vec<u8> {
    let triangle = |corners: [usize; 3]| {
        [floats(&[0.0; 3]), floats(corners.map(|index| CORNERS[index]).as_flattened()), vec![0; 2]].concat()
    };
    [format!("{:80}", "solid").into_bytes(), 2_u32.to_le_bytes().into(), TRIANGLES.map(triangle).concat()].concat()
}

fn with_model(bytes: impl AsRef<[u8]>) -> Folder {
    let folder = Folder::with(format!("{FROM_ABOVE}world.color = 0.001\nobjects = [{{ mesh = 'model' }}]"));
    folder.write("model", bytes);
    folder
}

fn with_gltf(change: impl FnOnce(&mut Value)) -> Folder {
    let mut model = gltf();
    change(&mut model);
    with_model(model.to_string())
}

/// The pixels that the model covers.
fn covered(folder: &Folder, flags: &str) -> Vec<(usize, usize)> {
    let image = folder.render(&format!("--transparent {flags}"));
    (0..32 * 32).filter(|&at| image.channels["A"][at] > 0.5).map(|at| (at % 32, at / 32)).collect()
}

/// The pixels of the square, if its top left is at `left` and `top`.
fn square_at(left: usize, top: usize) -> Vec<(usize, usize)> {
    (top..top + 8).flat_map(|y| (left..left + 16).map(move |x| (x, y))).collect()
}

#[test]
fn the_contents_tell_the_format_and_which_way_is_up() {
    let plys = ["ascii", "binary_little_endian", "binary_big_endian"].map(ply);
    for bytes in plys.into_iter().chain([gltf().to_string().into(), text_stl(), binary_stl()]) {
        let folder = with_model(&bytes);
        assert_eq!(covered(&folder, ""), square_at(16, 8), "{}", String::from_utf8_lossy(&bytes));
        folder.run("render model --width 8 --height 8 --samples 1").succeeds();
    }
    assert_eq!(covered(&with_model(text_stl()), "--set objects.0.up=y"), []);
}

#[test]
fn a_model_keeps_its_colours_unless_the_scene_has_a_material_of_that_name() {
    let image = with_model(ply("ascii")).render("--passes");
    assert_eq!(["albedo.R", "albedo.G"].map(|name| image.channels[name][12 * 32 + 20]), [0.0, 1.0]);

    let folder = with_gltf(|_| {});
    assert!(folder.render("").at(20, 12).abs_diff_eq(Vec3::X, 0.01));
    let own = "--set materials.paint={surface='a',nodes.a={type='emission',color=[0,0,1]}}";
    assert!(folder.render(own).at(20, 12).abs_diff_eq(Vec3::Z, 0.01));
}

#[test]
fn a_texture_has_its_top_row_at_v_zero_and_its_alpha_cuts_out() {
    let mut png = std::io::Cursor::new(Vec::new());
    let texels = image::RgbaImage::from_fn(1, 2, |_, y| image::Rgba([255, 255, 255, if y == 0 { 255 } else { 0 }]));
    texels.write_to(&mut png, image::ImageFormat::Png).unwrap();
    let folder = with_gltf(|model| {
        model["images"] = json!([{ "uri": data_uri(png.get_ref()) }]);
        model["textures"] = json!([{ "source": 0 }]);
        model["materials"][0] =
            json!({ "alphaMode": "MASK", "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 } } });
    });
    assert_eq!(covered(&folder, ""), square_at(16, 8)[..4 * 16]);
}

#[test]
fn nodes_place_instances_of_one_mesh() {
    let folder = with_gltf(|model| {
        model["nodes"] = json!([
            { "mesh": 0, "translation": [-1, 0, 0], "children": [1] },
            { "mesh": 0, "translation": [1, 0, 1] },
        ]);
    });
    assert_eq!(covered(&folder, ""), [square_at(0, 8), square_at(16, 24)].concat());
    let plant = "grow model --ivy --set objects.0.ivy.0.length=0.3 --texture-size 16 -o ivy.obj";
    folder.run(plant).succeeds();
}

#[test]
fn compressed_models_look_like_the_plain_one() {
    let render = |name: &str| {
        let bytes = std::fs::read(in_repository(&format!("tests/data/models/{name}.glb"))).unwrap();
        with_model(bytes).render("--set world.color=1 --samples 16")
    };
    let plain = render("ball");
    assert!(plain.at(16, 16).abs_diff_eq(Vec3::new(0.8, 0.33, 0.14), 0.1), "{}", plain.at(16, 16));
    for name in ["ball_draco", "ball_meshopt"] {
        assert!(render(name).rms_difference(&plain) < 0.02, "{name}");
    }
}

#[test]
fn what_is_left_out_is_one_warning() {
    let folder = with_gltf(|model| {
        model["cameras"] = json!([{}]);
        model["extensionsUsed"] = json!(["KHR_materials_volume"]);
    });
    folder.run("check scene.toml").warns_once("KHR_materials_volume");
    folder.run("check scene.toml").warns_once("cameras");
}

#[test]
fn another_format_is_named() {
    let files = [
        ("Kaydara FBX Binary  \0", "FBX"),
        ("<?xml version='1.0'?>\n<COLLADA>", "Collada"),
        ("#usda 1.0", "USD"),
        ("BLENDER-v500", ".blend"),
    ];
    for (start, name) in files {
        with_model(start).run("render model").refuses(&[name, ".glb"]);
    }
}

#[test]
fn a_files_own_counts_and_links_are_not_trusted() {
    let faults = [
        ("/accessors/0/count", json!(4_000_000_000_u32), "/accessors/0"),
        ("/accessors/0/count", json!(2), "2 vertices"),
        ("/accessors/0", json!({ "componentType": 5126, "count": 4_000_000_000_u32, "type": "VEC3" }), "far more"),
        ("/bufferViews/0/byteLength", json!(999), "/bufferViews/0"),
        ("/nodes/0", json!({ "mesh": 0, "children": [0] }), "circle"),
        ("/nodes/0/mesh", json!(7), "/nodes/0/mesh"),
        ("/buffers/0/uri", json!("https://example.invalid/a.bin"), "network"),
    ];
    for (place, value, words) in faults {
        let folder = with_gltf(|model| *model.pointer_mut(place).unwrap() = value);
        folder.run_after("ulimit -v 1000000", "check scene.toml --threads 2").refuses(&["model", words]);
    }

    let ball = std::fs::read(in_repository("tests/data/models/ball.glb")).unwrap();
    for whole in [ball, ply("ascii"), ply("binary_little_endian"), text_stl(), binary_stl()] {
        with_model(&whole[..whole.len() - 12]).run("check scene.toml").refuses(&["model"]);
    }
    let absurd = String::from_utf8(ply("ascii")).unwrap().replace("vertex 4", "vertex 4000000000");
    with_model(absurd).run_after("ulimit -v 1000000", "check scene.toml --threads 2").refuses(&["model"]);
}

#[test]
fn an_array_places_instances() {
    let array = |shape: &str, rows: &[[f32; 13]]| {
        let header = format!("{{'descr': '<f4', 'fortran_order': False, 'shape': {shape}, }}\n");
        let length = (header.len() as u16).to_le_bytes();
        [b"\x93NUMPY\x01\x00", &length[..], header.as_bytes(), &floats(rows.as_flattened())].concat()
    };
    let row = |x: f32, y: f32| [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, x, y, 0.0, 0.5];
    let folder = with_model(text_stl());
    let flag = "--set objects.0.instances=rows.npy";

    folder.write("rows.npy", array("(2, 13)", &[row(-1.0, 0.0), row(0.0, -1.0)]));
    assert_eq!(covered(&folder, flag), [square_at(0, 8), square_at(16, 24)].concat());
    for (shape, x, words) in [("(9, 13)", 0.0, "header"), ("(13, 1)", 0.0, "rows of 13"), ("(1, 13)", f32::NAN, "NaN")]
    {
        folder.write("rows.npy", array(shape, &[row(x, 0.0)]));
        folder.run(&format!("check scene.toml {flag}")).refuses(&["rows.npy", words]);
    }
}
