//! Turns a glTF material into a `principled` graph, as Blender's importer does.

use std::f32::consts::TAU;

use glam::DVec3;

use super::texture::{Channel, Images, Nodes, source, uv_set};
use crate::error::Result;
use crate::geometry::gltf::Json;
use crate::material::{Graph, MaterialDescription};
use crate::schema::{Link, Setting};

/// Describes a `material`, or the default if there is none. `is_painted` says whether the mesh has vertex colours.
pub fn describe(name: &str, material: Option<Json>, is_painted: bool, images: Images) -> Result<MaterialDescription> {
    let mut nodes = Nodes { graph: Graph::default(), images };
    nodes.graph.add("coords", "texcoord", [])?;
    let paint = is_painted.then(|| nodes.add("color_attribute", [])).transpose()?;
    let surface = match material {
        Some(material) => Builder { material, paint, nodes: &mut nodes, inputs: Vec::new() }.surface()?,
        None => nodes.add("principled", paint.map(|paint| ("base_color", paint.into())))?,
    };
    let name = if name.is_empty() { "(default)" } else { name }.into();
    Ok(MaterialDescription { name, graph: nodes.graph, surface: Some(surface), ..MaterialDescription::default() })
}

/// The indices of the images that a `material` reads as data, and not as colours.
pub fn data_images(material: Json) -> Vec<usize> {
    const COLORS: [&str; 6] = ["baseColor", "diffuse", "emissive", "sheenColor", "specularColor", "specularGlossiness"];
    let extensions = material.get("extensions").into_iter().flat_map(|all| all.entries().map(|(_, each)| each));
    let owners = extensions.chain(material.get("pbrMetallicRoughness")).chain([material]);
    let is_data = |key: &str| key.strip_suffix("Texture").is_some_and(|stem| !COLORS.contains(&stem));
    let references = owners.flat_map(|owner| owner.entries()).filter(|(key, _)| is_data(key));
    let image = |reference: Json| source(reference.get("index")?.target("textures").ok()?)?.as_whole().ok();
    references.filter_map(|(_, reference)| image(reference)).collect()
}

struct Builder<'a, 'n> {
    material: Json<'a>,
    /// The vertex colours, if the mesh has any.
    paint: Option<Link>,
    nodes: &'a mut Nodes<'n>,
    /// The inputs of the `principled` node.
    inputs: Vec<(&'static str, Setting)>,
}

/// A surface's colour and opacity.
struct Base {
    color: Setting,
    alpha: Setting,
}

impl Builder<'_, '_> {
    fn surface(mut self) -> Result<Link> {
        let material = self.material;
        let pbr = material.object("pbrMetallicRoughness")?;
        let glossiness = material.extension("KHR_materials_pbrSpecularGlossiness");
        let base = match glossiness {
            Some(glossiness) => self.base(glossiness, "diffuse")?,
            None => self.base(pbr, "baseColor")?,
        };
        if material.extension("KHR_materials_unlit").is_some() {
            return self.unlit(base);
        }

        self.inputs.extend([("base_color", base.color), ("alpha", base.alpha)]);
        self.add_emission()?;
        self.add_normal_map("normal", material, "normalTexture")?;
        match glossiness {
            Some(glossiness) => self.add_specular_glossiness(glossiness)?,
            None => self.add_metallic_roughness(pbr)?,
        }
        self.nodes.graph.add("surface", "principled", self.inputs)
    }

    /// The product of the factor and the texture of `owner` whose keys begin with `stem`, and the vertex colours.
    fn base(&mut self, owner: Json, stem: &str) -> Result<Base> {
        let [red, green, blue, alpha] = owner.numbers_or(&format!("{stem}Factor"), [1.0; 4])?;
        let texture = self.nodes.texture(owner, &format!("{stem}Texture"), Channel::Color)?;
        let mut color = Setting::Triple(DVec3::new(red, green, blue));
        let mut alpha = Setting::Number(alpha);
        for factor in [texture, self.paint] {
            color = self.nodes.tinted(color, factor)?;
            alpha = self.nodes.scaled(alpha, factor.map(|color| Link { output: 1, ..color }))?;
        }

        let alpha = match self.material.text_or("alphaMode", "OPAQUE")? {
            "BLEND" => alpha,
            "MASK" => {
                let is_clear = self.nodes.math("less_than", alpha, self.material.number_or("alphaCutoff", 0.5)?)?;
                self.nodes.math("subtract", 1.0, is_clear)?
            }
            _ => 1.0.into(),
        };
        Ok(Base { color, alpha })
    }

