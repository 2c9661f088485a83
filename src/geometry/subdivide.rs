//! Splits every face in four, without changing its shape.

use std::ops::{Add, Mul};

use glam::Vec4;
use rustc_hash::FxHashMap;

use super::mesh::{Corner, Mesh, Triangle};

/// The index of each edge's midpoint, by the edge's ends with the lower index first.
type Midpoints = FxHashMap<(u32, u32), u32>;

impl Mesh {
    /// Subdivides the mesh. The result is smooth all over, as in Blender, so that displacement shows no facets.
    pub fn subdivide(&mut self, levels: u32) {
        if levels > 0 {
            (0..levels).for_each(|_| self.split());
            self.link_backs();
            self.normals.iter_mut().for_each(|normal| *normal = normal.normalize_or_zero());
            self.smooth(|_, triangle| triangle.is_flat().then_some(0));
        }
    }

    fn split(&mut self) {
        let mut positions = Midpoints::default();
        let mut normals = Midpoints::default();
        let mut uvs = Midpoints::default();
        let mut between = |a: Corner, b: Corner| Corner {
            position: midpoint(&mut self.positions, &mut positions, a.position, b.position),
            normal: midpoint(&mut self.normals, &mut normals, a.normal, b.normal),
            uv: midpoint(&mut self.uvs, &mut uvs, a.uv, b.uv),
        };
        // A back face is split just as its front is, so that the pieces pair up again.
        let mut faces = self.triangles.iter().map(|triangle| triangle.mirrored_if_back());
        let mut split = Vec::with_capacity(self.triangles.len() * 4);
        while let Some(face) = faces.next() {
            let [a, b, c] = face.corners;
            let ab = between(a, b);
            let bc = between(b, c);
            if let Some(other) = face.opens_quad.then(|| faces.next()).flatten() {
                // A quad becomes four quads around its middle.
                let d = other.corners[2];
                let cd = between(c, d);
                let da = between(d, a);
                let middle = between(ab, cd);
                for [a, b, c, d] in [[a, ab, middle, da], [ab, b, bc, middle], [middle, bc, c, cd], [da, middle, cd, d]]
                {
                    split.extend([Triangle { corners: [a, b, c], ..face }, Triangle { corners: [a, c, d], ..other }]);
                }
            } else {
                // A triangle loses its three corners.
                let ca = between(c, a);
                split.extend(
                    [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]].map(|corners| Triangle { corners, ..face }),
                );
            }
        }
        self.triangles = split.into_iter().map(Triangle::mirrored_if_back).collect();

        // Colours go with the positions, and attributes with the UVs.
        if !self.colors.is_empty() {
            add_midpoints(&mut self.colors, self.positions.len(), &positions);
        }
        for attribute in &mut self.attributes {
            add_midpoints(&mut attribute.values, self.uvs.len(), &uvs);
        }
    }
}

/// Extends `values` to `count`, with a midpoint for each edge that is in `made`.
fn add_midpoints(values: &mut Vec<Vec4>, count: usize, made: &Midpoints) {
    values.resize(count, Vec4::ZERO);
    let mut made: Vec<_> = made.iter().collect();
    made.sort_unstable_by_key(|&(_, index)| index);
    for (&(a, b), &index) in made {
        values[index as usize] = values[a as usize].midpoint(values[b as usize]);
    }
}

/// The index of the value halfway between two others. Faces that share an edge share its midpoint.
fn midpoint<T>(values: &mut Vec<T>, known: &mut Midpoints, a: u32, b: u32) -> u32
where
    T: Copy + Add<Output = T> + Mul<f32, Output = T>,
{
    if a == b {
        return a;
    }
    *known.entry((a.min(b), a.max(b))).or_insert_with(|| {
        values.push((values[a as usize] + values[b as usize]) * 0.5);
        values.len() as u32 - 1
    })
}
