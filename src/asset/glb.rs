//! Writes an asset as a binary glTF file.

use glam::{Mat2, Vec3, Vec4};
use serde_json::{Value, json};

use super::gather::Asset;
use super::part::{Map, Paint, Part, y_up};
use crate::error::{Error, Result};
use crate::geometry::{Bounds, Mesh};
use crate::ivy::{ANCHOR, GROWTH};

/// OpenGL's numbers for two types, for the two kinds of buffer and for two ways of wrapping.
const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const VERTICES: u32 = 34962;
const INDICES: u32 = 34963;
const REPEAT: u32 = 10497;
const CLAMP_TO_EDGE: u32 = 33071;

const SPECULAR: &str = "KHR_materials_specular";

/// The file of an asset: a node for the plants, and one for any model.
pub fn encode(asset: &Asset) -> Result<Vec<u8>> {
    let mut file = File::default();
    let mut meshes = Vec::new();
    for name in ["ivy", "model"] {
        let parts = asset.parts.iter().filter(|part| part.name().starts_with(name));
        let primitives = parts.map(|part| file.primitive(part)).collect::<Result<Vec<_>>>()?;
        meshes.extend((!primitives.is_empty()).then(|| json!({ "name": name, "primitives": primitives })));
    }
    let translation = y_up(asset.origin).to_array();
    let node =
        |(index, mesh): (usize, &Value)| json!({ "name": mesh["name"], "mesh": index, "translation": translation });
    let mut root = json!({
        "asset": { "version": "2.0", "generator": "ivyray" },
        "extensionsUsed": [SPECULAR],
        "scene": 0,
        "scenes": [{ "nodes": Vec::from_iter(0..meshes.len()) }],
        "nodes": Vec::from_iter(meshes.iter().enumerate().map(node)),
        "buffers": [{ "byteLength": file.binary.len() }],
    });

    // glTF allows no list to be empty.
    let File { binary, views, accessors, images, samplers, textures, materials } = file;
    let lists = [("meshes", meshes), ("bufferViews", views), ("accessors", accessors), ("materials", materials)];
    let of_textures = [("images", images), ("samplers", samplers), ("textures", textures)];
    for (key, list) in lists.into_iter().chain(of_textures).filter(|(_, list)| !list.is_empty()) {
        root[key] = list.into();
    }

    // The file's header comes first, and each of its two chunks has one of its own.
    let mut text = root.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let length = u32::try_from(28 + text.len() + binary.len());
    let length =
        length.map_err(|_| Error::new("the plant is too large for a .glb file").help("give it `--triangles`"))?;
    let [version, total, of_text, of_binary] =
        [2, length, text.len() as u32, binary.len() as u32].map(u32::to_le_bytes);
    Ok([b"glTF", &version[..], &total, &of_text, b"JSON", &text, &of_binary, b"BIN\0", &binary].concat())
}

#[derive(Default)]
struct File {
    binary: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
    images: Vec<Value>,
    samplers: Vec<Value>,
    textures: Vec<Value>,
    materials: Vec<Value>,
}

/// Adds an item to one of a file's lists, and gives its index.
fn push(list: &mut Vec<Value>, item: Value) -> usize {
    list.push(item);
    list.len() - 1
}

fn turned(vector: Vec3) -> Vec3 {
    y_up(vector.as_dvec3()).as_vec3()
}

impl File {
    fn primitive(&mut self, part: &Part) -> Result<Value> {
        let mesh = &part.mesh;
        let normals: Vec<_> = mesh.normals[1..].iter().map(|normal| normal.normalize_or(Vec3::Z)).collect();

        // Add the shape. V runs down in glTF.
        let positions =
            self.floats(mesh.positions.iter().map(|&position| turned(position).into()).collect::<Vec<[f32; 3]>>());
        let Bounds { low, high } = Bounds::of(mesh.positions.iter().copied().map(turned));
        self.accessors[positions]["min"] = json!(low.to_array());
        self.accessors[positions]["max"] = json!(high.to_array());
        let mut attributes = json!({
            "POSITION": positions,
            "NORMAL": self.floats(normals.iter().map(|&normal| turned(normal).to_array()).collect()),
            "COLOR_0": self.floats(mesh.colors.iter().map(|tint| tint.truncate().to_array()).collect()),
        });
        if part.paint.color.is_some() {
            attributes["TEXCOORD_0"] = self.floats(mesh.uvs[1..].iter().map(|uv| [uv.x, 1.0 - uv.y]).collect()).into();
        }
        if part.paint.normal.is_some() {
            attributes["TANGENT"] = self.floats(tangents(mesh, &normals)).into();
        }

        // Add what an animation of the growth needs: the offset to the anchor, and an age that is 1 for the oldest.
        // They share an attribute, since Blender 5.0 mixes up two attributes of a file's own.
        let values =
            |name: &str| mesh.attributes.iter().find(|found| found.name == name).map(|found| found.values[1..].iter());
        if let (Some(growth), Some(anchors)) = (values(GROWTH), values(ANCHOR)) {
            let row = |(growth, offset): (&Vec4, &Vec4)| turned(offset.truncate()).extend(1.0 - growth.z).to_array();
            attributes["_GROWTH"] = self.floats(growth.zip(anchors).map(row).collect()).into();
        }

        let corners = mesh.triangles.iter().flat_map(|triangle| triangle.corners);
        let view = self.view(corners.flat_map(|corner| corner.position.to_le_bytes()), Some(INDICES));
        let indices = json!({ "bufferView": view, "componentType": UNSIGNED_INT, "count": 3 * mesh.triangles.len(), "type": "SCALAR" });
        let indices = push(&mut self.accessors, indices);
        Ok(
            json!({ "attributes": attributes, "indices": indices, "material": self.material(part.name(), &part.paint)? }),
        )
    }

