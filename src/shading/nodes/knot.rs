use super::{pattern, prelude::*};
use crate::patterns::{Knot, KnotSample, Method};

pub fn knot() -> NodeType {
    let outputs = [
        vector_out("vector", "The warped position, in cells. Inside a knot, the way to its middle.").alias(&["vec"]),
        number_out("fac", "1 inside a knot, else 0."),
        number_out("radial", "0 in the middle of the nearest knot and 1 on its rim, going on to 2 outside."),
        number_out("random", "A number in 0..1 for the nearest knot."),
    ];
    NodeType::new(
        "knot",
        "Warps coordinates so that wood grain flows round knots.",
        pattern::inputs::<Knot>(),
        outputs,
        |node| {
            let mut knot: Knot<Value> = pattern::parameters::<Knot, _>(node);
            knot.knots =
                pattern::limit_work(node, (knot.work(), Knot::MOST_WORK), &["r", "knots", "length"], knot.knots)?;
            let warp = apply(Warp(pattern::method([knot.r, knot.knots, knot.length])), (pattern::point(node), knot));
            let [x, y, z] = warp.vector;
            let numbers = [warp.fac, warp.radial, warp.random];
            Ok([Signal::Vector(Triple { x, y, z })].into_iter().chain(numbers.map(Signal::Number)).collect())
        },
    )
}

#[derive(Clone, Copy, Hash)]
struct Warp(Method);

impl Kernel for Warp {
    type Input<F: Real> = (Triple<F>, Knot<F>);
    type Output<F: Real> = KnotSample<F>;

    #[inline(always)]
    fn run<S: Simd>(&self, simd: S, (point, knot): Self::Input<Float<S>>, _: &Block) -> KnotSample<Float<S>> {
        knot.at(simd, self.0, point)
    }
}