    /// A surface that shows its colour to the camera, and neither lights nor shades anything.
    fn unlit(self, Base { color, alpha }: Base) -> Result<Link> {
        let is_seen = self.nodes.add("light_path", [])?;
        let opacity = self.nodes.math("multiply", alpha, is_seen)?;
        let clear = self.nodes.add("transparent", [])?;
        let emission = self.nodes.add("emission", [("color", color)])?;
        self.nodes.graph.add("surface", "mix_shader", [("fac", opacity), ("a", clear.into()), ("b", emission.into())])
    }

    fn add_emission(&mut self) -> Result<()> {
        let factor = Setting::Triple(self.material.numbers_or("emissiveFactor", [0.0; 3])?.into());
        let texture = self.nodes.texture(self.material, "emissiveTexture", Channel::Color)?;
        let extension = self.material.object("extensions")?.object("KHR_materials_emissive_strength")?;
        self.inputs.push(("emission_color", self.nodes.tinted(factor, texture)?));
        self.inputs.push(("emission_strength", extension.number_or("emissiveStrength", 1.0)?.into()));
        Ok(())
    }

    fn add_metallic_roughness(&mut self, pbr: Json) -> Result<()> {
        for (input, channel) in [("metallic", Channel::Blue), ("roughness", Channel::Green)] {
            let factor = pbr.number_or(&format!("{input}Factor"), 1.0)?;
            self.add_number(input, factor, pbr, "metallicRoughnessTexture", channel)?;
        }

        // An extension that is missing has its defaults, which change nothing.
        let extensions = self.material.object("extensions")?;
        self.inputs.push(("ior", extensions.object("KHR_materials_ior")?.number_or("ior", 1.5)?.into()));

        let specular = extensions.object("KHR_materials_specular")?;
        let level = specular.number_or("specularFactor", 1.0)? / 2.0;
        self.add_number("specular_ior_level", level, specular, "specularTexture", Channel::Alpha)?;
        let tint = specular.numbers_or("specularColorFactor", [1.0; 3])?;
        self.add_color("specular_tint", tint, specular, "specularColorTexture")?;

        let glass = extensions.object("KHR_materials_transmission")?;
        let weight = glass.number_or("transmissionFactor", 0.0)?;
        self.add_number("transmission_weight", weight, glass, "transmissionTexture", Channel::Red)?;

        extensions.get("KHR_materials_clearcoat").map_or(Ok(()), |coat| self.add_coat(coat))?;
        extensions.get("KHR_materials_sheen").map_or(Ok(()), |sheen| self.add_sheen(sheen))?;
        extensions.get("KHR_materials_anisotropy").map_or(Ok(()), |anisotropy| self.add_anisotropy(anisotropy))
    }

    fn add_coat(&mut self, coat: Json) -> Result<()> {
        /// The roughness that Blender gives a coat that names none.
        const USUAL_ROUGHNESS: f32 = 0.03;

        self.add_number(
            "coat_weight",
            coat.number_or("clearcoatFactor", 0.0)?,
            coat,
            "clearcoatTexture",
            Channel::Red,
        )?;
        let default = if coat.get("clearcoatRoughnessTexture").is_some() { 0.0 } else { USUAL_ROUGHNESS };
        let roughness = coat.number_or("clearcoatRoughnessFactor", default)?;
        self.add_number("coat_roughness", roughness, coat, "clearcoatRoughnessTexture", Channel::Green)?;
        self.add_normal_map("coat_normal", coat, "clearcoatNormalTexture")
    }

