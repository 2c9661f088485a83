//! Random graphs and damaged files are rendered or refused, with no panic and no NaN.

use fastrand::Rng;
use ivyray::internals::{parse_model, parse_obj, parse_scene, run_shader};
use serde_json::Value;

use crate::harness::*;
use crate::models;

/// More than the default, for a longer search.
fn rounds(default: u64) -> std::ops::Range<u64> {
    0..std::env::var("IVYRAY_ROUNDS").map_or(default, |rounds| rounds.parse().unwrap())
}

/// Tells whether the scene was accepted.
fn survives(scene: &[u8]) -> bool {
    let small = ["render.width=6", "render.height=4", "render.samples=2"];
    let attempt = || parse_scene(scene, &in_repository("scenes/scene.toml"), &small).and_then(|scene| scene.render());
    match std::panic::catch_unwind(attempt) {
        Ok(Err(_)) => false,
        Ok(Ok(image)) if image.pixels().as_flattened().iter().all(|value| value.is_finite()) => true,
        _ => panic!("on this scene:\n{}", String::from_utf8_lossy(scene)),
    }
}

fn number(rng: &mut Rng) -> f32 {
    let odd = [0.0, 1.0, -1.0, 1e-30, 1e-6, 1e6, -1e6, 1e12, -1e12, 90.0, 180.0];
    if rng.u8(..5) == 0 { odd[rng.usize(..odd.len())] } else { between(rng, -0.5, 3.0) }
}

/// A node of a kind from the schema, linked at random to `values` and `shaders`.
fn node(rng: &mut Rng, kind: &Value, values: &[String], shaders: &[String]) -> String {
    let mut text = format!("type = {}", kind["type"]["const"]);
    for (name, key) in kind.as_object().unwrap().iter().filter(|(name, _)| *name != "type") {
        let value = match (&key["enum"], key["type"].as_str()) {
            _ if name == "file" => "'../tests/data/palette.png'".into(),
            (_, Some("string")) => format!("'{}'", rng.choice(shaders).unwrap()),
            _ if rng.bool() => continue,
            (Value::Array(words), _) => rng.choice(words).unwrap().to_string(),
            (_, Some("boolean")) => rng.bool().to_string(),
            (_, Some("integer")) => rng.u8(1..=4).to_string(),
            (_, Some(_)) => format!("[[{:e}, {:e}], [0.5, 1]]", number(rng), number(rng)),
            _ if rng.bool() => format!("'{}'", rng.choice(values).unwrap()),
            _ => format!("{:e}", number(rng)),
        };
        text += &format!(", {name} = {value}");
    }
    text
}

#[test]
fn random_graphs() {
    let schema = Folder::new().run("schema").json();
    let nodes = &schema["properties"]["materials"]["additionalProperties"]["properties"]["nodes"];
    let kinds = nodes["additionalProperties"]["anyOf"].as_array().unwrap().iter().map(|kind| &kind["properties"]);
    let shader_names = [
        "diffuse",
        "glossy",
        "translucent",
        "transparent",
        "emission",
        "glass",
        "refraction",
        "sheen",
        "principled",
        "mix_shader",
        "add_shader",
    ];
    let (shader_kinds, value_kinds): (Vec<_>, Vec<_>) =
        kinds.partition(|kind| shader_names.iter().any(|name| kind["type"]["const"] == *name));
    let accepted = rounds(400).filter(|&seed| {
        let rng = &mut Rng::with_seed(seed);
        let mut scene = STILL_LIFE.replace("surface = \"paint\"", "surface = 'n7'\nMORE");
        let mut values = vec!["fibre".to_owned(), "bump".into()];
        let mut shaders = vec!["paint".to_owned()];
        for index in 0..8 {
            let kind = rng.choice(if index < 5 { &value_kinds } else { &shader_kinds }).unwrap();
            scene += &format!("n{index} = {{ {} }}\n", node(rng, kind, &values, &shaders));
            if index < 5 { &mut values } else { &mut shaders }.push(format!("n{index}"));
        }
        let method = ["bump", "displacement", "both"].get(rng.usize(..12));
        let more = method.map(|method| format!("displacement = 'n4'\ndisplacement_method = '{method}'"));
        survives(scene.replace("MORE", &more.unwrap_or_default()).as_bytes())
    });
    assert!(accepted.count() > 200);
}

