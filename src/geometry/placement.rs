//! The transforms that put objects into the world.

use glam::{Affine3A, Mat3, Vec3};

use crate::simd::{Real, Triple, record};

/// The transform and the random number that tell two copies of a mesh apart.
#[derive(Clone, Copy, Default)]
pub struct Pose {
    pub transform: Affine3A,
    /// The object's random number, for `object_info`.
    pub random: f32,
}

record! {
    /// A [`Pose`] as materials read it.
    pub struct Placement {
        axes: [Triple<F>; 3],
        origin: Triple<F>,
        /// The factor that keeps transformed normals near unit length. It is negative for a mirrored object.
        normal_scale: F,
        random: F,
    }
}

impl From<Pose> for Placement {
    fn from(Pose { transform, random }: Pose) -> Self {
        let matrix = Mat3::from(transform.matrix3);
        let volume = matrix.as_dmat3().determinant();
        Self {
            axes: [matrix.x_axis, matrix.y_axis, matrix.z_axis].map(Triple::from),
            origin: Vec3::from(transform.translation).into(),
            normal_scale: if volume == 0.0 { 1.0 } else { (volume.signum() / volume.cbrt().powi(2)) as f32 },
            random,
        }
    }
}

impl From<Placement> for Pose {
    fn from(Placement { axes: [x, y, z], origin, random, .. }: Placement) -> Self {
        let matrix = Mat3::from_cols(x.into(), y.into(), z.into());
        Self { transform: Affine3A::from_mat3_translation(matrix, origin.into()), random }
    }
}

impl<R: Real> Placement<R> {
    pub fn direction_to_world(&self, direction: Triple<R>) -> Triple<R> {
        direction.along(self.axes)
    }

    /// Transforms a direction by the inverse. It is zero for a flattened object.
    pub fn direction_to_object(&self, direction: Triple<R>) -> Triple<R> {
        let [x, y, z] = self.axes;
        let volume = x.dot(y.cross(z));
        [y.cross(z), z.cross(x), x.cross(y)].map(|cofactor| cofactor.dot(direction).safe_div(volume)).into()
    }

    /// Transforms a normal by the cofactors, which unlike the inverse exist for a flattened object too.
    pub fn normal_to_world(&self, normal: Triple<R>) -> Triple<R> {
        let [x, y, z] = self.axes;
        normal.along([y.cross(z), z.cross(x), x.cross(y)]) * self.normal_scale
    }

    pub fn normal_to_object(&self, normal: Triple<R>) -> Triple<R> {
        self.axes.map(|axis| axis.dot(normal)).into()
    }
}
