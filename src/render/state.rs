//! The state of paths and shadow rays, besides the [`PathSegment`](crate::shading::PathSegment) that materials read.

use super::sampler::Sampler;
use crate::geometry::SurfacePoint;
use crate::simd::{Integer, Triple, record};

record! {
    pub struct PathState {
        /// The share of the light that arrives along the ray which reaches the camera.
        throughput: Triple<F>,
        /// The pdf of the ray's direction, which is infinite if no light sample could have found it.
        pdf: F,
        /// The normal of the [`Receiver`](crate::light::Receiver) that the ray left.
        receiver_normal: Triple<F>,
        /// The path's index among the wave's samples.
        sample: Integer<F>,
        sampler: Sampler<F>,
        /// The least pdf of all the path's bounces, for Filter Glossy.
        least_pdf: F,
        /// Scales the firefly clamp, so that it removes as much light as Cycles' does. See [`clamp`](super::clamp).
        clamp_scale: F,
    }
}

record! {
    pub struct ShadowState {
        /// The light that the ray adds to its sample if nothing is in the way.
        contribution: Triple<F>,
        sample: Integer<F>,
        /// The most light that the clamp lets the ray add.
        ceiling: F,
        /// The point on a mesh or the world at which the ray ends, if any. Its emission has yet to multiply the
        /// contribution.
        emitter: SurfacePoint<F>,
    }
}
