use crate::nodes::prelude::*;

keys! {
    struct Inputs {
        vector: Generated,
        /// One end of the range of the bricks' colours.
        color1: Vector = Rgb([0.8; 3]),
        /// The other end of the range of the bricks' colours.
        color2: Vector = Rgb([0.2; 3]),
        /// The colour between the bricks.
        mortar: Vector = Rgb([0.0; 3]),
        /// The scale of the whole pattern.
        scale: Value = 5.0,
        /// Half the width of a joint.
        mortar_size: Value = 0.02,
        /// The share of a joint over which the mortar fades.
        mortar_smooth: Value = 0.1,
        /// Shifts the bricks' colours towards `color1` at -1, and `color2` at 1.
        bias: Value = 0.0,
        /// A brick's size along X.
        brick_width: Value = 0.5,
        /// A row's size along Y.
        row_height: Value = 0.25,
        /// Shifts some rows, in bricks.
        offset: f32 = 0.5,
        /// Every so many rows, one is shifted.
        offset_frequency: u32 = 2 => within(1, 99),
        /// Scales the bricks of some rows.
        squash: f32 = 1.0,
        /// Every so many rows, one is scaled.
        squash_frequency: u32 = 2 => within(1, 99),
    }
}

pub fn definition() -> NodeType {
    let outputs = [color_out("color", "The wall."), number_out("fac", "1 in the mortar.")];
    NodeType::new("brick", "Rows of bricks in the XY plane.", outputs, record)
}

fn record(_: &Node, inputs: Inputs) -> [Signal; 2] {
    // Find the row, and then the brick in it.
    let point = inputs.vector.0 * inputs.scale;
    let row = (point.y / inputs.row_height).floor();
    let is_one_in = |rows: u32| (row / rows as f32).fract().equals(0.0);
    let width = (inputs.brick_width * inputs.squash).if_else(is_one_in(inputs.squash_frequency), inputs.brick_width);
    let along = point.x + (width * inputs.offset).if_else(is_one_in(inputs.offset_frequency), 0.0);
    let column = (along / width).floor();

    // Measure to the brick's nearest edge.
    let x = along - width * column;
    let y = point.y - inputs.row_height * row;
    let inset = x.min(y).min(width - x).min(inputs.row_height - y);
    let depth = (inset / inputs.mortar_size).one_minus();
    let mortar = depth.smoothstep(ZERO, inputs.mortar_smooth).if_else(inset.below(inputs.mortar_size), 0.0);

    let tint = (call(BrickHash, [column, row]) + inputs.bias).saturate();
    [Signal::Color(inputs.color1.mix(inputs.color2, tint).mix(inputs.mortar, mortar)), Signal::Number(mortar)]
}

/// A number in 0..1 for a column and a row, with Cycles' constants.
#[derive(Clone, Copy, Hash)]
struct BrickHash;

impl Kernel for BrickHash {
    const NAME: &str = "brick";
    const IS_SMOOTH: bool = false;
    type Input<F: Real> = [F; 2];
    type Output<F: Real> = F;

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, [column, row]: [Float<S>; 2]) -> Float<S> {
        const POSITIVE: u32 = i32::MAX as u32;
        let key = ((row.to_int() << 16) + (column.to_int() & 0xffff) + 1013) & POSITIVE;
        let key = (key >> 13) ^ key;
        ((key * (key * key * 60_493 + 19_990_303) + 1_376_312_589) & POSITIVE).to_float() / POSITIVE as f32
    }
}
