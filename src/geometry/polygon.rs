//! Cuts faces into triangles.

use glam::{DVec3, Vec3};

use super::mesh::{Corner, Mesh, Side, Triangle, area_vector};

impl Mesh {
    /// Adds a face of three or more corners, which may be concave and need not be planar.
    pub fn add_face(&mut self, corners: &[Corner], slot: u16) {
        let point = |index: usize| self.positions[corners[index].position as usize];
        let area = |triangle: [usize; 3]| area_vector(triangle.map(point));
        let mut add = |triangle: [usize; 3], opens_quad| {
            let corners = triangle.map(|k| corners[k]);
            self.triangles.push(Triangle { corners, island: 0.0, slot, opens_quad, side: Side::Both });
        };
        match corners.len() {
            3 => add([0, 1, 2], false),
            4 => {
                // The halves face apart where the diagonal runs outside a concave quad.
                let folds = |a, b| area(a).normalize_or_zero().dot(area(b).normalize_or_zero());
                let fold = folds([0, 1, 2], [0, 2, 3]);
                let [a, b, c, d] =
                    if fold < 0.0 && folds([1, 2, 3], [1, 3, 0]) > fold { [1, 2, 3, 0] } else { [0, 1, 2, 3] };
                add([a, b, c], folds([a, b, d], [b, c, d]) >= 0.0);
                add([a, c, d], false);
            }
            count => {
                let normal = (2..count).map(|k| area([0, k - 1, k])).sum::<DVec3>().normalize_or(DVec3::Z);
                for triangle in clip_ears((0..count).map(point), normal).as_chunks().0 {
                    let &[a, b, c] = triangle;
                    add(if area(*triangle).dot(normal) < 0.0 { [a, c, b] } else { [a, b, c] }, false);
                }
            }
        }
    }
}

fn clip_ears(points: impl Iterator<Item = Vec3>, normal: DVec3) -> Vec<usize> {
    let (u, v) = normal.any_orthonormal_pair();
    let mut triangles = Vec::new();
    let projected = points.map(|point| [point.as_dvec3().dot(u), point.as_dvec3().dot(v)]);
    earcut::Earcut::new().earcut(projected, &[], &mut triangles);
    triangles
}
