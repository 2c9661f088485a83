use super::parameters::{Limited, PatternInputs};
use crate::nodes::prelude::*;
use crate::patterns::Leaf;

pub fn definition() -> NodeType {
    let help = "A leaf's outline, from its base at the origin to its tip at X = 1.";
    NodeType::new("leaf", help, [number_out("leaf", "1 inside, 0 outside.")], record)
}

fn record(_: &Node, (coordinates, Limited(leaf)): PatternInputs<Leaf>) -> [Signal; 1] {
    [Signal::Number(call(LeafKernel, (coordinates.vector.0, leaf)))]
}

#[derive(Clone, Copy, Hash)]
struct LeafKernel;

impl Kernel for LeafKernel {
    const NAME: &str = "leaf";
    type Input<F: Real> = (Triple<F>, Leaf<F>);
    type Output<F: Real> = F;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, (point, leaf): Self::Input<Float<S>>) -> Float<S> {
        Float::one_if(leaf.contains(point))
    }
}
