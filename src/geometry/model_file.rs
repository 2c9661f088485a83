//! A model file of any format, once it is read.

use std::path::Path;

use glam::{DAffine3, DMat3, DVec3};

use super::format::Format;
use super::left_out::LeftOut;
use super::mesh::Mesh;
use super::{gltf, obj, ply, stl};
use crate::error::{Error, Result};
use crate::files;

pub struct ModelFile {
    pub format: Format,
    pub parts: Vec<Part>,
    pub materials: FileMaterials,
    /// The warning that names what was left out.
    pub warning: Option<String>,
}

/// A mesh, and the transform of each of its instances within the model.
pub struct Part {
    pub mesh: Mesh,
    pub instances: Vec<DAffine3>,
}

/// The place where a model defines the materials that its meshes' slots name.
pub enum FileMaterials {
    None,
    /// The rest of each of an OBJ file's `mtllib` lines.
    Mtl(Vec<String>),
    Gltf(gltf::Asset),
}

impl ModelFile {
    pub fn read(path: &Path) -> Result<Self> {
        // A file that cannot be read anyway may be large.
        Format::of_file(path).filter(|_| path.is_file()).and_then(|format| format.refusal(path)).map_or(Ok(()), Err)?;
        Self::parse(files::read(path)?, path)
    }

    /// Reads the `bytes` of the file at `path`. One that shows no format is tried as OBJ, which has no mark.
    pub fn parse(bytes: Vec<u8>, path: &Path) -> Result<Self> {
        let format = Format::of(&bytes, bytes.len() as u64, path).unwrap_or(Format::Obj);
        format.refusal(path).map_or(Ok(()), Err)?;

        let in_file = |error: Error| Error::file("read", path, error.message());
        let mut left_out = LeftOut::default();
        let mut materials = FileMaterials::None;
        let mut parts = match format {
            Format::Gltf => {
                let asset = gltf::Asset::parse(bytes, path).map_err(in_file)?;
                let parts = gltf::read_parts(&asset, &mut left_out).map_err(in_file)?;
                materials = FileMaterials::Gltf(asset);
                parts.into_iter().map(|(mesh, instances)| Part { mesh, instances }).collect()
            }
            Format::Ply | Format::Stl => {
                let indexed =
                    if format == Format::Ply { ply::parse(&bytes, &mut left_out) } else { stl::parse(&bytes) };
                drop(bytes);
                vec![indexed.and_then(|indexed| indexed.into_mesh(&mut left_out)).map_err(in_file)?.into()]
            }
            _ => {
                let obj = obj::parse(&bytes, path)?;
                left_out = obj.left_out;
                materials = FileMaterials::Mtl(obj.libraries);
                vec![Part::from(obj.mesh)]
            }
        };

        parts.retain(|part| !part.mesh.triangles.is_empty());
        if parts.is_empty() {
            let others = left_out.list().map(|list| format!(", only {list}")).unwrap_or_default();
            return Err(Error::file("use", path, format!("it has no faces{others}")));
        }
        Ok(Self { format, parts, materials, warning: left_out.warning(path) })
    }

    /// Whether Y is up in the model's format, as Blender's importers have it. Otherwise Z is.
    pub fn is_y_up(&self) -> bool {
        matches!(self.format, Format::Obj | Format::Gltf)
    }

    /// Turns a model whose up is Y into one whose up is Z.
    pub fn stand_up(&mut self) {
        let turn = DAffine3::from_mat3(DMat3::from_cols(DVec3::X, DVec3::Z, DVec3::NEG_Y));
        let turn_back = turn.inverse();
        for part in &mut self.parts {
            part.mesh.stand_up();
            part.instances.iter_mut().for_each(|instance| *instance = turn * *instance * turn_back);
        }
    }
}

impl From<Mesh> for Part {
    fn from(mesh: Mesh) -> Self {
        Self { mesh, instances: vec![DAffine3::IDENTITY] }
    }
}
