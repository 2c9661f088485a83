//! A ball of light, or a point.

use std::f32::consts::PI;

use glam::Vec3;

use super::cone::Cone;
use super::interface::{LampHit, LampLight, Light, LightSample, Receiver};
use super::soft::FacingDisc;
use super::tree::Cluster;
use crate::simd::{Float, Float3, Mask, Real, Simd};

#[derive(Clone, Copy)]
pub struct SphereLight {
    pub centre: Vec3,
    pub radius: f32,
    pub power: Vec3,
    /// Whether the lamp is a [`FacingDisc`] instead of a ball, which casts no sharp edge where it meets a surface.
    pub has_soft_falloff: bool,
}

/// The sphere as it is seen from one point.
struct View<S: Simd> {
    cone: Cone<S>,
    /// The sphere's radiance times its solid angle.
    total: Float3<S>,
}

impl SphereLight {
    fn disc(&self) -> Option<FacingDisc> {
        let Self { centre, radius, power, has_soft_falloff } = *self;
        (has_soft_falloff && radius > 0.0).then_some(FacingDisc { centre, radius, power })
    }

    #[inline(always)]
    pub fn surrounds<S: Simd>(&self, point: Float3<S>) -> Mask<S> {
        (point - Float3::from(self.centre)).length().below(self.radius) & !self.has_soft_falloff
    }

    #[inline(always)]
    fn view<S: Simd>(&self, from: Float3<S>) -> View<S> {
        let to_centre = Float3::from(self.centre) - from;
        let outside = to_centre.length().above(self.radius);
        let radius2 = self.radius * self.radius;
        let distance2 = to_centre.dot(to_centre).max(radius2).max(1e-24);

        // Find the cone, by 1 - cos = sin² / (1 + cos). From inside the sphere, it is all directions.
        let sin2 = distance2.recip() * radius2;
        let one_minus_cos = (sin2 / (sin2.one_minus().safe_sqrt() + 1.0)).if_else(outside, 2.0);
        let cone = Cone { axis: to_centre.normalize_or(Vec3::Z.into()), one_minus_cos };

        // The sphere gives the irradiance of a point with the same power. Inside, 4π of solid angle project to π.
        let falloff = (distance2 * (4.0 * PI)).recip();
        let total = Float3::from(self.power) * (falloff * cone.solid_over_projected_angle().if_else(outside, 4.0));
        View { cone, total }
    }

    /// The distance to the sphere along a `direction` that meets it: to the near side, or from inside to the far one.
    #[inline(always)]
    fn distance<S: Simd>(&self, from: Float3<S>, direction: Float3<S>) -> Float<S> {
        let to_centre = Float3::from(self.centre) - from;
        let miss = to_centre.cross(direction);
        let half_chord = (-miss.dot(miss) + self.radius * self.radius).safe_sqrt();
        to_centre.dot(direction) - half_chord.negate_if(to_centre.length().at_most(self.radius))
    }
}

impl Light for SphereLight {
    #[inline(always)]
    fn sample<S: Simd>(&self, receiver: &Receiver<S>, random: [Float<S>; 2]) -> LightSample<S> {
        let from = receiver.position;
        if let Some(disc) = self.disc() {
            return disc.sample(from, random);
        }
        let View { cone, total } = self.view(from);
        let direction = cone.sample(random);
        LightSample::new(direction, self.distance(from, direction), total, cone.pdf())
    }
}

impl LampLight for SphereLight {
    #[inline(always)]
    fn intersect<S: Simd>(&self, origin: Float3<S>, direction: Float3<S>) -> LampHit<S> {
        if let Some(disc) = self.disc() {
            return disc.intersect(origin, direction);
        }
        let View { cone, total } = self.view(origin);
        cone.intersect(direction, self.distance(origin, direction), total)
    }

    fn cluster(&self) -> Cluster {
        Cluster::ball(self.centre, self.radius, self.power.abs().element_sum() / (4.0 * PI))
    }
}
