//! Veins: drawn, and grown.

use super::super::tape::columns;
use super::{pattern, prelude::*};
use crate::error::Error;
use crate::patterns::{Leaf, Network, PreparedVeins, VeinSample, Veins, Venation};

fn outputs() -> [Key; 3] {
    [
        number_out("vein", "1 on a vein, else 0."),
        number_out("net", "1 within `net_width` of a vein, else 0."),
        number_out("fac", "A rounded profile for bump: highest in a vein's middle, 0 off the veins."),
    ]
}

fn signals(sample: VeinSample<Value>) -> Vec<Signal> {
    columns(sample).into_iter().map(Signal::Number).collect()
}

pub fn veins() -> NodeType {
    NodeType::new(
        "veins",
        "Curved veins from a leaf's midrib to its edge.",
        pattern::inputs::<Veins>(),
        outputs(),
        |node| {
            let veins: Veins<Value> = pattern::parameters::<Veins, _>(node);
            let net = node.is_used("net");
            let prepare = || Drawn(pattern::constants(veins).and_then(|veins| PreparedVeins::new(&veins, net)));
            Ok(signals(call((columns(veins), net), prepare, (pattern::point(node), veins))))
        },
    )
}

struct Drawn(Option<PreparedVeins>);

impl Kernel for Drawn {
    type Input<F: Real> = (Triple<F>, Veins<F>);
    type Output<F: Real> = VeinSample<F>;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, (point, veins): Self::Input<Float<S>>, _: &Block) -> VeinSample<Float<S>> {
        veins.at(point, self.0.as_ref())
    }
}

/// How many networks are grown for a seed that differs from place to place.
const VARIANTS: usize = 8;

pub fn venation() -> NodeType {
    let help = "A network of veins, grown before the render inside the outline that `leaf` gives for the same inputs. \
                A `seed` that differs from leaf to leaf picks one of eight networks. The other inputs cannot differ.";
    let inputs = pattern::inputs::<Venation>().chain(pattern::parameter_inputs::<Leaf>());
    NodeType::new("venation", help, inputs, outputs(), |node| {
        let mut venation: Venation<Value> = pattern::parameters::<Venation, _>(node);
        let leaf: Leaf<Value> = pattern::parameters::<Leaf, _>(node);
        let seed = std::mem::replace(&mut venation.seed, ZERO);
        // An unused net would only lengthen the lists of candidates.
        venation.net_width = if node.is_used("net") { venation.net_width } else { ZERO };
        let Some((fixed, outline)): Option<(Venation, Leaf)> = pattern::constants((venation, leaf)) else {
            let error =
                Error::new("it grows before the render, so only `vector` and `seed` may differ from place to place");
            return Err(error.help("give the other inputs numbers or `value` nodes, or use `veins`"));
        };
        let seeds = seed.constant().map_or((0..VARIANTS).map(|seed| seed as f32).collect(), |seed| vec![seed]);
        let grow = || Grown(seeds.iter().map(|&seed| Venation { seed, ..fixed }.grow(&outline)).collect());
        Ok(signals(call((columns((venation, leaf)), seed), grow, (pattern::point(node), seed))))
    })
}

struct Grown(Vec<Network>);

impl Kernel for Grown {
    type Input<F: Real> = (Triple<F>, F);
    type Output<F: Real> = VeinSample<F>;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, (point, seed): Self::Input<Float<S>>, _: &Block) -> VeinSample<Float<S>> {
        let variants = (seed.to_int() & (self.0.len() as u32 - 1)).to_array();
        Network::at(variants.map(|variant| &self.0[variant as usize]), point)
    }
}
