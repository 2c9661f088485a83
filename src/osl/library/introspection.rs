//! The functions that ask about a value, rather than compute with it.

use super::call::{Call, cells};
use super::cell::Cell;
use super::integer;
use crate::osl::source::Outcome;
use crate::osl::types::Type;
use crate::vm::Value;

pub fn array_length(call: &Call) -> Outcome<Vec<Cell>> {
    let array = &call.arguments[0];
    let Type::Array(element, _) = &array.r#type else { return call.span.fail("only an array has a length") };
    let length = array.cells.len() / element.size();
    Ok(cells([integer::constant(length as i32)]))
}

/// Whether the argument is known before the render.
pub fn is_constant(call: &Call) -> Outcome<Vec<Cell>> {
    let is_known = |cell: &Cell| matches!(cell, Cell::Number(Value::Constant(_)));
    let is_constant = call.arguments[0].cells.iter().all(is_known);
    Ok(cells([integer::constant(is_constant.into())]))
}
