use super::parameters::{Limited, PatternInputs, method};
use crate::nodes::prelude::*;
use crate::noise::simplex;
use crate::patterns::{Cobble, Method, Stone, nearest_stone};

keys! {
    struct Colors {
        /// The stones' mean colour; their mottling stays.
        stone_color: Vector = Rgb(Cobble::MEAN_COLORS[0].into()),
        /// The mean colour of the ground between the stones.
        back_color: Vector = Rgb(Cobble::MEAN_COLORS[1].into()),
    }
}

pub fn definition() -> NodeType {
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
    NodeType::new("cobble", "Round stones in mossy ground, with relief.", outputs, record)
}

fn record(_: &Node, ((coordinates, Limited(cobble)), colors): (PatternInputs<Cobble>, Colors)) -> [Signal; 8] {
    let Position(point) = coordinates.vector;
    let stone = call(StoneKernel(method(cobble.jitter)), (point * cobble.cell_freq, cobble.jitter));

    // Each noise is a call of its own, so that an output pays only for those that it needs.
    let [stones, ground] = Cobble::MEAN_COLORS.map(Vector::from);
    let tints = [colors.stone_color / stones, colors.back_color / ground];
    let sample = cobble.shade(point, stone, tints, |point| call(SimplexKernel, point));
    [
        Signal::Color(sample.color.into()),
        Signal::Number(sample.fac),
        Signal::Number(sample.mask),
        Signal::Number(sample.big_disp),
        Signal::Number(sample.medium1_disp),
        Signal::Number(sample.medium2_disp),
        Signal::Number(sample.small_disp),
        Signal::Number(sample.random),
    ]
}

#[derive(Clone, Copy, Hash)]
struct StoneKernel(Method);

impl Kernel for StoneKernel {
    const NAME: &str = "nearest_stone";
    type Input<F: Real> = (Triple<F>, F);
    type Output<F: Real> = Stone<F>;

    #[inline(always)]
    fn run<S: Simd>(&self, simd: S, (point, jitter): Self::Input<Float<S>>) -> Stone<Float<S>> {
        nearest_stone(simd, self.0, jitter, point)
    }
}

#[derive(Clone, Copy, Hash)]
struct SimplexKernel;

impl Kernel for SimplexKernel {
    const NAME: &str = "simplex";
    type Input<F: Real> = Triple<F>;
    type Output<F: Real> = F;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, point: Triple<Float<S>>) -> Float<S> {
        simplex(point)
    }
}
