//! A disc that is infinitely far away.

use glam::Vec3;

use super::cone::Cone;
use super::interface::{LampHit, LampLight, Light, LightSample, Receiver};
use super::tree::Cluster;
use crate::simd::{Float, Float3, Real, Simd};

#[derive(Clone, Copy)]
pub struct SunLight {
    /// The unit direction towards the sun.
    pub towards: Vec3,
    pub half_angle: f32,
    /// The irradiance on a surface that faces the sun.
    pub irradiance: Vec3,
}

impl SunLight {
    #[inline(always)]
    fn cone<S: Simd>(&self) -> Cone<S> {
        // 1 - cos x = 2 sin² (x / 2), which does not cancel.
        let (sin, _) = Float::from(self.half_angle * 0.5).sin_cos();
        Cone { axis: self.towards.into(), one_minus_cos: sin.squared() * 2.0 }
    }

    /// The sun's radiance times its solid angle.
    #[inline(always)]
    fn total<S: Simd>(&self, cone: &Cone<S>) -> Float3<S> {
        Float3::from(self.irradiance) * cone.solid_over_projected_angle()
    }
}

impl Light for SunLight {
    #[inline(always)]
    fn sample<S: Simd>(&self, _: &Receiver<S>, random: [Float<S>; 2]) -> LightSample<S> {
        let cone = self.cone();
        LightSample::new(cone.sample(random), f32::MAX.into(), self.total(&cone), cone.pdf())
    }
}

impl LampLight for SunLight {
    #[inline(always)]
    fn intersect<S: Simd>(&self, _: Float3<S>, direction: Float3<S>) -> LampHit<S> {
        let cone = self.cone();
        cone.intersect(direction, f32::MAX.into(), self.total(&cone))
    }

    fn cluster(&self) -> Cluster {
        Cluster::ball(self.towards, self.half_angle, self.irradiance.abs().element_sum())
    }
}
