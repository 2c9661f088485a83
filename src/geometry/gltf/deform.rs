//! Morph targets and skins, which are applied once: with the weights and the joints that the file has at rest.

use glam::{Mat3, Mat4, Vec3};

use super::accessor::Array;
use super::asset::Asset;
use super::json::Json;
use crate::error::Result;

/// What a node does to its mesh.
#[derive(Default)]
pub struct Deformation {
    pub morph_weights: Vec<f32>,
    /// For each joint of its skin, the transform from the mesh to the model.
    pub joints: Vec<Mat4>,
}

/// The joints that move each vertex, and their weights.
pub struct Influences {
    pub joints: Array,
    pub weights: Array,
}

impl Deformation {
    /// Adds the morph targets of a `primitive` to the `vectors` of its attribute with this `name`.
    pub fn morph(&self, asset: &Asset, primitive: Json, name: &str, vectors: &mut [Vec3]) -> Result<()> {
        for (target, &weight) in primitive.list("targets")?.into_iter().zip(&self.morph_weights) {
            if let Some(offsets) = target.get(name).filter(|_| weight != 0.0) {
                for (vector, offset) in vectors.iter_mut().zip(asset.array(offsets)?.rows([0.0; 3])) {
                    *vector += Vec3::from(offset) * weight;
                }
            }
        }
        Ok(())
    }

    /// Moves each vertex by the weighted mean of its joints' transforms. One without weights follows the first joint.
    pub fn skin(&self, influences: &[Influences], positions: &mut [Vec3], normals: &mut [Vec3]) {
        let Some(&first_joint) = self.joints.first() else { return };
        for (vertex, position) in positions.iter_mut().enumerate() {
            let mut sum = Mat4::ZERO;
            let mut total = 0.0;
            for Influences { joints, weights } in influences {
                let joints = &joints.numbers[vertex * joints.width..][..joints.width];
                for (&joint, &weight) in joints.iter().zip(&weights.numbers[vertex * weights.width..][..weights.width])
                {
                    sum += *self.joints.get(joint as usize).unwrap_or(&first_joint) * weight;
                    total += weight;
                }
            }
            let transform = if total > 0.0 { sum / total } else { first_joint };
            *position = transform.transform_point3(*position);
            if let Some(normal) = normals.get_mut(vertex) {
                *normal = Mat3::from_mat4(transform) * *normal;
            }
        }
    }
}