    fn material(&mut self, name: &str, paint: &Paint) -> Result<usize> {
        let mut material = json!({
            "name": name,
            "doubleSided": true,
            "alphaMode": if paint.is_cut_out { "MASK" } else { "OPAQUE" },
            "pbrMetallicRoughness": { "metallicFactor": 0 },
            "extensions": { SPECULAR: { "specularFactor": paint.specular } },
        });
        let wrap = if paint.is_cut_out { CLAMP_TO_EDGE } else { REPEAT };
        if let Some(map) = &paint.normal {
            material["normalTexture"] = self.texture(map, &format!("{name}_normal"), wrap)?;
        }
        let model = &mut material["pbrMetallicRoughness"];
        if let Some(map) = &paint.color {
            model["baseColorTexture"] = self.texture(map, name, wrap)?;
        }
        match &paint.roughness_map {
            Some(map) => model["metallicRoughnessTexture"] = self.texture(map, &format!("{name}_roughness"), wrap)?,
            None => model["roughnessFactor"] = paint.roughness.into(),
        }
        Ok(push(&mut self.materials, material))
    }

    /// Adds a texture, and gives a material's reference to it.
    fn texture(&mut self, map: &Map, name: &str, wrap: u32) -> Result<Value> {
        let view = self.view(map.png(Vec3::ONE)?, None);
        let source = push(&mut self.images, json!({ "name": name, "bufferView": view, "mimeType": "image/png" }));
        let sampler = push(&mut self.samplers, json!({ "wrapS": wrap, "wrapT": wrap }));
        Ok(json!({ "index": push(&mut self.textures, json!({ "source": source, "sampler": sampler })) }))
    }

    /// Adds an array with a row for each vertex, and gives its accessor.
    fn floats<const WIDTH: usize>(&mut self, rows: Vec<[f32; WIDTH]>) -> usize {
        let view = self.view(rows.as_flattened().iter().flat_map(|number| number.to_le_bytes()), Some(VERTICES));
        let kind = ["SCALAR", "VEC2", "VEC3", "VEC4"][WIDTH - 1];
        push(
            &mut self.accessors,
            json!({ "bufferView": view, "componentType": FLOAT, "count": rows.len(), "type": kind }),
        )
    }

    fn view(&mut self, bytes: impl IntoIterator<Item = u8>, target: Option<u32>) -> usize {
        let start = self.binary.len();
        self.binary.extend(bytes);
        let mut view = json!({ "buffer": 0, "byteOffset": start, "byteLength": self.binary.len() - start });
        if let Some(target) = target {
            view["target"] = target.into();
        }
        self.binary.resize(self.binary.len().next_multiple_of(4), 0);
        push(&mut self.views, view)
    }
}

/// For each vertex, the unit direction in which U grows, and the sign of the one in which V does.
fn tangents(mesh: &Mesh, normals: &[Vec3]) -> Vec<[f32; 4]> {
    let mut sums = vec![Vec3::ZERO; normals.len()];
    for triangle in &mesh.triangles {
        let [a, b, c] = triangle.corners.map(|corner| mesh.uvs[corner.uv as usize]);
        let weights = Mat2::from_cols(b - a, c - a).inverse_or_zero().x_axis;
        let [a, b, c] = mesh.corners(triangle);
        let tangent = ((b - a) * weights.x + (c - a) * weights.y).normalize_or_zero();
        triangle.corners.iter().for_each(|corner| sums[corner.position as usize] += tangent);
    }
    let upright = |(sum, &normal): (Vec3, &Vec3)| {
        sum.reject_from_normalized(normal).normalize_or(normal.any_orthonormal_vector())
    };
    sums.into_iter().zip(normals).map(|each| Vec4::from((turned(upright(each)), 1.0)).to_array()).collect()
}
