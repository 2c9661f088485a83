//! Turns coordinates, as for each leaf of a vine.

use glam::Vec3;

use crate::simd::Triple;

/// Turns `point` anticlockwise about the Z axis.
pub fn rotate_z(point: Vec3, degrees: f32) -> Vec3 {
    Triple::<f32>::from(point).turned(degrees.to_radians().sin_cos()).into()
}
