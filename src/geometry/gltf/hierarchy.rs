//! Walks a glTF file's nodes, to find each mesh and where its instances stand.

use glam::{DAffine3, DMat4, DQuat, DVec3, Mat4};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::accessor::Array;
use super::asset::Asset;
use super::deform::Deformation;
use super::json::Json;
use super::primitive::read_mesh;
use crate::error::Result;
use crate::geometry::left_out::LeftOut;
use crate::geometry::mesh::Mesh;

/// The extensions that are read, here or with the materials, and those that change no picture.
const KNOWN_EXTENSIONS: [&str; 19] = [
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
    "KHR_animation_pointer",
    "KHR_draco_mesh_compression",
    "KHR_materials_anisotropy",
    "KHR_materials_clearcoat",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_sheen",
    "KHR_materials_specular",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_texture_transform",
    "KHR_xmp",
    "KHR_xmp_json_ld",
];

/// A mesh that is still to be read, with its instances.
struct Wanted<'a> {
    mesh: Json<'a>,
    deformation: Deformation,
    instances: Vec<DAffine3>,
}

/// Reads each mesh of the file's default scene, with the transforms of its instances.
pub fn read_parts(asset: &Asset, left_out: &mut LeftOut) -> Result<Vec<(Mesh, Vec<DAffine3>)>> {
    let root = asset.root();
    left_out.add("cameras", root.list("cameras")?.len());
    left_out.add("animations", root.list("animations")?.len());
    left_out.add("other scenes", root.list("scenes")?.len().saturating_sub(1));
    for extension in root.list("extensionsUsed")? {
        let name = extension.as_text()?;
        left_out.add(&format!("the extension {name}"), usize::from(!KNOWN_EXTENSIONS.contains(&name)));
    }

    // Read the meshes side by side.
    let material_names = asset.material_names()?;
    let read = |Wanted { mesh, deformation, instances }| {
        let mut own_left_out = LeftOut::default();
        let mesh = read_mesh(asset, mesh, &deformation, &material_names, &mut own_left_out)?;
        Ok((mesh, instances, own_left_out))
    };
    let results: Vec<Result<_>> = Hierarchy::new(root)?.wanted(asset)?.into_par_iter().map(read).collect();

    let mut parts = Vec::new();
    for result in results {
        let (mesh, instances, own_left_out) = result?;
        left_out.merge(&own_left_out);
        parts.push((mesh, instances));
    }
    Ok(parts)
}

struct Hierarchy<'a> {
    nodes: Vec<Json<'a>>,
    /// For each node, its transform to the model, and whether it is in the scene.
    transforms: Vec<DAffine3>,
    is_shown: Vec<bool>,
}

impl<'a> Hierarchy<'a> {
    fn new(root: Json<'a>) -> Result<Self> {
        // Find each node's parent.
        let nodes = root.list("nodes")?;
        let mut children = Vec::new();
        let mut parents = vec![None; nodes.len()];
        for (index, node) in nodes.iter().enumerate() {
            let own = node.list("children")?.into_iter().map(|child| child.as_index("nodes"));
            children.push(own.collect::<Result<Vec<_>>>()?);
            for &child in &children[index] {
                if parents[child].replace(index).is_some() {
                    return Err(nodes[child].fault("has two parents, or is its own ancestor"));
                }
            }
        }

        // A file without scenes shows all its nodes.
        let scene = root.get("scene").map(|index| index.target("scenes")).transpose()?;
        let scene = scene.or(root.list("scenes")?.first().copied());
        let mut is_shown = vec![scene.is_none(); nodes.len()];
        for node in scene.map(|scene| scene.list("nodes")).transpose()?.unwrap_or_default() {
            is_shown[node.as_index("nodes")?] = true;
        }

        // Go down from the roots. A node that this does not reach is in a circle, or hangs from one.
        let mut transforms = vec![None; nodes.len()];
        let roots = (0..nodes.len()).filter(|&node| parents[node].is_none());
        let mut open: Vec<_> = roots.map(|node| (node, DAffine3::IDENTITY)).collect();
        while let Some((node, of_parent)) = open.pop() {
            let transform = of_parent * local_transform(nodes[node])?;
            if !transform.is_finite() {
                return Err(nodes[node].fault("has a transform that is not finite"));
            }
            transforms[node] = Some(transform);
            is_shown[node] |= parents[node].is_some_and(|parent| is_shown[parent]);
            open.extend(children[node].iter().map(|&child| (child, transform)));
        }
        let reached =
            |(transform, node): (Option<_>, &Json)| transform.ok_or_else(|| node.fault("is in a circle of nodes"));
        let transforms = transforms.into_iter().zip(&nodes).map(reached).collect::<Result<_>>()?;
        Ok(Self { nodes, transforms, is_shown })
    }

