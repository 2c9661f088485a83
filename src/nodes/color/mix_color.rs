use crate::color::{from_hsv, to_hsv};
use crate::nodes::prelude::*;

choice! {
    enum Blend {
        Mix = "mix",
        Darken = "darken",
        Multiply = "multiply",
        Burn = "burn",
        Lighten = "lighten",
        Screen = "screen",
        Dodge = "dodge",
        Add = "add",
        Overlay = "overlay",
        SoftLight = "soft_light",
        LinearLight = "linear_light",
        Difference = "difference",
        Exclusion = "exclusion",
        Subtract = "subtract",
        Divide = "divide",
        Hue = "hue",
        Saturation = "saturation",
        Color = "color",
        Value = "value",
    }
}

keys! {
    struct Inputs {
        /// How `b` is laid over `a`.
        blend: Blend => alias(&["blend_type"]),
        /// How much of the blend to take.
        fac: Value = 0.5 => alias(FACTOR),
        /// The lower colour.
        a: Vector = Rgb([0.5; 3]) => alias(&["a_color", "color1"]),
        /// The upper colour.
        b: Vector = Rgb([0.5; 3]) => alias(&["b_color", "color2"]),
        /// Keeps `fac` within 0..1.
        clamp_factor: bool = true,
        /// Keeps the result within 0..1.
        clamp_result: bool = false,
    }
}

pub fn definition() -> NodeType {
    let outputs = [color_out("color", "The result.").alias(&["result", "result_color"])];
    NodeType::new("mix_color", "Blends two colours.", outputs, record)
}

fn record(_: &Node, inputs: Inputs) -> [Signal; 1] {
    let fac = if inputs.clamp_factor { inputs.fac.saturate() } else { inputs.fac };
    let color = blend(inputs.blend, inputs.a, inputs.b, fac);
    [Signal::Color(if inputs.clamp_result { color.map(Real::saturate) } else { color })]
}

fn blend(blend: Blend, a: Vector, b: Vector, fac: Value) -> Vector {
    // Most blends mix `a` with a function of each channel.
    let towards = |channel: fn(Value, Value) -> Value| a.mix(a.zip(b, channel), fac);
    match blend {
        // The selections let the side without weight be skipped.
        Blend::Mix => a.only_if(!fac.equals(1.0)).mix(b.only_if(!fac.equals(0.0)), fac),
        Blend::Darken => towards(|a, b| a.min(b)),
        Blend::Multiply => towards(|a, b| a * b),
        Blend::Burn => a.zip(b, |a, b| burn(a, ONE.mix(b, fac))),
        Blend::Lighten => towards(|a, b| a.max(b)),
        Blend::Screen => towards(screen),
        Blend::Dodge => a.zip(b, |a, b| dodge(a, fac * b)),
        Blend::Add => towards(|a, b| a + b),
        Blend::Overlay => towards(|a, b| (a * b * 2.0).if_else(a.below(0.5), screen(a, b).mul_add(2.0, -1.0))),
        Blend::SoftLight => towards(|a, b| (a * b).mix(screen(a, b), a)),
        Blend::LinearLight => towards(|a, b| a + b.mul_add(2.0, -1.0)),
        Blend::Difference => towards(|a, b| (a - b).abs()),
        Blend::Exclusion => towards(|a, b| a + b - a * b * 2.0).map(|channel| channel.max(0.0)),
        Blend::Subtract => towards(|a, b| a - b),
        Blend::Divide => towards(|a, b| (a / b).if_else(!b.equals(0.0), a)),
        Blend::Hue => recolor(a, b, fac, to_hsv(a).y),
        Blend::Saturation => {
            let own = to_hsv(a);
            from_hsv(Triple { y: own.y.mix(to_hsv(b).y, fac), ..own }).if_else(!own.y.equals(0.0), a)
        }
        Blend::Color => recolor(a, b, fac, to_hsv(b).y),
        Blend::Value => from_hsv(Triple { z: a.largest().mix(b.largest(), fac), ..to_hsv(a) }),
    }
}

fn screen(a: Value, b: Value) -> Value {
    (a.one_minus() * b.one_minus()).one_minus()
}

fn burn(a: Value, b: Value) -> Value {
    (a.one_minus() / b).one_minus().saturate().if_else(b.above(0.0), 0.0)
}

fn dodge(a: Value, b: Value) -> Value {
    (a / b.one_minus()).min(1.0).if_else(b.below(1.0), 1.0).if_else(!a.equals(0.0), 0.0)
}

/// Mixes `a` with itself in `b`'s hue and this `saturation`, unless `b` is grey.
fn recolor(a: Vector, b: Vector, fac: Value, saturation: Value) -> Vector {
    let upper = to_hsv(b);
    a.mix(from_hsv(Triple::new(upper.x, saturation, a.largest())), fac).if_else(!upper.y.equals(0.0), a)
}
