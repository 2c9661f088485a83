//! A point light with Blender's soft falloff: a disc that turns to face whatever it lights.

use std::f32::consts::PI;

use glam::Vec3;

use super::interface::{Arrival, LampHit, LightSample};
use crate::sampling::disc;
use crate::simd::{Float, Float3, Real, Simd};

pub struct FacingDisc {
    pub centre: Vec3,
    pub radius: f32,
    pub power: Vec3,
}

impl FacingDisc {
    /// The disc's radiance times its area.
    fn intensity(&self) -> Vec3 {
        self.power / (4.0 * PI)
    }

    fn area(&self) -> f32 {
        PI * self.radius * self.radius
    }

    #[inline(always)]
    pub fn sample<S: Simd>(&self, from: Float3<S>, random: [Float<S>; 2]) -> LightSample<S> {
        let to_centre = Float3::from(self.centre) - from;
        let axis = to_centre.normalize_or(Vec3::Z.into());
        let to_light = disc(random).along(axis.basis()).mul_add(self.radius.into(), to_centre);
        let direction = to_light.normalize();

        // Convert the pdf from area to solid angle.
        let falloff = direction.dot(axis) / to_light.dot(to_light).max(1e-24);
        let weight = Float3::from(self.intensity()) * falloff;
        LightSample::new(direction, to_light.length(), weight, (falloff * self.area()).recip())
    }

    #[inline(always)]
    pub fn intersect<S: Simd>(&self, origin: Float3<S>, direction: Float3<S>) -> LampHit<S> {
        let to_centre = Float3::from(self.centre) - origin;
        let cos = direction.dot(to_centre.normalize());
        let distance = to_centre.length() / cos;
        let met = cos.above(0.0) & (direction * distance - to_centre).length().below(self.radius);
        let arrival = Arrival::new((self.intensity() / self.area()).into(), distance.squared() / (cos * self.area()));
        LampHit { met, distance, arrival }
    }
}
