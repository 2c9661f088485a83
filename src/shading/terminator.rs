//! The shadow terminator correction: the offset from a smooth triangle to the curved surface that it stands for.
//!
//! In grazing light the facets of a coarse mesh shade each other, though its normals say that they are lit. Like Cycles
//! at its default "Geometry Offset", shadow rays then start from the curved surface instead.

use crate::simd::{Real, Triple, record};
use crate::vm::Value;

record! {
    pub struct TerminatorOffset {
        /// The mesh's normal in the world, scaled with the object. Zero on a flat face.
        axis: Triple<F>,
        /// How far along the axis a shadow ray starts if it leaves by the outside, and if it leaves by the inside.
        outer: F,
        inner: F,
    }
}

/// The cosine below which light counts as grazing.
const GRAZING: f32 = 0.1;

impl TerminatorOffset<Value> {
    /// The offset at the point with these barycentric `weights`. The `corners` and their `normals` are in object space.
    pub fn new(
        axis: Triple<Value>,
        corners: [Triple<Value>; 3],
        normals: [Triple<Value>; 3],
        weights: [Value; 3],
    ) -> Self {
        let mut sag = Value::from(0.0);
        let mut outer = Value::from(f32::MAX);
        let mut inner = Value::from(f32::MAX);
        for own in 0..3 {
            // Find the heights of the other two corners, and of the point, over this corner's tangent plane.
            let others = [1, 2].map(|step| (own + step) % 3);
            let [a, b] = others.map(|other| (corners[other] - corners[own]).dot(normals[own]));
            let place = a.mul_add(weights[others[0]], b * weights[others[1]]);
            sag = place.mul_add(weights[own], sag);
            outer = outer.min(a.max(b).max(0.0) - place);
            inner = inner.min(place - a.min(b).min(0.0));
        }
        // The start clears both a parabola through the corners and the nearest plane that has the triangle behind it.
        Self { axis, outer: outer.max(sag * -0.5), inner: (-inner).min(sag * -0.5) }
    }
}

impl<R: Real> TerminatorOffset<R> {
    /// The offset from the triangle to where a shadow ray in `direction` starts: zero unless it grazes the surface.
    #[inline(always)]
    pub fn towards(&self, normal: Triple<R>, true_normal: Triple<R>, direction: Triple<R>) -> Triple<R> {
        let side = true_normal.negate_if(normal.dot(direction).below(0.0));
        let smooth = normal.dot(direction).abs() * GRAZING.recip();
        let flat = side.dot(direction) * GRAZING.recip();
        let share = (smooth.one_minus().max(0.0) + flat.one_minus()).saturate();
        self.axis * self.outer.if_else(self.axis.dot(side).above(0.0), self.inner) * share
    }
}
