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

pub fn encode_srgb(linear: f32) -> f32 {
    if linear < 0.003_130_8 { linear.max(0.0) * 12.92 } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 }
}
