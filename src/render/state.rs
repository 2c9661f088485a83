//! What paths and shadow rays carry, besides the [`PathSegment`](crate::shading::PathSegment) that materials read.

use super::sampler::Sampler;
use crate::geometry::SurfacePoint;
use crate::simd::{Integer, Triple, record};

record! {
    pub struct PathState {
        /// The share of the light that arrives along the ray which reaches the camera.
        throughput: Triple<F>,
        /// Of the ray's direction; infinite if no light sample could have found it.
        pdf: F,
        /// Of the [`Receiver`](crate::light::Receiver) that the ray left.
        receiver_normal: Triple<F>,
        /// The path's place among the wave's samples.
        sample: Integer<F>,
        sampler: Sampler<F>,
        /// Of all its bounces, for Filter Glossy.
        least_pdf: F,
        /// The chance that Cycles' roulette would have let it come this far, over that which ours gave it. With its
        /// ceiling times this, a clamp takes as much light as there.
        clamp_scale: F,
    }
}

record! {
    pub struct ShadowState {
        /// What it adds to its sample if nothing is in the way.
        contribution: Triple<F>,
        sample: Integer<F>,
/// The most that it may add.
ceiling: F,
        /// The place on a mesh or the world that it ends at, if any, whose emission has yet to multiply the
        /// contribution.
        emitter: SurfacePoint<F>,
    }
}