#[test]
fn random_pattern_parameters() {
    let inputs = [
        ("leaf", "angle1 l1 angle2 l2 lobes lobe_angle lobe_scale teeth tooth_depth tooth_lean"),
        ("veins", "veins seed var width net_width squish squish2 squish3 up taper angle1 l1 l2 lobes lobe_scale"),
        ("venation", "seed density width net_width exponent lean angle1 l1 angle2 l2 lobes lobe_scale teeth"),
        ("wiggles", "scale number length length_var kink curl wave steps steps_var width width_var seed whole"),
        ("cobble", "cell_freq radius blur disp_blur jitter small_freq"),
        ("knot", "scale r falloff strength knots length"),
    ];
    let accepted = rounds(300).filter(|&seed| {
        let rng = &mut Rng::with_seed(seed);
        let (pattern, inputs) = inputs[seed as usize % 6];
        let given: String = inputs.split(' ').map(|name| format!(", {name} = {:e}", number(rng))).collect();
        survives(probe(&format!("out = {{ type = '{pattern}'{given} }}")).as_bytes())
    });
    assert!(accepted.count() > 120);
}

fn damage(rng: &mut Rng, whole: impl AsRef<[u8]>) -> Vec<u8> {
    let pieces = [
        "-", "0", "9", "e38", "nan", "inf", "/", "\\\n", "\n", " ", "\"", "[", "]", "{", ".", ",", "=", "#", "é", "\0",
    ];
    let mut bytes = whole.as_ref().to_vec();
    for _ in 0..rng.usize(1..4) {
        let start = rng.usize(..bytes.len());
        let end = bytes.len().min(start + [0, 0, 1, 9][rng.usize(..4)]);
        bytes.splice(start..end, if rng.u8(..9) == 0 { vec![rng.u8(..)] } else { rng.choice(pieces).unwrap().into() });
    }
    bytes
}

#[test]
fn damaged_scenes() {
    let accepted = rounds(2000).filter(|&seed| survives(&damage(&mut Rng::with_seed(seed), STILL_LIFE))).count();
    assert!(accepted > 20, "{accepted}");
}

#[test]
fn damaged_meshes() {
    let mesh = "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0.5 0.2 1\nv 0 1 0\nvt 0 0\nvt 1 1\nvn 0 0 1\ns 1\n\
                usemtl a\nf 1/1/1 2/2/1 3/1/1\nf -1//1 -2//1 -3//1 -4//1\nl 1 2 3\nusemtl b\nf 1 2 3 4 5\n";
    let accepted = rounds(5000).filter(|&seed| parse_obj(&damage(&mut Rng::with_seed(seed), mesh)).is_ok()).count();
    assert!(accepted > 500, "{accepted}");
}

#[test]
fn damaged_models() {
    let stored = |name: &str| std::fs::read(in_repository(&format!("tests/data/models/{name}.glb"))).unwrap();
    let mut files = vec![models::gltf().to_string().into_bytes(), models::text_stl(), models::binary_stl()];
    files.extend(["ascii", "binary_little_endian"].map(models::ply));
    files.extend(["ball", "ball_draco", "ball_meshopt"].map(stored));
    let accepted = rounds(4000).filter(|&seed| {
        let rng = &mut Rng::with_seed(seed);
        let mut bytes = rng.choice(&files).unwrap().clone();

        // A binary file seldom survives a change of its length, so half of the rounds only overwrite a byte.
        if rng.bool() {
            bytes = damage(rng, bytes);
        } else {
            let at = rng.usize(..bytes.len());
            bytes[at] = rng.u8(..);
        }
        parse_model(&bytes, "model".as_ref()).is_ok()
    });
    assert!(accepted.count() > 400);
}

/// Each round splices words of one shader into another, which gets much further into the compiler than damaged bytes.
#[test]
fn damaged_shaders() {
    let entries =
        std::fs::read_dir(in_repository("tests/data/cycles/osl/corners")).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> = entries.filter(|path| path.extension().unwrap() == "osl").collect();
    paths.sort();
    let sources: Vec<_> = paths.iter().map(|path| std::fs::read_to_string(path).unwrap()).collect();

    // A damaged loop may not end, and finding that out takes seconds.
    let shaders: Vec<Vec<_>> = (sources.iter().filter(|source| !source.contains("for (")))
        .map(|source| source.split_inclusive(|letter: char| !letter.is_alphanumeric() && letter != '_').collect())
        .collect();
    let accepted = rounds(5000).filter(|&seed| {
        let rng = &mut Rng::with_seed(seed);
        let mut words = rng.choice(&shaders).unwrap().clone();
        for _ in 0..rng.usize(1..3) {
            let donor = rng.choice(&shaders).unwrap();
            let taken = donor.iter().skip(rng.usize(..donor.len())).take(rng.usize(..4)).copied();
            let start = rng.usize(..words.len());
            words.splice(start..words.len().min(start + rng.usize(..3)), taken);
        }
        let source = if rng.u8(..8) == 0 { damage(rng, words.concat()) } else { words.concat().into_bytes() };
        std::panic::catch_unwind(|| run_shader(&source))
            .unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&source)))
    });
    assert!(accepted.count() > 100);
}
