//! Bakes the materials of stems and of models: as a tint at each vertex, and a texture over the UV square.

use glam::{UVec2, Vec3, Vec4};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::part::{Map, Paint, Part};
use super::texel::Texel;
use crate::error::Result;
use crate::geometry::{Corner, Geometry, Mesh, Pose, Primitive, SurfacePoint};
use crate::material::Material;
use crate::render::bake;
use crate::scene::Scene;

/// The texels along a side of the bark's texture.
const BARK_SIDE: usize = 128;
const TEXEL_SAMPLES: u32 = 2;
/// The vertices that one thread evaluates at a time.
const CHUNK: usize = 4096;

/// The stems with their bark. Its texture has the grain, and the tints the colour of each age.
pub fn bark(stems: Mesh, material: &Material) -> Result<Part> {
    let (mut part, texels) = tinted(stems, material)?;

    // Make the grain so bright that every tint only darkens it.
    let mut grain = over_uv_square(material, BARK_SIDE)?;
    let mean = grain.texels.iter().sum::<Vec4>().truncate() / grain.texels.len() as f32 + 1e-4;
    let brightest = texels.iter().map(|texel| texel.color()).fold(mean, Vec3::max);
    grain.texels.iter_mut().for_each(|texel| *texel = (texel.truncate() * brightest / mean).min(Vec3::ONE).extend(1.0));
    part.mesh.colors = texels.iter().map(|texel| texel.tint_of(brightest)).collect();
    part.paint.color = Some(grain);
    Ok(part)
}

/// A part for each material slot of an object. Only a material with images gets a texture, of this `side`.
pub fn model(scene: &Scene, object: u32, side: usize) -> Result<Vec<Part>> {
    let mut parts = Vec::new();
    for (slot, &material) in (0..).zip(scene.geometry.materials(object)) {
        let material = &scene.materials[material as usize];
        let mesh = faces_of_slot(&scene.geometry, object, slot);
        let has_images =
            !mesh.lacks_uvs() && material.description.graph.nodes.iter().any(|node| node.kind.name == "image");
        let (mut part, _) = tinted(mesh, material)?;
        if has_images {
            part.paint.color = Some(over_uv_square(material, side)?);
            part.mesh.colors.fill(Vec4::ONE);
        }
        parts.push(part);
    }
    Ok(parts)
}

/// A part whose tints are its material's colour, with what that looks like at each vertex.
fn tinted(mesh: Mesh, material: &Material) -> Result<(Part, Vec<Texel>)> {
    const CORNER_WEIGHTS: [[f32; 2]; 3] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];
    let mut points = vec![SurfacePoint::new(0, 0, [0.0; 2]); mesh.positions.len()];
    for (index, triangle) in (0..).zip(&mesh.triangles) {
        for (corner, weights) in triangle.corners.iter().zip(CORNER_WEIGHTS) {
            points[corner.position as usize] = SurfacePoint::new(0, index, weights);
        }
    }

    let programs = material.compile_appearance()?;
    let mut geometry = Geometry::of_one(mesh, Pose::default());
    let texels: Vec<_> =
        points.par_chunks(CHUNK).flat_map_iter(|points| Texel::evaluate(&geometry, &programs, points, 0.0)).collect();
    let whole: Texel = texels.iter().copied().sum();
    let colors = texels.iter().map(|texel| texel.color().extend(1.0)).collect();
    let paint = Paint {
        color: None,
        normal: None,
        roughness_map: None,
        roughness: whole.roughness(),
        specular: whole.specular(),
        is_cut_out: false,
    };
    Ok((Part { mesh: Mesh { colors, ..geometry.meshes.swap_remove(0) }, paint }, texels))
}

fn over_uv_square(material: &Material, side: usize) -> Result<Map> {
    let colors = bake(&material.compile_appearance()?.color, UVec2::splat(side as u32), TEXEL_SAMPLES);
    Ok(Map {
        side,
        texels: colors.iter().map(|color| color.clamp(Vec3::ZERO, Vec3::ONE).extend(1.0)).collect(),
        is_color: true,
    })
}

/// The faces of an object that have this `slot`, in world space and with a vertex for each distinct corner.
fn faces_of_slot(geometry: &Geometry, object: u32, slot: u16) -> Mesh {
    let source = geometry.mesh(object);
    let transform = geometry.pose(object).transform;
    let to_normal = transform.matrix3.inverse().transpose();
    let mut mesh = Mesh::new(Vec::new(), std::iter::empty(), std::iter::empty());
    mesh.slots = vec!["model".into()];

    let mut known = FxHashMap::default();
    for (index, triangle) in (0..).zip(&source.triangles).filter(|(_, triangle)| triangle.slot == slot) {
        let mut corners = triangle.corners.map(|corner| {
            let normal = match triangle.is_flat() {
                true => geometry.true_normal(Primitive::new(object, index)),
                false => (to_normal * source.normals[corner.normal as usize]).normalize_or(Vec3::Z),
            };
            let at =
                *known.entry((corner.position, corner.uv, normal.to_array().map(f32::to_bits))).or_insert_with(|| {
                    mesh.positions.push(transform.transform_point3(source.positions[corner.position as usize]));
                    mesh.colors.extend(source.colors.get(corner.position as usize));
                    mesh.normals.push(normal);
                    mesh.uvs.push(source.uvs[corner.uv as usize]);
                    mesh.positions.len() as u32 - 1
                });
            Corner { position: at, normal: at + 1, uv: at + 1 }
        });
        if transform.matrix3.determinant() < 0.0 {
            corners.reverse();
        }
        mesh.add_face(&corners, 0);
    }
    mesh
}
