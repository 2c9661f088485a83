//! What the integrator asks of a light.
//!
//! A path finds a light in two ways: by sampling it, and by a bounce that happens to meet it. Both give the pdf of
//! the first way, so that multiple importance sampling can share the light out between them.

use crate::geometry::SurfacePoint;
use crate::simd::{Float, Mask, Packed, Simd, Vector};

pub trait Light {
    /// Chooses a direction towards the light, from two uniform numbers.
    fn sample<S: Simd>(&self, from: Vector<S>, random: [Float<S>; 2]) -> LightSample<S>;
}

/// A light that is no part of the geometry. Rays pass through it.
pub trait LampLight: Light {
    fn intersect<S: Simd>(&self, origin: Vector<S>, direction: Vector<S>) -> LampHit<S>;

    /// About how much light arrives from it, to choose among lamps. It must be above zero wherever any does.
    fn importance<S: Simd>(&self, at: Vector<S>) -> Float<S>;
}

/// A way to a light.
#[derive(Clone, Copy)]
pub struct LightSample<S: Simd> {
    pub direction: Vector<S>,
    pub distance: Float<S>,
    /// The radiance over the probability of this sample; zero if there is none.
    pub weight: Vector<S>,
    /// Per solid angle, and infinite for a light without size.
    pub pdf: Float<S>,
    /// The place, if it is on a mesh. Then the weight lacks the radiance, which is evaluated only if it can be seen.
    pub emitter: SurfacePoint<Float<S>>,
}

impl<S: Simd> LightSample<S> {
    /// Of a light that is not a mesh.
    #[inline(always)]
    pub fn new(direction: Vector<S>, distance: Float<S>, weight: Vector<S>, pdf: Float<S>) -> Self {
        Self { direction, distance, weight, pdf, emitter: Packed::new(SurfacePoint::NONE).splat() }
    }
}

/// Light that a bounce has met.
pub struct Arrival<S: Simd> {
    pub radiance: Vector<S>,
    /// With which [`Light::sample`] chooses the same direction.
    pub pdf: Float<S>,
}

pub struct LampHit<S: Simd> {
    /// The lanes whose line meets the lamp. The rest counts only there.
    pub met: Mask<S>,
    pub distance: Float<S>,
    pub arrival: Arrival<S>,
}
