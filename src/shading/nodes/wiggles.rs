use super::{pattern, prelude::*};
use crate::patterns::{FibreSample, Method, Wiggles};

pub fn wiggles() -> NodeType {
    let outputs = [
        number_out("fac", "1 in a fibre's middle, falling evenly to 0 at its edge; 0 between the fibres."),
        number_out("along", "The place along the fibre: 0 at its start, 1 after all its steps."),
        number_out("random", "A number in 0..1 for each fibre."),
    ];
    NodeType::new(
        "wiggles",
        "Noodles, hairs or threads all over the XY plane.",
        pattern::inputs::<Wiggles>(),
        outputs,
        |node| {
            let mut wiggles: Wiggles<Value> = pattern::parameters::<Wiggles, _>(node);
            let point = pattern::point(node) * std::mem::replace(&mut wiggles.scale, ONE);
            wiggles.steps = pattern::limit_work(
                node,
                (wiggles.work(), Wiggles::MOST_WORK),
                &["steps", "length", "number"],
                wiggles.steps,
            )?;
            let fibre = apply(Fibres(pattern::method(wiggles)), (point, wiggles));
            Ok([fibre.fac, fibre.along, fibre.random].map(Signal::Number).into())
        },
    )
}

#[derive(Clone, Copy, Hash)]
struct Fibres(Method);

impl Kernel for Fibres {
    type Input<F: Real> = (Triple<F>, Wiggles<F>);
    type Output<F: Real> = FibreSample<F>;

    #[inline(always)]
    fn run<S: Simd>(&self, simd: S, (point, wiggles): Self::Input<Float<S>>, _: &Block) -> FibreSample<Float<S>> {
        wiggles.at(simd, self.0, point)
    }
}