    /// The meshes that the scene shows. Nodes share one unless they deform it differently.
    fn wanted(&self, asset: &Asset) -> Result<Vec<Wanted<'a>>> {
        let mut wanted = Vec::<Wanted>::new();
        let mut known = FxHashMap::default();
        for (index, &node) in self.nodes.iter().enumerate().filter(|&(index, _)| self.is_shown[index]) {
            let Some(mesh_index) = node.get("mesh") else { continue };
            let mesh = mesh_index.target("meshes")?;
            let weights = if node.get("weights").is_some() { node } else { mesh }.list("weights")?;
            asset.charge(node, weights.len(), size_of::<f64>())?;
            let weights = weights.into_iter().map(|weight| Ok(weight.as_number()? as f32));
            let morph_weights = weights.collect::<Result<Vec<_>>>()?;
            let skin = node.get("skin");

            let weight_bits: Vec<_> = morph_weights.iter().map(|weight| weight.to_bits()).collect();
            let key = (mesh_index.as_whole()?, skin.map(Json::as_whole).transpose()?, weight_bits);
            let at = *known.entry(key).or_insert(wanted.len());
            if at == wanted.len() {
                let joints =
                    skin.map(|skin| self.joints(asset, skin.target("skins")?)).transpose()?.unwrap_or_default();
                wanted.push(Wanted { mesh, deformation: Deformation { morph_weights, joints }, instances: Vec::new() });
            }

            // A skinned mesh goes where its joints are, wherever its own node is.
            let transform = if skin.is_some() { DAffine3::IDENTITY } else { self.transforms[index] };
            wanted[at].instances.extend(instances(asset, node)?.into_iter().map(|instance| transform * instance));
        }
        Ok(wanted)
    }

    /// For each joint of a `skin`, the transform from the mesh to the model.
    fn joints(&self, asset: &Asset, skin: Json) -> Result<Vec<Mat4>> {
        let nodes = skin.list("joints")?;
        asset.charge(skin, nodes.len(), size_of::<Mat4>())?;
        let unbinds = skin.get("inverseBindMatrices").map(|index| asset.array(index)).transpose()?;
        let mut unbinds = unbinds.iter().flat_map(|array| array.rows([0.0; 16]));
        let joint = |node: Json| {
            let unbind = unbinds.next().map_or(Mat4::IDENTITY, |columns| Mat4::from_cols_array(&columns));
            Ok(DMat4::from(self.transforms[node.as_index("nodes")?]).as_mat4() * unbind)
        };
        nodes.into_iter().map(joint).collect()
    }
}

fn local_transform(node: Json) -> Result<DAffine3> {
    if node.get("matrix").is_some() {
        return Ok(DAffine3::from_mat4(DMat4::from_cols_array(&node.numbers_or("matrix", [0.0; 16])?)));
    }
    let translation = node.numbers_or("translation", [0.0; 3])?;
    let rotation = node.numbers_or("rotation", DQuat::IDENTITY.into())?;
    Ok(compose(translation, rotation, node.numbers_or("scale", [1.0; 3])?))
}

fn compose(translation: [f64; 3], rotation: [f64; 4], scale: [f64; 3]) -> DAffine3 {
    let rotation = glam::DVec4::from(rotation).try_normalize().map_or(DQuat::IDENTITY, DQuat::from_vec4);
    DAffine3::from_scale_rotation_translation(DVec3::from(scale), rotation, DVec3::from(translation))
}

/// The transforms of a node's instances within it: those of its instancing extension, or else just itself.
fn instances(asset: &Asset, node: Json) -> Result<Vec<DAffine3>> {
    /// About how many bytes an instance takes in a scene and its tree.
    const INSTANCE_BYTES: usize = 512;
    fn rows<const N: usize>(array: &Option<Array>, default: [f32; N]) -> impl Iterator<Item = [f64; N]> {
        let given = array.iter().flat_map(move |array| array.rows(default));
        given.chain(std::iter::repeat(default)).map(|row| row.map(f64::from))
    }

    let Some(extension) = node.extension("EXT_mesh_gpu_instancing") else { return Ok(vec![DAffine3::IDENTITY]) };
    let attributes = extension.need("attributes")?;
    let array = |name: &str| attributes.get(name).map(|index| asset.array(index)).transpose();
    let arrays = [array("TRANSLATION")?, array("ROTATION")?, array("SCALE")?];
    let count = arrays.iter().flatten().map(Array::len).min().unwrap_or(1);
    asset.charge(extension, count, INSTANCE_BYTES)?;

    let [translations, rotations, scales] = &arrays;
    let all = rows(translations, [0.0; 3]).zip(rows(rotations, [0.0, 0.0, 0.0, 1.0])).zip(rows(scales, [1.0; 3]));
    let transforms = all.take(count).map(|((translation, rotation), scale)| compose(translation, rotation, scale));
    Ok(transforms.filter(DAffine3::is_finite).collect())
}
