//! Turns an MTL material into a `principled` graph, as Blender's importer does.
//!
//! Exporters disagree on what several statements mean. Each guess that is made here gets a warning.

use std::collections::BTreeMap;

use glam::Vec3;

use super::file::{Map, MtlMaterial};
use super::maps::{self, Content};
use super::search::find;
use crate::error::Result;
use crate::files;
use crate::material::{Graph, MaterialDescription};
use crate::scene::loader::Loader;
use crate::schema::{ImageFile, Link, Setting};

/// Each statement that names a texture, with the input that it drives. A later one replaces an earlier one.
const MAPS: [(&str, &str); 14] = [
    ("map_kd", "base_color"),
    ("map_ke", "emission_color"),
    ("map_ks", "specular_ior_level"),
    ("map_ns", "roughness"),
    ("map_pr", "roughness"),
    ("refl", "metallic"),
    ("map_refl", "metallic"),
    ("map_pm", "metallic"),
    ("map_d", "alpha"),
    ("bump", "normal"),
    ("map_bump", "normal"),
    ("map_kn", "normal"),
    ("map_norm", "normal"),
    ("norm", "normal"),
];

/// The length that a bump map's white stands for.
const BUMP_DISTANCE: f32 = 0.01;

/// Describes an MTL material as a graph. `is_painted` says whether the mesh has vertex colours.
pub fn describe(name: &str, mtl: &MtlMaterial, is_painted: bool, loader: &mut Loader) -> Result<MaterialDescription> {
    let mut builder = Builder { mtl, loader, graph: Graph::default(), inputs: BTreeMap::new(), base_image: None };
    builder.graph.add("coords", "texcoord", [])?;
    builder.set_constants();
    for (keyword, input) in MAPS {
        builder.add_map(keyword, input)?;
    }
    if is_painted {
        builder.add_vertex_colors()?;
    }

    let Builder { mut graph, inputs, .. } = builder;
    let surface = Some(graph.add("surface", "principled", inputs)?);
    Ok(MaterialDescription { name: name.into(), graph, surface, ..MaterialDescription::default() })
}

struct Builder<'a> {
    mtl: &'a MtlMaterial,
    loader: &'a mut Loader,
    graph: Graph,
    /// The inputs of the `principled` node.
    inputs: BTreeMap<&'static str, Setting>,
    base_image: Option<ImageFile>,
}

