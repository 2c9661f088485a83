use super::parameters::{Limited, PatternInputs, constants};
use super::veins;
use crate::nodes::prelude::*;
use crate::patterns::{Leaf, Network, VeinSample, Venation};
use crate::vm::columns;

/// How many networks are grown for a seed that differs from place to place. A power of two.
const VARIANTS: usize = 8;

type Inputs = (PatternInputs<Venation>, Limited<Leaf>);

pub fn definition() -> NodeType {
    let help = "A network of veins, grown before the render inside the outline that `leaf` gives for the same inputs. \
                A `seed` that differs from leaf to leaf picks one of eight networks. The other inputs cannot differ.";
    NodeType::new("venation", help, veins::outputs(), record)
}

fn record(node: &Node, ((coordinates, Limited(mut venation)), Limited(leaf)): Inputs) -> Result<[Signal; 3]> {
    // An unused net would only lengthen the lists of candidates.
    if !node.is_used("net") {
        venation.net_width = ZERO;
    }

    // All parameters but the seed have to be known before the render.
    let seed = std::mem::replace(&mut venation.seed, ZERO);
    let Some((fixed, outline)): Option<(Venation, Leaf)> = constants((venation, leaf)) else {
        let error =
            Error::new("it grows before the render, so only `vector` and `seed` may differ from place to place");
        return Err(error.help("give the other inputs numbers or `value` nodes, or use `veins`"));
    };

    let seeds = match seed.constant() {
        Some(seed) => vec![seed],
        None => (0..VARIANTS).map(|seed| seed as f32).collect(),
    };
    let grow = || VenationKernel(seeds.iter().map(|&seed| Venation { seed, ..fixed }.grow(&outline)).collect());
    Ok(veins::signals(call_with((columns((venation, leaf)), seed), grow, (coordinates.vector.0, seed))))
}

struct VenationKernel(Vec<Network>);

impl Kernel for VenationKernel {
    const NAME: &str = "venation";
    type Input<F: Real> = (Triple<F>, F);
    type Output<F: Real> = VeinSample<F>;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, (point, seed): Self::Input<Float<S>>) -> VeinSample<Float<S>> {
        let variants = (seed.to_int() & (self.0.len() as u32 - 1)).to_array();
        Network::at(variants.map(|variant| &self.0[variant as usize]), point)
    }
}
