use crate::nodes::prelude::*;

choice! {
    enum Interpolation {
        Linear = "linear",
        Stepped = "stepped",
        Smoothstep = "smoothstep",
        Smootherstep = "smootherstep",
    }
}

keys! {
    struct Inputs {
        /// The number to map.
        value: Value = 1.0,
        /// The value that becomes `to_min`.
        from_min: Value = 0.0,
        /// The value that becomes `to_max`.
        from_max: Value = 1.0,
        /// One end of the result's range.
        to_min: Value = 0.0,
        /// The other end of the result's range.
        to_max: Value = 1.0,
        /// The number of steps, for `stepped`.
        steps: Value = 4.0,
        /// The shape between the ends.
        interpolation_type: Interpolation,
        /// Keeps the result between the ends.
        clamp: bool = true,
    }
}

pub fn definition() -> NodeType {
    NodeType::new("map_range", "Maps one range onto another.", [number_out("result", "The result.")], record)
}

fn record(_: &Node, inputs: Inputs) -> [Signal; 1] {
    let Inputs { value, from_min, from_max, to_min, to_max, steps, interpolation_type, clamp } = inputs;
    let t = (value - from_min) / (from_max - from_min);
    let eased = match interpolation_type {
        Interpolation::Linear => t,
        Interpolation::Stepped => ((t * (steps + 1.0)).floor() / steps).if_else(steps.above(0.0), 0.0),
        Interpolation::Smoothstep => t.smoothstep(ZERO, ONE),
        Interpolation::Smootherstep => {
            let t = t.saturate();
            t * t * t * t.mul_add(6.0, -15.0).mul_add(t, 10.0)
        }
    };
    let result = eased.mul_add(to_max - to_min, to_min).if_else(!from_min.equals(from_max), 0.0);
    [Signal::Number(if clamp { result.clamp(to_min.min(to_max), to_min.max(to_max)) } else { result })]
}