impl Builder<'_> {
    fn warn(&mut self, guess: &str) {
        self.loader.warn(format!("{}: {guess}", self.mtl.file.display()));
    }

    fn set_constants(&mut self) {
        let mtl = self.mtl;

        // Illumination model 2 has highlights, and those from 3 to 8 have mirror reflections.
        let illumination = mtl.number("illum").unwrap_or(0.0) as u32;
        let has_highlights = illumination == 2;
        let mirror = matches!(illumination, 3..=8).then(|| mtl.number("ka").unwrap_or(1.0));

        // The Phong exponent runs from 0 to 1000.
        let phong_roughness = mtl.number("ns").map(|exponent| 1.0 - (exponent / 1000.0).clamp(0.0, 1.0).sqrt());

        self.inputs = BTreeMap::from([
            ("base_color", self.reflectance("kd").unwrap_or(Vec3::splat(0.8)).into()),
            ("roughness", mtl.number("pr").or(phong_roughness).unwrap_or(f32::from(!has_highlights)).into()),
            ("specular_ior_level", self.reflectance("ks").map_or(f32::from(has_highlights), mean).into()),
            ("metallic", mtl.number("pm").or(mirror).unwrap_or(0.0).into()),
            ("ior", mtl.number("ni").filter(|&ior| ior >= 1.0).unwrap_or(1.5).into()),
            ("alpha", self.alpha().into()),
            ("emission_color", mtl.color("ke").unwrap_or(Vec3::ZERO).into()),
            ("emission_strength", 1.0.into()),
        ]);
    }

    /// A colour statement as a reflectance. No surface reflects ten times its light, so such a colour is in bytes.
    fn reflectance(&mut self, keyword: &str) -> Option<Vec3> {
        let color = self.mtl.color(keyword)?;
        if (10.0..=255.0).contains(&color.max_element()) {
            self.warn("its colours go far above 1, and are taken to run from 0 to 255");
            return Some(color / 255.0);
        }
        Some(color)
    }

    /// The material's alpha. `d` is opacity and `Tr` transparency, but some exporters swap them, and nobody exports
    /// what cannot be seen.
    fn alpha(&mut self) -> f32 {
        match (self.mtl.number("d"), self.mtl.number("tr")) {
            (None, Some(1.0..)) => self.warn("`Tr 1` would be invisible, and is taken to mean opaque"),
            (Some(_), None) if self.mtl.is_all_dissolved => {
                self.warn("`d 0` would make all its materials invisible, and is taken to mean opaque");
            }
            (Some(opacity), _) => return opacity,
            (None, Some(transparency)) => return 1.0 - transparency,
            (None, None) => {}
        }
        1.0
    }

    /// Uses the vertex colours as the base colour. Scanners write a grey material beside the colours that count.
    fn add_vertex_colors(&mut self) -> Result<()> {
        let diffuse = self.mtl.color("kd");
        if self.base_image.is_some() || diffuse.is_some_and(|color| color != Vec3::splat(color.x)) {
            return Ok(());
        }
        if diffuse.is_some() {
            self.warn("the mesh has vertex colours, which take the place of a grey `Kd`");
        }
        self.inputs.insert("base_color", self.graph.add("paint", "color_attribute", [])?.into());
        Ok(())
    }

    fn add_map(&mut self, keyword: &str, input: &'static str) -> Result<()> {
        // With a `-type`, `refl` is the surroundings that a mirror shows, and here those are traced.
        let Some(map) = self.mtl.map(keyword).filter(|map| map.word("-type").is_none()) else { return Ok(()) };
        let Some(image) = self.read_image(&map) else { return Ok(()) };

        let color = self.add_image(keyword, &map, image.clone(), input.ends_with("color"))?;
        let alpha = self.graph.find(&format!("{keyword}.alpha"))?;
        let channel = match map.word("-imfchan") {
            _ if input.ends_with("color") => None,
            Some("r") => Some(self.add_channel(keyword, color, 0)?),
            Some("g") => Some(self.add_channel(keyword, color, 1)?),
            Some("b") => Some(self.add_channel(keyword, color, 2)?),
            Some("m") if maps::has_alpha(&image.texture) => Some(alpha),
            _ => None,
        };

        let link = match input {
            "normal" => self.add_relief(keyword, &map, &image, channel.unwrap_or(color), color)?,
            "alpha" if channel.is_none() && maps::has_alpha(&image.texture) => alpha,
            "alpha" if channel.is_none() && self.is_base_image(&image) => {
                self.warn("`map_d` names the colour texture, and is taken to mean its alpha, which is opaque");
                return Ok(());
            }
            _ => channel.unwrap_or(color),
        };
        self.inputs.insert(input, link.into());

        // The colour texture's alpha cuts out.
        if input == "base_color" {
            self.inputs.extend(maps::has_alpha(&image.texture).then(|| ("alpha", alpha.into())));
            self.base_image = Some(image);
        }
        Ok(())
    }

    fn is_base_image(&self, image: &ImageFile) -> bool {
        self.base_image.as_ref().is_some_and(|base| maps::is_same_picture(&base.texture, &image.texture))
    }

    /// Adds a bump or a normal map. Exporters put heights, normal maps and plain photographs under `bump`.
    fn add_relief(&mut self, keyword: &str, map: &Map, image: &ImageFile, height: Link, color: Link) -> Result<Link> {
        let is_height = match maps::content(&image.texture) {
            Content::Grey => true,
            Content::Colors if keyword.ends_with("bump") => {
                self.warn(&format!("the bump map `{}` has colours but is no normal map, so it is a height", map.name));
                true
            }
            Content::Colors | Content::Normals => false,
        };

        let name = format!("{keyword}_normal");
        let strength = ("strength", map.numbers("-bm", 1.0)[0].into());
        match is_height {
            true => {
                self.graph.add(&name, "bump", [("distance", BUMP_DISTANCE.into()), ("height", height.into()), strength])
            }
            false => self.graph.add(&name, "normal_map", [("color", color.into()), strength]),
        }
    }

    fn read_image(&mut self, map: &Map) -> Option<ImageFile> {
        let path = find(files::folder_of(&self.mtl.file), &map.name).and_then(|path| path.canonicalize().ok());
        let cause = match path.map(|path| self.loader.image(&path)) {
            Some(Ok(image)) => return Some(image),
            Some(Err(error)) => error.message(),
            None => "there is no such file".into(),
        };
        self.warn(&format!("skipped the texture `{}`: {cause}", map.name));
        None
    }

    /// Adds an `image` node called `name`, with the mapping that the statement's options ask for.
    fn add_image(&mut self, name: &str, map: &Map, image: ImageFile, is_color: bool) -> Result<Link> {
        let mapping = [
            ("vector", self.graph.find("coords.uv")?.into()),
            ("location", map.numbers("-o", 0.0).into()),
            ("scale", map.numbers("-s", 1.0).into()),
        ];
        let inputs = [
            ("file", image.into()),
            ("vector", self.graph.add(&format!("{name}_uv"), "mapping", mapping)?.into()),
            ("colorspace", if is_color { "auto" } else { "linear" }.into()),
            ("extension", if map.word("-clamp") == Some("on") { "extend" } else { "repeat" }.into()),
        ];
        self.graph.add(name, "image", inputs)
    }

    fn add_channel(&mut self, name: &str, color: Link, output: usize) -> Result<Link> {
        let channels = self.graph.add(&format!("{name}_channels"), "separate_xyz", [("vector", color.into())])?;
        Ok(Link { output, ..channels })
    }
}

fn mean(color: Vec3) -> f32 {
    color.element_sum() / 3.0
}