    fn add_sheen(&mut self, sheen: Json) -> Result<()> {
        self.inputs.push(("sheen_weight", 1.0.into()));
        self.add_color("sheen_tint", sheen.numbers_or("sheenColorFactor", [0.0; 3])?, sheen, "sheenColorTexture")?;
        let roughness = sheen.number_or("sheenRoughnessFactor", 0.0)?;
        self.add_number("sheen_roughness", roughness, sheen, "sheenRoughnessTexture", Channel::Alpha)
    }

    fn add_anisotropy(&mut self, anisotropy: Json) -> Result<()> {
        const TEXTURE: &str = "anisotropyTexture";
        let strength = anisotropy.number_or("anisotropyStrength", 0.0)?;
        self.add_number("anisotropic", strength, anisotropy, TEXTURE, Channel::Blue)?;

        // The texture's red and green are a direction among its UVs, whose angle adds to the rotation.
        let mut angle = anisotropy.number_or("anisotropyRotation", 0.0)?.into();
        if let Some(texel) = self.nodes.texture(anisotropy, TEXTURE, Channel::Color)? {
            let inputs = [("operation", "subtract".into()), ("a", texel.into()), ("b", [0.5; 3].into())];
            let direction = self.nodes.add("vector_math", inputs)?;
            let along_u = self.nodes.component(direction, 0)?;
            let along_v = self.nodes.component(direction, 1)?;
            let own_angle = self.nodes.math("arctan2", along_v, along_u)?;
            angle = self.nodes.math("add", angle, own_angle)?;

            let inputs =
                uv_map_input(anisotropy.need(TEXTURE)?)?.into_iter().chain([("direction_type", "uv_map".into())]);
            self.inputs.push(("tangent", self.nodes.add("tangent", inputs)?.into()));
        }
        self.inputs.push(("anisotropic_rotation", self.nodes.math("divide", angle, TAU)?));
        Ok(())
    }

    /// The older model. With so high an index of refraction, the tint alone says how much is reflected.
    fn add_specular_glossiness(&mut self, extension: Json) -> Result<()> {
        const TEXTURE: &str = "specularGlossinessTexture";
        self.inputs.push(("ior", 1000.0.into()));
        self.add_color("specular_tint", extension.numbers_or("specularFactor", [1.0; 3])?, extension, TEXTURE)?;
        let texture = self.nodes.texture(extension, TEXTURE, Channel::Alpha)?;
        let glossiness = self.nodes.scaled(extension.number_or("glossinessFactor", 1.0)?.into(), texture)?;
        self.inputs.push(("roughness", self.nodes.math("subtract", 1.0, glossiness)?));
        Ok(())
    }

    /// Sets an `input` to a `factor`, times a `channel` of the texture that `owner` may have under `key`.
    fn add_number(&mut self, input: &'static str, factor: f32, owner: Json, key: &str, channel: Channel) -> Result<()> {
        let texture = self.nodes.texture(owner, key, channel)?;
        self.inputs.push((input, self.nodes.scaled(factor.into(), texture)?));
        Ok(())
    }

    fn add_color(&mut self, input: &'static str, factor: [f64; 3], owner: Json, key: &str) -> Result<()> {
        let texture = self.nodes.texture(owner, key, Channel::Color)?;
        self.inputs.push((input, self.nodes.tinted(Setting::Triple(factor.into()), texture)?));
        Ok(())
    }

    fn add_normal_map(&mut self, input: &'static str, owner: Json, key: &str) -> Result<()> {
        let Some(color) = self.nodes.texture(owner, key, Channel::Color)? else { return Ok(()) };
        let reference = owner.need(key)?;
        let inputs = [("color", color.into()), ("strength", reference.number_or("scale", 1.0)?.into())];
        let normal = self.nodes.add("normal_map", inputs.into_iter().chain(uv_map_input(reference)?))?;
        self.inputs.push((input, normal.into()));
        Ok(())
    }
}

/// The input that makes a node follow the UVs of a texture's `reference`, unless they are the first.
fn uv_map_input(reference: Json) -> Result<Option<(&'static str, Setting)>> {
    Ok(uv_set(reference)?.map(|name| ("uv_map", name.as_str().into())))
}
