//! The cone of directions in which a round lamp is seen (Shirley, Wang and Zimmerman 1996).

use std::f32::consts::TAU;

use super::interface::{Arrival, LampHit};
use crate::sampling::spherical_cap;
use crate::simd::{Float, Float3, Real, Simd};

/// The narrowest cone for which single precision can tell whether a direction is inside.
const NARROWEST: f32 = 1e-10;

pub struct Cone<S: Simd> {
    pub axis: Float3<S>,
    /// One minus the cosine of the half angle: 0 for a line, and 2 for all directions. It is precise for a narrow cone.
    pub one_minus_cos: Float<S>,
}

impl<S: Simd> Cone<S> {
    /// Samples a direction within the cone uniformly.
    #[inline(always)]
    pub fn sample(&self, random: [Float<S>; 2]) -> Float3<S> {
        spherical_cap(self.one_minus_cos, random).along(self.axis.basis())
    }

    /// The pdf of a sample: one over the cone's solid angle, or infinite if it is as good as a line.
    #[inline(always)]
    pub fn pdf(&self) -> Float<S> {
        (self.one_minus_cos * TAU).recip().if_else(self.one_minus_cos.above(NARROWEST), f32::INFINITY)
    }

    /// The cone's solid angle, 2π (1 - cos), over its projection along the axis, π sin². For a cone of at most a
    /// hemisphere, this turns the irradiance that it gives into its radiance times its solid angle.
    #[inline(always)]
    pub fn solid_over_projected_angle(&self) -> Float<S> {
        self.one_minus_cos.mul_add(-0.5, 1.0).recip()
    }

    /// Intersects a ray in `direction` with a lamp at `distance`, whose radiance times its solid angle is `total`.
    #[inline(always)]
    pub fn intersect(&self, direction: Float3<S>, distance: Float<S>, total: Float3<S>) -> LampHit<S> {
        // The squared chord between two unit vectors is twice one minus their cosine.
        let chord = direction - self.axis;
        let pdf = self.pdf();
        let met = chord.dot(chord).at_most(self.one_minus_cos * 2.0) & pdf.below(f32::INFINITY);
        LampHit { met, distance, arrival: Arrival::new(total * pdf, pdf) }
    }
}
