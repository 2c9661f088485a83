use super::{pattern, prelude::*};
use crate::noise::simplex;
use crate::patterns::{Cobble, CobbleSample, Method, Stone, nearest_stone};

pub fn cobble() -> NodeType {
    let inputs = pattern::inputs::<Cobble>().chain([
        Key::color("stone_color", Cobble::MEAN_COLORS[0].into(), "The stones' mean colour; their mottling stays."),
        Key::color("back_color", Cobble::MEAN_COLORS[1].into(), "The same for the ground between them."),
    ]);
    let outputs = [
        color_out("color", "Stone and ground, mixed by `fac`.").alias(&["result_rgb"]),
        number_out("fac", "1 on a stone, fading to 0 around it.").alias(&["result_f"]),
        number_out("mask", "1 within a stone's radius, else 0.").alias(&["result_mask"]),
        number_out("big_disp", "The height of the stones.").alias(&["result_big_disp"]),
        number_out("medium1_disp", "A layer of noise on the stones.").alias(&["result_medium_disp1"]),
        number_out("medium2_disp", "A second layer.").alias(&["result_medium_disp2"]),
        number_out("small_disp", "A fine layer.").alias(&["result_small_disp"]),
        number_out("random", "A number in 0..1 for the nearest stone."),
    ];
    NodeType::new("cobble", "Round stones in mossy ground, with relief.", inputs, outputs, |node| {
        let point = pattern::point(node);
        let cobble: Cobble<Value> = pattern::parameters::<Cobble, _>(node);
        let stone = apply(Nearest(pattern::method(cobble.jitter)), (point * cobble.cell_freq, cobble.jitter));
        let [stones, ground] = Cobble::MEAN_COLORS.map(Vector::from);
        let tints = [node.vector("stone_color") / stones, node.vector("back_color") / ground];
        let CobbleSample { color: [x, y, z], fac, mask, big_disp, medium1_disp, medium2_disp, small_disp, random } =
            cobble.shade(point, stone, tints, |point| apply(Simplex, point));
        let numbers = [fac, mask, big_disp, medium1_disp, medium2_disp, small_disp, random].map(Signal::Number);
        Ok([Signal::Color(Triple { x, y, z })].into_iter().chain(numbers).collect())
    })
}

#[derive(Clone, Copy, Hash)]
struct Nearest(Method);

impl Kernel for Nearest {
    type Input<F: Real> = (Triple<F>, F);
    type Output<F: Real> = Stone<F>;

    #[inline(always)]
    fn run<S: Simd>(&self, simd: S, (point, jitter): Self::Input<Float<S>>, _: &Block) -> Stone<Float<S>> {
        nearest_stone(simd, self.0, jitter, point)
    }
}

#[derive(Clone, Copy, Hash)]
struct Simplex;

impl Kernel for Simplex {
    type Input<F: Real> = Triple<F>;
    type Output<F: Real> = F;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, point: Triple<Float<S>>, _: &Block) -> Float<S> {
        simplex(point)
    }
}
