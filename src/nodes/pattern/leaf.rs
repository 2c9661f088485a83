use std::sync::OnceLock;

use glam::Vec2;

use super::parameters::{Limited, PatternInputs, constants};
use crate::nodes::prelude::*;
use crate::patterns::{Leaf, LeafMap};
use crate::vm::{Interval, columns};

pub fn definition() -> NodeType {
    let help = "A leaf's outline, from its base at the origin to its tip at X = 1.";
    NodeType::new("leaf", help, [number_out("leaf", "1 inside, 0 outside.")], record)
}

fn record(_: &Node, (coordinates, Limited(leaf)): PatternInputs<Leaf>) -> [Signal; 1] {
    let kernel = || LeafKernel { fixed: constants(leaf), map: OnceLock::new() };
    [Signal::Number(call_with(columns(leaf), kernel, (coordinates.vector.0, leaf)))]
}

struct LeafKernel {
    /// The leaf, if it is the same everywhere.
    fixed: Option<Leaf>,
    map: OnceLock<Option<LeafMap>>,
}

impl Kernel for LeafKernel {
    const NAME: &str = "leaf";
    type Input<F: Real> = (Triple<F>, Leaf<F>);
    type Output<F: Real> = F;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, (point, leaf): Self::Input<Float<S>>) -> Float<S> {
        Float::one_if(leaf.contains(point))
    }

    fn bound(&self, inputs: &[Interval], outputs: &mut [Interval]) {
        let [x, y] = [inputs[0], inputs[1]];
        if x.is_known()
            && y.is_known()
            && let Some(map) = self.map.get_or_init(|| LeafMap::new(self.fixed.as_ref()?))
        {
            let coverage = map.coverage(Vec2::new(x.low, y.low), Vec2::new(x.high, y.high));
            outputs[0] = Interval::truth(!coverage.outside, coverage.inside);
        }
    }
}
