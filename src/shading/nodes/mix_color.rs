use super::{node::fac_input, prelude::*};
use crate::color::{from_hsv, to_hsv};

#[derive(Clone, Copy)]
enum Blend {
    /// The factor mixes `a` with this function of each channel.
    Mixed(fn(Value, Value) -> Value),
    /// A function of each channel and the factor.
    Channel(fn(Value, Value, Value) -> Value),
    /// A function of the colours and the factor.
    Color(fn(Vector, Vector, Value) -> Vector),
}

const BLENDS: [(&str, Blend); 19] = [
    // The selections let the side without weight be skipped.
    ("mix", Blend::Color(|a, b, t| a.only_if(!t.equals(1.0)).mix(b.only_if(!t.equals(0.0)), t))),
    ("darken", Blend::Mixed(|a, b| a.min(b))),
    ("multiply", Blend::Mixed(|a, b| a * b)),
    (
        "burn",
        Blend::Channel(|a, b, t| {
            (a.one_minus() / ONE.mix(b, t)).one_minus().saturate().if_else(ONE.mix(b, t).above(0.0), 0.0)
        }),
    ),
    ("lighten", Blend::Mixed(|a, b| a.max(b))),
    ("screen", Blend::Mixed(screen)),
    (
        "dodge",
        Blend::Channel(|a, b, t| {
            (a / (t * b).one_minus()).min(1.0).if_else((t * b).below(1.0), 1.0).if_else(!a.equals(0.0), 0.0)
        }),
    ),
    ("add", Blend::Mixed(|a, b| a + b)),
    ("overlay", Blend::Mixed(|a, b| (a * b * 2.0).if_else(a.below(0.5), screen(a, b).mul_add(2.0, -1.0)))),
    ("soft_light", Blend::Mixed(|a, b| (a * b).mix(screen(a, b), a))),
    ("linear_light", Blend::Mixed(|a, b| a + b.mul_add(2.0, -1.0))),
    ("difference", Blend::Mixed(|a, b| (a - b).abs())),
    ("exclusion", Blend::Channel(|a, b, t| a.mix(a + b - a * b * 2.0, t).max(0.0))),
    ("subtract", Blend::Mixed(|a, b| a - b)),
    ("divide", Blend::Mixed(|a, b| (a / b).if_else(!b.equals(0.0), a))),
    ("hue", Blend::Color(|a, b, t| recolor(a, b, t, to_hsv(a).y))),
    (
        "saturation",
        Blend::Color(|a, b, t| {
            let own = to_hsv(a);
            from_hsv(Triple { y: own.y.mix(to_hsv(b).y, t), ..own }).if_else(!own.y.equals(0.0), a)
        }),
    ),
    ("color", Blend::Color(|a, b, t| recolor(a, b, t, to_hsv(b).y))),
    ("value", Blend::Color(|a, b, t| from_hsv(Triple { z: a.largest().mix(b.largest(), t), ..to_hsv(a) }))),
];

pub fn mix_color() -> NodeType {
    let inputs = [
        Key::choice("blend", &BLENDS, "How `b` is laid over `a`.").alias(&["blend_type"]),
        fac_input(0.5, "How much of the blend to take."),
        Key::color("a", [0.5; 3], "The lower colour.").alias(&["a_color", "color1"]),
        Key::color("b", [0.5; 3], "The upper colour.").alias(&["b_color", "color2"]),
        Key::flag("clamp_factor", true, "Keeps `fac` within 0..1."),
        Key::flag("clamp_result", false, "Keeps the result within 0..1."),
    ];
    let outputs = [color_out("color", "The result.").alias(&["result", "result_color"])];
    NodeType::new("mix_color", "Blends two colours.", inputs, outputs, |node| {
        let a = node.vector("a");
        let b = node.vector("b");
        let fac = node.number("fac");
        let fac = if node.flag("clamp_factor") { fac.saturate() } else { fac };
        let color = match node.choice("blend", &BLENDS) {
            Blend::Mixed(blend) => a.mix(a.zip(b, blend), fac),
            Blend::Channel(blend) => a.zip(b, |a, b| blend(a, b, fac)),
            Blend::Color(blend) => blend(a, b, fac),
        };
        Ok(vec![Signal::Color(if node.flag("clamp_result") { color.map(Real::saturate) } else { color })])
    })
}

fn screen(a: Value, b: Value) -> Value {
    (a.one_minus() * b.one_minus()).one_minus()
}

/// Mixes `a` with itself in `b`'s hue and this `saturation`, unless `b` is grey.
fn recolor(a: Vector, b: Vector, amount: Value, saturation: Value) -> Vector {
    a.mix(from_hsv(Triple::new(to_hsv(b).x, saturation, a.largest())), amount).if_else(!to_hsv(b).y.equals(0.0), a)
}
