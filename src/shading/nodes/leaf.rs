use super::{pattern, prelude::*};
use crate::patterns::Leaf;

pub fn leaf() -> NodeType {
    let help = "A leaf's outline, from its base at the origin to its tip at X = 1.";
    NodeType::new("leaf", help, pattern::inputs::<Leaf>(), [number_out("leaf", "1 inside, 0 outside.")], |node| {
        Ok(vec![Signal::Number(apply(Outline, (pattern::point(node), pattern::parameters::<Leaf, _>(node))))])
    })
}

#[derive(Clone, Copy, Hash)]
struct Outline;

impl Kernel for Outline {
    type Input<F: Real> = (Triple<F>, Leaf<F>);
    type Output<F: Real> = F;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, (point, leaf): Self::Input<Float<S>>, _: &Block) -> Float<S> {
        Float::one_if(leaf.contains(point))
    }
}
