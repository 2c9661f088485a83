//! What the integrator asks of a light.
//!
//! A path finds a light in two ways: by sampling it, and by a bounce that happens to meet it. Both give the pdf of
//! the first way, so that multiple importance sampling can share the light out between them.

use super::tree::{Cluster, ReceiverPoint};
use crate::geometry::SurfacePoint;
use crate::simd::{Float, Float3, LANES, Mask, Packed, Simd, Uint};

pub trait Light {
    /// Samples a direction from `receiver` towards the light, by two uniform numbers in 0..1.
    ///
    /// The result is for all sixteen lanes. One that the light cannot reach has a weight of zero. Nothing is known yet
    /// of what stands in the way.
    fn sample<S: Simd>(&self, receiver: &Receiver<S>, random: [Float<S>; 2]) -> LightSample<S>;
}

/// A light that is no part of the geometry. Rays pass through it.
pub trait LampLight: Light {
    /// Meets the lamp with the lines from `origin` in the unit `direction`. The caller checks the distance.
    fn intersect<S: Simd>(&self, origin: Float3<S>, direction: Float3<S>) -> LampHit<S>;

    /// The lamp as the light tree sees it. A distant lamp is described as if it stood at unit distance from the origin.
    fn cluster(&self) -> Cluster;
}

/// The surface that light is sought for.
pub struct Receiver<S: Simd> {
    pub position: Float3<S>,
    /// The shading normal, or zero if the surface takes light from both sides.
    pub normal: Float3<S>,
}

impl<S: Simd> Receiver<S> {
    #[inline(always)]
    pub fn points(&self) -> [ReceiverPoint; LANES] {
        let positions = self.position.to_points();
        let normals = self.normal.to_points();
        std::array::from_fn(|lane| ReceiverPoint { position: positions[lane], normal: normals[lane] })
    }
}

/// A sampled direction from a receiver to a light.
#[derive(Clone, Copy)]
pub struct LightSample<S: Simd> {
    /// The unit direction towards the light.
    pub direction: Float3<S>,
    /// How far a shadow ray has to go, which is `f32::MAX` for a distant light.
    pub distance: Float<S>,
    /// The radiance over the probability of this sample; zero if there is none.
    pub weight: Float3<S>,
    /// The pdf of the direction per solid angle, which is infinite for a light without size.
    pub pdf: Float<S>,
    /// The sampled point, if it is on a mesh or the world's graph. Then the weight lacks the radiance, which is
    /// evaluated only if the point is not in shadow.
    pub emitter: SurfacePoint<Float<S>>,
    /// An estimate of the radiance that the weight lacks, or 1 if it lacks none.
    pub emitter_radiance: Float<S>,
    /// The bits of the light's [`HiddenFrom`](crate::bsdf::HiddenFrom).
    pub hidden_from: Uint<S>,
}

impl<S: Simd> LightSample<S> {
    /// A sample of a light whose radiance is known, and is in the `weight`.
    #[inline(always)]
    pub fn new(direction: Float3<S>, distance: Float<S>, weight: Float3<S>, pdf: Float<S>) -> Self {
        Self {
            direction,
            distance,
            weight,
            pdf,
            emitter: Packed::new(SurfacePoint::NONE).splat(),
            emitter_radiance: 1.0.into(),
            hidden_from: 0.into(),
        }
    }
}

/// Light that a bounce has met.
pub struct Arrival<S: Simd> {
    pub radiance: Float3<S>,
    /// The pdf with which [`Light::sample`] chooses the same direction.
    pub pdf: Float<S>,
    /// The share of the radiance that light samples look for. The rest is left to bounces.
    pub sampled_share: Float<S>,
}

impl<S: Simd> Arrival<S> {
    #[inline(always)]
    pub fn new(radiance: Float3<S>, pdf: Float<S>) -> Self {
        Self { radiance, pdf, sampled_share: 1.0.into() }
    }
}

pub struct LampHit<S: Simd> {
    /// The lanes whose ray meets the lamp. The other fields count only there.
    pub met: Mask<S>,
    pub distance: Float<S>,
    pub arrival: Arrival<S>,
}
