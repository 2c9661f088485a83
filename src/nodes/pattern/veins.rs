use super::parameters::{Limited, PatternInputs, constants};
use crate::nodes::prelude::*;
use crate::patterns::{PreparedVeins, VeinSample, Veins};
use crate::vm::columns;

pub fn definition() -> NodeType {
    NodeType::new("veins", "Curved veins from a leaf's midrib to its edge.", outputs(), record)
}

pub fn outputs() -> [Key; 3] {
    [
        number_out("vein", "1 on a vein, else 0."),
        number_out("net", "1 within `net_width` of a vein, else 0."),
        number_out("fac", "A rounded profile for bump: highest in a vein's middle, 0 off the veins."),
    ]
}

pub fn signals(sample: VeinSample<Value>) -> [Signal; 3] {
    [sample.vein, sample.net, sample.fac].map(Signal::Number)
}

fn record(node: &Node, (coordinates, Limited(veins)): PatternInputs<Veins>) -> [Signal; 3] {
    let with_net = node.is_used("net");
    let prepare = || VeinsKernel(constants(veins).and_then(|veins| PreparedVeins::new(&veins, with_net)));
    signals(call_with((columns(veins), with_net), prepare, (coordinates.vector.0, veins)))
}

struct VeinsKernel(Option<PreparedVeins>);

impl Kernel for VeinsKernel {
    const NAME: &str = "veins";
    type Input<F: Real> = (Triple<F>, Veins<F>);
    type Output<F: Real> = VeinSample<F>;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, (point, veins): Self::Input<Float<S>>) -> VeinSample<Float<S>> {
        veins.at(point, self.0.as_ref())
    }
}
