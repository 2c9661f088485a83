//! Turns an MTL material into a `principled` graph, as Blender's importer does.

use std::collections::BTreeMap;

use glam::Vec3;

use super::file::{Map, MtlMaterial, find};
use crate::error::Result;
use crate::files;
use crate::material::{Graph, MaterialDescription};
use crate::scene::loader::Loader;
use crate::schema::{ImageFile, Link, Setting};

/// Each statement that names a texture, with the input that it drives. A later one takes an earlier one's place.
const MAPS: [(&str, &str); 10] = [
    ("map_kd", "base_color"),
    ("map_ke", "emission_color"),
    ("map_ks", "specular_ior_level"),
    ("map_ns", "roughness"),
    ("map_pr", "roughness"),
    ("map_pm", "metallic"),
    ("map_d", "alpha"),
    ("bump", "normal"),
    ("map_bump", "normal"),
    ("norm", "normal"),
];

pub fn describe(name: &str, mtl: &MtlMaterial, loader: &mut Loader) -> Result<MaterialDescription> {
    let mut graph = Graph::default();
    graph.add("coords", "texcoord", [])?;
    let mut inputs = constant_inputs(mtl);
    for (keyword, input) in MAPS {
        let Some(map) = mtl.map(keyword) else { continue };
        let Some(image) = read_image(mtl, &map, loader) else { continue };
        let texture = image.texture.clone();
        let mut link = add_image(&mut graph, keyword, &map, image, input.ends_with("color"))?;

        if input == "normal" {
            // Exporters put both heights and normal maps here; only the latter have colour.
            let name = format!("{keyword}_normal");
            let strength = ("strength", map.numbers("-bm", 1.0)[0].into());
            link = match texture.texels().all(|texel| (texel.x - texel.z).abs() < 0.02) {
                true => graph.add(&name, "bump", [("distance", 0.01.into()), ("height", link.into()), strength])?,
                false => graph.add(&name, "normal_map", [("color", link.into()), strength])?,
            };
        }
        inputs.insert(input, link.into());

        // A texture's alpha cuts out.
        if matches!(input, "base_color" | "alpha") && texture.texels().any(|texel| texel.w < 1.0) {
            inputs.insert("alpha", graph.find(&format!("{keyword}.alpha"))?.into());
        }
    }
    let surface = Some(graph.add("surface", "principled", inputs)?);
    Ok(MaterialDescription { name: name.into(), graph, surface, ..MaterialDescription::default() })
}

fn constant_inputs(mtl: &MtlMaterial) -> BTreeMap<&'static str, Setting> {
    // Illumination model 2 has highlights, and those from 3 to 8 have mirror reflections.
    let illumination = mtl.number("illum").unwrap_or(0.0) as u32;
    let has_highlights = illumination == 2;
    let mirror = matches!(illumination, 3..=8).then(|| mtl.number("ka").unwrap_or(1.0));

    // The Phong exponent runs from 0 to 1000.
    let phong_roughness = mtl.number("ns").map(|exponent| 1.0 - (exponent / 1000.0).clamp(0.0, 1.0).sqrt());
    BTreeMap::from([
        ("base_color", mtl.color("kd").unwrap_or(Vec3::splat(0.8)).into()),
        ("roughness", mtl.number("pr").or(phong_roughness).unwrap_or(f32::from(!has_highlights)).into()),
        ("specular_ior_level", mtl.number("ks").unwrap_or(f32::from(has_highlights)).into()),
        ("metallic", mtl.number("pm").or(mirror).unwrap_or(0.0).into()),
        ("ior", mtl.number("ni").filter(|&ior| ior >= 1.0).unwrap_or(1.5).into()),
        ("alpha", mtl.number("d").or(mtl.number("tr").map(|clear| 1.0 - clear)).unwrap_or(1.0).into()),
        ("emission_color", mtl.color("ke").unwrap_or(Vec3::ZERO).into()),
        ("emission_strength", 1.0.into()),
    ])
}

fn read_image(mtl: &MtlMaterial, map: &Map, loader: &mut Loader) -> Option<ImageFile> {
    let path = find(files::folder_of(&mtl.file), &map.name).and_then(|path| path.canonicalize().ok());
    let image = path.and_then(|path| loader.image(&path).ok());
    if image.is_none() {
        loader.warn(format!("{}: skipped the texture `{}`, which cannot be read", mtl.file.display(), map.name));
    }
    image
}

/// Adds an `image` node called `name`, with the mapping that the statement's options ask for.
fn add_image(graph: &mut Graph, name: &str, map: &Map, image: ImageFile, is_color: bool) -> Result<Link> {
    let mapping = [
        ("vector", graph.find("coords.uv")?.into()),
        ("location", map.numbers("-o", 0.0).into()),
        ("scale", map.numbers("-s", 1.0).into()),
    ];
    let inputs = [
        ("file", image.into()),
        ("vector", graph.add(&format!("{name}_uv"), "mapping", mapping)?.into()),
        ("colorspace", if is_color { "auto" } else { "linear" }.into()),
        ("extension", if map.is_on("-clamp") { "extend" } else { "repeat" }.into()),
    ];
    graph.add(name, "image", inputs)
}
