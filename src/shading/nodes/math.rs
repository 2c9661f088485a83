use std::f32::consts::{LOG2_E, PI};

use super::prelude::*;

pub type Operation = fn(Value, Value, Value) -> Value;

pub const OPERATIONS: [(&str, Operation); 41] = [
    ("add", |a, b, _| a + b),
    ("subtract", |a, b, _| a - b),
    ("multiply", |a, b, _| a * b),
    ("divide", |a, b, _| a.safe_div(b)),
    ("multiply_add", |a, b, c| a.mul_add(b, c)),
    ("power", |a, b, _| power(a, b)),
    ("logarithm", |a, b, _| a.log2().safe_div(b.log2()).if_else(a.above(0.0) & b.above(0.0), 0.0)),
    ("sqrt", |a, _, _| a.safe_sqrt()),
    ("inverse_sqrt", |a, _, _| ONE.safe_div(a.safe_sqrt())),
    ("absolute", |a, _, _| a.abs()),
    ("exponent", |a, _, _| exp(a)),
    ("minimum", |a, b, _| a.min(b)),
    ("maximum", |a, b, _| a.max(b)),
    ("less_than", |a, b, _| a.below(b).0),
    ("greater_than", |a, b, _| a.above(b).0),
    ("sign", |a, _, _| a.above(0.0).0 - a.below(0.0).0),
    ("compare", |a, b, c| (a - b).abs().at_most(c.max(f32::EPSILON)).0),
    ("smooth_min", smooth_min),
    ("smooth_max", |a, b, c| -smooth_min(-a, -b, c)),
    ("round", |a, _, _| (a + 0.5).floor()),
    ("floor", |a, _, _| a.floor()),
    ("ceil", |a, _, _| a.ceil()),
    ("trunc", |a, _, _| a.trunc()),
    ("fract", |a, _, _| a.fract()),
    ("modulo", |a, b, _| modulo(a.abs(), b.abs()).negate_if(a.below(0.0))),
    ("floored_modulo", |a, b, _| floored_modulo(a, b)),
    ("wrap", |a, high, low| floored_modulo(a - low, high - low) + low),
    ("snap", |a, b, _| a.safe_div(b).floor() * b),
    ("pingpong", |a, b, _| (floored_modulo(a - b, b * 2.0) - b).abs()),
    ("sine", |a, _, _| a.sin_cos().0),
    ("cosine", |a, _, _| a.sin_cos().1),
    ("tangent", |a, _, _| a.sin_cos().0.safe_div(a.sin_cos().1)),
    ("arcsine", |a, _, _| a.atan2(a.squared().one_minus().safe_sqrt())),
    ("arccosine", |a, _, _| a.squared().one_minus().safe_sqrt().atan2(a)),
    ("arctangent", |a, _, _| a.atan2(ONE)),
    ("arctan2", |a, b, _| a.atan2(b)),
    ("sinh", |a, _, _| (exp(a) - exp(-a)) * 0.5),
    ("cosh", |a, _, _| (exp(a) + exp(-a)) * 0.5),
    ("tanh", |a, _, _| (exp(a * 2.0) + 1.0).recip().mul_add(-2.0, 1.0)),
    ("radians", |a, _, _| a.radians()),
    ("degrees", |a, _, _| a * (180.0 / PI)),
];

pub fn math() -> NodeType {
    let inputs = [
        Key::choice("operation", &OPERATIONS, "What to compute. Angles are radians, and an undefined result is 0."),
        Key::number("a", 0.5, "The first operand.").alias(&["value"]),
        Key::number("b", 0.5, "The second.").alias(&["value_001"]),
        Key::number("c", 0.5, "The third.").alias(&["value_002"]),
        Key::flag("clamp", false, "Keeps the result within 0..1.").alias(&["use_clamp"]),
    ];
    NodeType::new("math", "Arithmetic on numbers.", inputs, [number_out("value", "The result.")], |node| {
        let result = node.choice("operation", &OPERATIONS)(node.number("a"), node.number("b"), node.number("c"));
        Ok(vec![Signal::Number(if node.flag("clamp") { result.saturate() } else { result })])
    })
}

fn exp(a: Value) -> Value {
    (a * LOG2_E).exp2()
}

/// A negative base has only whole powers.
fn power(base: Value, exponent: Value) -> Value {
    match exponent.constant() {
        Some(0.5) => base.safe_sqrt(),
        Some(whole @ (1.0 | 2.0 | 3.0 | 4.0)) => (0..whole as u32).fold(ONE, |product, _| product * base),
        _ => {
            let odd = (exponent * 0.5).fract().above(0.0);
            let defined = base.at_least(0.0) | exponent.fract().equals(0.0);
            base.abs().power(exponent).negate_if(base.below(0.0) & odd).if_else(defined, 0.0)
        }
    }
}

fn floored_modulo(a: Value, b: Value) -> Value {
    (a - (a / b).floor() * b).if_else(!b.equals(0.0), 0.0)
}

/// For operands that are not negative. The quotient may have been rounded up to a whole number.
fn modulo(a: Value, b: Value) -> Value {
    let rest = (a / b).floor().mul_add(-b, a);
    (rest + b).if_else(rest.below(0.0), rest).if_else(b.above(0.0), 0.0)
}

/// Inigo Quilez' cubic smooth minimum.
fn smooth_min(a: Value, b: Value, distance: Value) -> Value {
    let closeness = (distance - (a - b).abs()).max(0.0).safe_div(distance);
    a.min(b) - closeness * closeness * closeness * distance / 6.0
}
