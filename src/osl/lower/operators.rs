//! The built-in operators and conversions, on cells.

use crate::osl::library::{Cell, integer};
use crate::osl::syntax::Binary;
use crate::osl::types::Type;
use crate::simd::{Real, Triple};
use crate::vm::{Condition, ONE, Value, ZERO};

/// Applies an arithmetic operator to operands of this type, or to a closure and its weight.
pub fn arithmetic(op: Binary, r#type: &Type, left: &[Cell], right: &[Cell]) -> Vec<Cell> {
    let on_floats = |a: Value, b: Value| match op {
        Binary::Add => a + b,
        Binary::Subtract => a - b,
        Binary::Multiply => a * b,
        _ => a.safe_div(b),
    };
    match (r#type, right) {
        (Type::Closure, [red, green, blue]) => {
            vec![left[0].closure().weighted(Triple::new(red.number(), green.number(), blue.number())).into()]
        }
        (Type::Closure, _) => vec![left[0].closure().plus(&right[0].closure()).into()],
        (Type::Int, _) => vec![integer::apply(op, left[0].number(), right[0].number()).into()],
        _ => left.iter().zip(right).map(|(a, b)| on_floats(a.number(), b.number()).into()).collect(),
    }
}

pub fn compare(op: Binary, r#type: &Type, left: &[Cell], right: &[Cell]) -> Condition {
    let pairs = || left.iter().zip(right).map(|(a, b)| (a.number(), b.number()));
    let all = |holds: fn(Value, Value) -> Condition| pairs().fold(Condition(ONE), |all, (a, b)| all & holds(a, b));
    match (r#type, op) {
        // Strings are numbered, so they compare as integers do.
        (Type::Int | Type::Text, _) => integer::compare(op, left[0].number(), right[0].number()),
        (_, Binary::NotEqual) => !compare(Binary::Equal, r#type, left, right),
        (Type::Closure, _) => {
            Condition(Value::from(f32::from(matches!((left, right), ([Cell::Number(_)], [Cell::Number(_)])))))
        }
        (_, Binary::Less) => all(|a, b| a.below(b)),
        (_, Binary::AtMost) => all(|a, b| a.at_most(b)),
        (_, Binary::Greater) => all(|a, b| a.above(b)),
        (_, Binary::AtLeast) => all(|a, b| a.at_least(b)),
        _ => all(|a, b| a.equals(b)),
    }
}

pub fn convert(mut cells: Vec<Cell>, from: &Type, to: &Type) -> Vec<Cell> {
    let as_float = || if *from == Type::Int { integer::to_float(cells[0].number()) } else { cells[0].number() };
    match to {
        Type::Int => vec![integer::from_float(cells[0].number()).into()],
        Type::Float | Type::Triple(_) => vec![as_float().into(); to.size()],
        // A number becomes a matrix with that number on the diagonal.
        Type::Matrix => (0..16).map(|index| if index % 5 == 0 { as_float() } else { ZERO }.into()).collect(),
        _ => {
            cells.resize(to.size(), ZERO.into());
            cells
        }
    }
}
