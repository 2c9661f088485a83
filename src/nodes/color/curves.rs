use glam::{Vec2, Vec4};

use super::color_ramp::{INTERVALS, Interpolation, RampKernel};
use crate::nodes::prelude::*;
use crate::schema::RampStop;

keys! {
    struct Inputs {
        /// How much of the change to take.
        fac: Value = 1.0 => alias(FACTOR),
        /// The colour, vector or number to change.
        color: Vector = Rgb([1.0; 3]),
        /// Positions in 0..1, each with what the three channels become there. They are joined by straight lines.
        stops: Vec<RampStop> = vec![RampStop { position: 0.0, color: Vec4::W }, RampStop { position: 1.0, color: Vec4::ONE }],
        /// The values that the positions 0 and 1 stand for.
        range: Vec2 = [0.0, 1.0],
        /// Whether the curves go straight on beyond their range, or stay level.
        extrapolate: bool = true,
    }
}

pub fn definition() -> NodeType {
    let help = "Maps each channel through a curve, as Blender's RGB, Vector and Float Curves do.";
    NodeType::new("curves", help, [color_out("color", "The result.")], record)
}

fn record(node: &Node, inputs: Inputs) -> [Signal; 1] {
    const STEP: f32 = 1.0 / INTERVALS as f32;
    let Inputs { fac, color, stops, range, extrapolate } = inputs;
    let at = |place: f32| Interpolation::Linear.color_at(&stops, place);

    let mapped = [0, 1, 2].map(|channel| {
        let place = (color.to_array()[channel] - range.x).safe_div((range.y - range.x).into());
        let within = call_with(node.name, || RampKernel::new(&stops, Interpolation::Linear), place).0;

        // Beyond its ends a curve keeps the slope of its last step.
        let slope = |from: f32| if extrapolate { (at(from + STEP) - at(from))[channel] / STEP } else { 0.0 };
        within.to_array()[channel] + place.min(0.0) * slope(0.0) + (place - 1.0).max(0.0) * slope(1.0 - STEP)
    });
    [Signal::Color(color.mix(mapped.into(), fac))]
}
