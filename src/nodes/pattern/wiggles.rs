use super::parameters::{Limited, PatternInputs, WorkLimit, method};
use crate::nodes::prelude::*;
use crate::patterns::{FibreSample, Method, Wiggles};

const WORK: WorkLimit = WorkLimit { most: Wiggles::MOST_WORK, causes: &["steps", "length", "number"] };

pub fn definition() -> NodeType {
    let outputs = [
        number_out("fac", "1 in a fibre's middle, falling evenly to 0 at its edge; 0 between the fibres."),
        number_out("along", "The place along the fibre: 0 at its start, 1 after all its steps."),
        number_out("random", "A number in 0..1 for each fibre."),
    ];
    NodeType::new("wiggles", "Noodles, hairs or threads all over the XY plane.", outputs, record)
}

fn record(node: &Node, (coordinates, Limited(mut wiggles)): PatternInputs<Wiggles>) -> Result<[Signal; 3]> {
    // The scale is applied here, so that cells can be prepared even if it varies.
    let point = coordinates.vector.0 * wiggles.scale;
    wiggles.scale = ONE;
    wiggles.steps = WORK.check(node, wiggles.work(), wiggles.steps)?;
    let fibre = call(WigglesKernel(method(wiggles)), (point, wiggles));
    Ok([fibre.fac, fibre.along, fibre.random].map(Signal::Number))
}

#[derive(Clone, Copy, Hash)]
struct WigglesKernel(Method);

impl Kernel for WigglesKernel {
    const NAME: &str = "wiggles";
    type Input<F: Real> = (Triple<F>, Wiggles<F>);
    type Output<F: Real> = FibreSample<F>;

    #[inline(always)]
    fn run<S: Simd>(&self, simd: S, (point, wiggles): Self::Input<Float<S>>) -> FibreSample<Float<S>> {
        wiggles.at(simd, self.0, point)
    }
}
