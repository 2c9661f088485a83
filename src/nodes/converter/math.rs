use std::f32::consts::{LOG2_E, PI};

use crate::nodes::prelude::*;

choice! {
    pub enum Operation {
        Add = "add",
        Subtract = "subtract",
        Multiply = "multiply",
        Divide = "divide",
        MultiplyAdd = "multiply_add",
        Power = "power",
        Logarithm = "logarithm",
        Sqrt = "sqrt",
        InverseSqrt = "inverse_sqrt",
        Absolute = "absolute",
        Exponent = "exponent",
        Minimum = "minimum",
        Maximum = "maximum",
        LessThan = "less_than",
        GreaterThan = "greater_than",
        Sign = "sign",
        Compare = "compare",
        SmoothMin = "smooth_min",
        SmoothMax = "smooth_max",
        Round = "round",
        Floor = "floor",
        Ceil = "ceil",
        Trunc = "trunc",
        Fract = "fract",
        Modulo = "modulo",
        FlooredModulo = "floored_modulo",
        Wrap = "wrap",
        Snap = "snap",
        Pingpong = "pingpong",
        Sine = "sine",
        Cosine = "cosine",
        Tangent = "tangent",
        Arcsine = "arcsine",
        Arccosine = "arccosine",
        Arctangent = "arctangent",
        Arctan2 = "arctan2",
        Sinh = "sinh",
        Cosh = "cosh",
        Tanh = "tanh",
        Radians = "radians",
        Degrees = "degrees",
    }
}

keys! {
    struct Inputs {
        /// What to compute. Angles are radians, and an undefined result is 0.
        operation: Operation,
        /// The first operand.
        a: Value = 0.5 => alias(&["value"]),
        /// The second operand.
        b: Value = 0.5 => alias(&["value_001"]),
        /// The third operand.
        c: Value = 0.5 => alias(&["value_002"]),
        /// Keeps the result within 0..1.
        clamp: bool = false => alias(&["use_clamp"]),
    }
}

pub fn definition() -> NodeType {
    NodeType::new("math", "Arithmetic on numbers.", [number_out("value", "The result.")], record)
}

fn record(_: &Node, Inputs { operation, a, b, c, clamp }: Inputs) -> [Signal; 1] {
    let result = operation.apply(a, b, c);
    [Signal::Number(if clamp { result.saturate() } else { result })]
}

impl Operation {
    pub fn apply(self, a: Value, b: Value, c: Value) -> Value {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a.safe_div(b),
            Self::MultiplyAdd => a.mul_add(b, c),
            Self::Power => power(a, b),
            Self::Logarithm => a.log2().safe_div(b.log2()).if_else(a.above(0.0) & b.above(0.0), 0.0),
            Self::Sqrt => a.safe_sqrt(),
            Self::InverseSqrt => ONE.safe_div(a.safe_sqrt()),
            Self::Absolute => a.abs(),
            Self::Exponent => exp(a),
            Self::Minimum => a.min(b),
            Self::Maximum => a.max(b),
            Self::LessThan => a.below(b).0,
            Self::GreaterThan => a.above(b).0,
            Self::Sign => a.above(0.0).0 - a.below(0.0).0,
            Self::Compare => (a - b).abs().at_most(c.max(f32::EPSILON)).0,
            Self::SmoothMin => smooth_min(a, b, c),
            Self::SmoothMax => -smooth_min(-a, -b, c),
            Self::Round => (a + 0.5).floor(),
            Self::Floor => a.floor(),
            Self::Ceil => a.ceil(),
            Self::Trunc => a.trunc(),
            Self::Fract => a.fract(),
            Self::Modulo => modulo(a.abs(), b.abs()).negate_if(a.below(0.0)),
            Self::FlooredModulo => floored_modulo(a, b),
            Self::Wrap => floored_modulo(a - c, b - c) + c,
            Self::Snap => a.safe_div(b).floor() * b,
            Self::Pingpong => (floored_modulo(a - b, b * 2.0) - b).abs(),
            Self::Sine => a.sin_cos().0,
            Self::Cosine => a.sin_cos().1,
            Self::Tangent => a.sin_cos().0.safe_div(a.sin_cos().1),
            Self::Arcsine => a.atan2(a.squared().one_minus().safe_sqrt()),
            Self::Arccosine => a.squared().one_minus().safe_sqrt().atan2(a),
            Self::Arctangent => a.atan2(ONE),
            Self::Arctan2 => a.atan2(b),
            Self::Sinh => (exp(a) - exp(-a)) * 0.5,
            Self::Cosh => (exp(a) + exp(-a)) * 0.5,
            Self::Tanh => (exp(a * 2.0) + 1.0).recip().mul_add(-2.0, 1.0),
            Self::Radians => a.radians(),
            Self::Degrees => a * (180.0 / PI),
        }
    }
}

fn exp(a: Value) -> Value {
    (a * LOG2_E).exp2()
}

/// Raises `base` to a power. A negative base has only whole powers.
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

/// The remainder of operands that are not negative. The quotient may have been rounded up to a whole number.
fn modulo(a: Value, b: Value) -> Value {
    let rest = (a / b).floor().mul_add(-b, a);
    (rest + b).if_else(rest.below(0.0), rest).if_else(b.above(0.0), 0.0)
}

/// Inigo Quilez' cubic smooth minimum.
fn smooth_min(a: Value, b: Value, distance: Value) -> Value {
    let closeness = (distance - (a - b).abs()).max(0.0).safe_div(distance);
    a.min(b) - closeness * closeness * closeness * distance / 6.0
}
