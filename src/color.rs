//! Colour spaces. Linear means Rec. 709 primaries.

use glam::Vec3;

use crate::simd::{Real, Triple};

pub const LUMINANCE: Vec3 = Vec3::new(0.212_672_9, 0.715_152_2, 0.072_175);

#[inline(always)]
pub fn from_hsv<R: Real>(hsv: Triple<R>) -> Triple<R> {
    #[inline(always)]
    fn channel<R: Real>(hsv: Triple<R>, offset: f32) -> R {
        let pure = ((hsv.x + offset).fract().mul_add(6.0, -3.0).abs() - 1.0).saturate();
        (pure - 1.0).mul_add(hsv.y, 1.0) * hsv.z
    }
    Triple::new(channel(hsv, 0.0), channel(hsv, 2.0 / 3.0), channel(hsv, 1.0 / 3.0))
}

pub fn to_hsv<R: Real>(color: Triple<R>) -> Triple<R> {
    let Triple { x: red, y: green, z: blue } = color;
    let value = color.largest();
    let chroma = value - red.min(green).min(blue);
    let sixths = ((blue - red) / chroma + 2.0).if_else(green.equals(value), (red - green) / chroma + 4.0);
    let hue = (((green - blue) / chroma).if_else(red.equals(value), sixths) / 6.0).fract();
    let saturation = chroma.safe_div(value);
    Triple::new(hue.if_else(!saturation.equals(0.0), 0.0), saturation, value)
}

#[inline(always)]
pub fn decode_srgb<R: Real>(encoded: R) -> R {
    (encoded.max(0.0) / 12.92).if_else(encoded.below(0.04045), ((encoded + 0.055) / 1.055).power(2.4.into()))
}

/// One piece of Cycles' fit of a black body's colour, from the temperature `start` on. Red and green are
/// a / t + b t + c, and blue is a cubic in t.
struct BlackbodyPiece {
    start: f32,
    red: [f32; 3],
    green: [f32; 3],
    blue: [f32; 4],
}

#[rustfmt::skip]
const BLACKBODY: [BlackbodyPiece; 7] = [
    BlackbodyPiece { start: 800.0, red: [1.61919e3, -2.05011e-3, 5.02996e0], green: [-4.89000e2, 6.04331e-4, -7.55808e-2],
        blue: [5.96945e-11, -4.85743e-8, -9.70622e-5, -4.07936e-3] },
    BlackbodyPiece { start: 965.0, red: [2.48845e3, -1.11331e-3, 3.22622e0], green: [-7.55994e2, 3.16730e-4, 4.78306e-1],
        blue: [2.40430e-11, 5.55021e-8, -1.98504e-4, 2.89313e-2] },
    BlackbodyPiece { start: 1167.0, red: [3.34143e3, -4.86551e-4, 1.76487e0], green: [-1.02364e3, 1.20223e-4, 9.36662e-1],
        blue: [-1.40950e-11, 1.89879e-7, -3.56633e-4, 9.10768e-2] },
    BlackbodyPiece { start: 1449.0, red: [4.09462e3, -1.27447e-4, 7.25732e-1], green: [-1.26571e3, 4.87341e-6, 1.27054e0],
        blue: [-3.61461e-11, 2.84822e-7, -4.93211e-4, 1.56723e-1] },
    BlackbodyPiece { start: 1902.0, red: [4.67028e3, 2.91258e-5, 1.26703e-1], green: [-1.42529e3, -4.01150e-5, 1.43973e0],
        blue: [-1.97076e-11, 1.75359e-7, -2.50543e-4, -2.22783e-2] },
    BlackbodyPiece { start: 3315.0, red: [4.59509e3, 2.87496e-5, 1.50345e-1], green: [-1.17555e3, -2.16378e-5, 1.30408e0],
        blue: [-1.61998e-13, -1.64216e-8, 3.86216e-4, -7.38077e-1] },
    BlackbodyPiece { start: 6365.0, red: [3.78717e3, 9.35908e-6, 3.99076e-1], green: [-5.00800e2, -4.59832e-6, 1.09099e0],
        blue: [6.72650e-13, -2.73079e-8, 4.24098e-4, -7.52336e-1] },
];

/// The colour of a black body at a temperature in kelvins, at unit luminance. A channel may be negative.
pub fn blackbody<R: Real>(kelvins: R) -> Triple<R> {
    let t = kelvins.clamp(800.0, 12_000.0);
    let hyperbola = |[a, b, c]: [f32; 3]| t.recip().mul_add(a, t.mul_add(b, c));
    let mut color = Triple::splat(0.0);
    for BlackbodyPiece { start, red, green, blue: [a, b, c, d] } in BLACKBODY {
        let piece = Triple::new(hyperbola(red), hyperbola(green), t.mul_add(a, b).mul_add(t, c).mul_add(t, d));
        color = piece.if_else(t.at_least(start), color);
    }
    color
}

pub fn encode_srgb(linear: f32) -> f32 {
    if linear < 0.003_130_8 { linear.max(0.0) * 12.92 } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 }
}
