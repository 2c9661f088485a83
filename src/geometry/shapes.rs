//! Meshes that need no file. Like Blender's, they span -1 to 1.

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3};

use super::mesh::{Corner, Mesh};

const SQUARE: [Vec2; 4] = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y];

/// A mesh of flat quads, each with the whole UV square.
fn quads(positions: Vec<Vec3>, faces: &[[u32; 4]]) -> Mesh {
    let mut mesh = Mesh::new(positions, std::iter::empty(), SQUARE.into_iter());
    for face in faces {
        mesh.add_face(&[0, 1, 2, 3].map(|k| Corner { position: face[k], normal: 0, uv: k as u32 + 1 }), 0);
    }
    mesh.find_islands();
    mesh
}

pub fn plane() -> Mesh {
    quads(SQUARE.map(|uv| (uv * 2.0 - 1.0).extend(0.0)).into(), &[[0, 1, 2, 3]])
}

pub fn cube() -> Mesh {
    let positions = (0..8).map(|bits| glam::ivec3(bits & 1, bits >> 1 & 1, bits >> 2).as_vec3() * 2.0 - 1.0).collect();
    quads(positions, &[[0, 1, 5, 4], [1, 3, 7, 5], [3, 2, 6, 7], [2, 0, 4, 6], [4, 5, 7, 6], [2, 3, 1, 0]])
}

pub fn sphere() -> Mesh {
    const AROUND: u32 = 96;
    const UP: u32 = 48;
    let uvs = (0..=UP).flat_map(|row| (0..=AROUND).map(move |column| glam::uvec2(column, row).as_vec2()));
    let uvs = uvs.map(|cell| cell / glam::uvec2(AROUND, UP).as_vec2());
    let point = |uv: Vec2| (Vec2::from_angle((uv.x - 0.5) * TAU) * (uv.y * PI).sin()).extend(-(uv.y * PI).cos());
    let mut mesh = Mesh::new(uvs.clone().map(point).collect(), uvs.clone().map(point), uvs);
    let corner = |(column, row): (u32, u32)| {
        // The seam and the poles have many UVs but one position, so that displacement cannot tear them.
        let position = row * (AROUND + 1) + if row % UP == 0 { 0 } else { column % AROUND };
        Corner { position, normal: position + 1, uv: row * (AROUND + 1) + column + 1 }
    };
    for (x, y) in (0..UP).flat_map(|row| (0..AROUND).map(move |column| (column, row))) {
        let mut face = [(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1)].map(corner).to_vec();
        face.dedup_by_key(|corner| corner.position);
        mesh.add_face(&face, 0);
    }
    mesh.find_islands();
    mesh
}
