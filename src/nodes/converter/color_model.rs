//! The nodes that take a colour apart, and put one together.

use crate::color::{from_hsv, to_hsv};
use crate::nodes::prelude::*;

choice! {
    enum Mode { Rgb = "rgb", Hsv = "hsv", Hsl = "hsl" }
}

keys! {
    struct Whole {
        /// The colour.
        color: Vector = Rgb([0.8; 3]),
        /// The colour model of the three parts.
        mode: Mode,
    }
}

keys! {
    struct Parts {
        /// The red, or the hue.
        red: Value = 0.0,
        /// The green, or the saturation.
        green: Value = 0.0,
        /// The blue, or the value or lightness.
        blue: Value = 0.0,
        /// The colour model of the three parts.
        mode: Mode,
    }
}

pub fn separate_definition() -> NodeType {
    let outputs = [
        number_out("red", "Or the hue."),
        number_out("green", "Or the saturation."),
        number_out("blue", "Or the value or lightness."),
    ];
    NodeType::new("separate_color", "Splits a colour in three.", outputs, separate)
}

pub fn combine_definition() -> NodeType {
    NodeType::new("combine_color", "Makes a colour of three numbers.", [color_out("color", "The colour.")], combine)
}

fn separate(_: &Node, Whole { color, mode }: Whole) -> [Signal; 3] {
    let parts = match mode {
        Mode::Rgb => color,
        Mode::Hsv => to_hsv(color),
        Mode::Hsl => {
            let Triple { x: hue, y: saturation, z: value } = to_hsv(color);
            let lightness = (value * saturation.mul_add(-0.5, 1.0)).min(1.0);
            Triple::new(
                hue,
                (value * saturation * 0.5).safe_div(lightness.min(value.mul_add(saturation * 0.5 - 1.0, 1.0))),
                lightness,
            )
        }
    };
    parts.to_array().map(Signal::Number)
}

fn combine(_: &Node, Parts { red, green, blue, mode }: Parts) -> [Signal; 1] {
    [Signal::Color(match mode {
        Mode::Rgb => Triple::new(red, green, blue),
        Mode::Hsv => from_hsv(Triple::new(red, green, blue)),
        Mode::Hsl => {
            let chroma = blue.mul_add(2.0, -1.0).abs().one_minus() * green;
            from_hsv(Vector::new(red.saturate(), 1.0, 1.0)).map(|pure| (pure - 0.5).mul_add(chroma, blue))
        }
    })]
}
