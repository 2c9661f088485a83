use glam::Vec4;

use crate::nodes::prelude::*;
use crate::schema::RampStop;
use crate::simd::{Packed, record};

/// The intervals of the table in which a ramp is looked up, as in Cycles.
pub const INTERVALS: usize = 256;

choice! {
    pub enum Interpolation {
        Linear = "linear",
        Constant = "constant",
        Ease = "ease",
        BSpline = "b_spline",
        Cardinal = "cardinal",
    }
}

keys! {
    struct Inputs {
        /// The position on the ramp.
        fac: Value = 0.5 => alias(FACTOR),
        /// Positions in 0..1, each with its colour and perhaps an alpha.
        stops: Vec<RampStop> = vec![RampStop { position: 0.0, color: Vec4::W }, RampStop { position: 1.0, color: Vec4::ONE }],
        /// The shape between the stops.
        interpolation: Interpolation,
    }
}

pub fn definition() -> NodeType {
    let outputs = [color_out("color", "The colour there."), number_out("alpha", "Its alpha.")];
    NodeType::new("color_ramp", "Turns a number into a colour.", outputs, record)
}

fn record(node: &Node, inputs: Inputs) -> [Signal; 2] {
    let (color, alpha) = call_with(node.name, || RampKernel::new(&inputs.stops, inputs.interpolation), inputs.fac);
    [Signal::Color(color), Signal::Number(alpha)]
}

impl Interpolation {
    /// The weights of the two stops before a position and the two after it, `t` of the way between the middle ones.
    fn weights(self, t: f32) -> [f32; 4] {
        let spline =
            |outer: fn(f32) -> f32, inner: fn(f32) -> f32| [outer(1.0 - t), inner(t), inner(1.0 - t), outer(t)];
        match self {
            Self::Linear => [0.0, 1.0 - t, t, 0.0],
            Self::Constant => [0.0, 1.0, 0.0, 0.0],
            Self::Ease => [0.0, 1.0 - t.smoothstep(0.0, 1.0), t.smoothstep(0.0, 1.0), 0.0],
            Self::BSpline => spline(|t| t * t * t / 6.0, |t| (t * 0.5 - 1.0) * t * t + 2.0 / 3.0),
            // The cardinal spline has Blender's tension of 0.71.
            Self::Cardinal => spline(|t| 0.71 * t * t * (t - 1.0), |t| (1.29 * t - 2.29) * t * t + 1.0),
        }
    }

    pub fn color_at(self, stops: &[RampStop], position: f32) -> Vec4 {
        // Find the four stops around the position. The first and the last repeat.
        let next = stops.partition_point(|stop| stop.position <= position);
        let around = [0, 1, 2, 3].map(|offset| stops[(next + offset).saturating_sub(2).min(stops.len() - 1)]);
        let start = if next == 0 { 0.0 } else { around[1].position };
        let end = if next == stops.len() { 1.0 } else { around[2].position };

        // Blend the stops. Splines overshoot, and are clamped.
        let weights = self.weights((position - start).safe_div(end - start));
        let color: Vec4 = around.iter().zip(weights).map(|(stop, weight)| stop.color * weight).sum();
        if matches!(self, Self::BSpline | Self::Cardinal) { color.clamp(Vec4::ZERO, Vec4::ONE) } else { color }
    }
}

record! {
    /// Red, green, blue and alpha at the start of an interval, and their change over it.
    struct Interval {
        start: [F; 4],
        change: [F; 4],
    }
}

pub struct RampKernel(Vec<Packed<Interval>>);

impl RampKernel {
    pub fn new(stops: &[RampStop], interpolation: Interpolation) -> Self {
        let color = |index: usize| interpolation.color_at(stops, index.min(INTERVALS) as f32 / INTERVALS as f32);
        let interval = |index: usize| {
            let change = match interpolation {
                Interpolation::Constant => Vec4::ZERO,
                _ => color(index + 1) - color(index),
            };
            Packed::new(Interval { start: color(index).to_array(), change: change.to_array() })
        };
        Self((0..=INTERVALS).map(interval).collect())
    }
}

impl Kernel for RampKernel {
    const NAME: &str = "ramp";
    type Input<F: Real> = F;
    type Output<F: Real> = (Triple<F>, F);

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, fac: Float<S>) -> Self::Output<Float<S>> {
        let place = fac.saturate() * INTERVALS as f32;
        let indices = place.to_int().to_array();
        let Interval { start: mut values, change } = Packed::gather::<S>(|lane| &self.0[indices[lane] as usize]);
        for (value, change) in values.iter_mut().zip(change) {
            *value = change.mul_add(place.fract(), *value);
        }
        let [red, green, blue, alpha] = values;
        (Triple::new(red, green, blue), alpha)
    }
}
