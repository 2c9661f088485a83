use super::parameters::{Limited, PatternInputs, WorkLimit, method};
use crate::nodes::prelude::*;
use crate::patterns::{Knot, KnotSample, Method};

const WORK: WorkLimit = WorkLimit { most: Knot::MOST_WORK, causes: &["r", "knots", "length"] };

pub fn definition() -> NodeType {
    let outputs = [
        vector_out("vector", "The warped position, in cells. Inside a knot, the way to its middle.").alias(&["vec"]),
        number_out("fac", "1 inside a knot, else 0."),
        number_out("radial", "0 in the middle of the nearest knot and 1 on its rim, going on to 2 outside."),
        number_out("random", "A number in 0..1 for the nearest knot."),
    ];
    NodeType::new("knot", "Warps coordinates so that wood grain flows round knots.", outputs, record)
}

fn record(node: &Node, (coordinates, Limited(mut knot)): PatternInputs<Knot>) -> Result<[Signal; 4]> {
    knot.knots = WORK.check(node, knot.work(), knot.knots)?;
    let warp = call(KnotKernel(method([knot.r, knot.knots, knot.length])), (coordinates.vector.0, knot));
    Ok([
        Signal::Vector(warp.vector.into()),
        Signal::Number(warp.fac),
        Signal::Number(warp.radial),
        Signal::Number(warp.random),
    ])
}

#[derive(Clone, Copy, Hash)]
struct KnotKernel(Method);

impl Kernel for KnotKernel {
    const NAME: &str = "knot";
    type Input<F: Real> = (Triple<F>, Knot<F>);
    type Output<F: Real> = KnotSample<F>;

    #[inline(always)]
    fn run<S: Simd>(&self, simd: S, (point, knot): Self::Input<Float<S>>) -> KnotSample<Float<S>> {
        knot.at(simd, self.0, point)
    }
}
