//! A ball of light that shines only within a cone.

use glam::{Mat3, Vec3};

use super::interface::{LampHit, LampLight, Light, LightSample, Receiver};
use super::sphere::SphereLight;
use super::tree::Cluster;
use crate::simd::{Float, Float3, Real, Simd};

#[derive(Clone, Copy)]
pub struct SpotLight {
    pub bulb: SphereLight,
    /// The axes of the space in which the cone is round. The lamp shines along the last.
    pub axes: [Vec3; 3],
    pub half_angle: f32,
    /// The share of the cone, from its rim, over which it fades.
    pub blend: f32,
}

impl SpotLight {
    /// The share of the bulb's light that reaches the point `from`, which sees the bulb in `direction`.
    #[inline(always)]
    fn beam<S: Simd>(&self, from: Float3<S>, direction: Float3<S>) -> Float<S> {
        let to_local = Mat3::from_cols(self.axes[0], self.axes[1], self.axes[2]).inverse();
        let local = (-direction).along([to_local.x_axis.into(), to_local.y_axis.into(), to_local.z_axis.into()]);
        let rim = self.half_angle.cos();
        let share = local.normalize().z.smoothstep(rim.into(), (rim + (1.0 - rim) * self.blend).into());
        share.if_else(!self.bulb.surrounds(from), 1.0)
    }
}

impl Light for SpotLight {
    #[inline(always)]
    fn sample<S: Simd>(&self, receiver: &Receiver<S>, random: [Float<S>; 2]) -> LightSample<S> {
        let sample = self.bulb.sample(receiver, random);
        LightSample { weight: sample.weight * self.beam(receiver.position, sample.direction), ..sample }
    }
}

impl LampLight for SpotLight {
    #[inline(always)]
    fn intersect<S: Simd>(&self, origin: Float3<S>, direction: Float3<S>) -> LampHit<S> {
        let mut hit = self.bulb.intersect(origin, direction);
        hit.arrival.radiance = hit.arrival.radiance * self.beam(origin, direction);
        hit
    }

    fn cluster(&self) -> Cluster {
        self.bulb.cluster()
    }
}
