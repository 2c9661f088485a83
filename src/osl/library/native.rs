//! Finds a native function by its name.

use super::call::{Call, cells};
use super::cell::Cell;
use super::{closure, integer, noise, renderer, text, texture};
use crate::osl::source::Outcome;
use crate::osl::types::Type;
use crate::simd::Real;
use crate::vm::Value;

/// The standard library's source, in order.
pub const SOURCE: [&str; 6] = [
    include_str!("math.h"),
    include_str!("geometry.h"),
    include_str!("services.h"),
    include_str!("color.h"),
    include_str!("pattern.h"),
    include_str!("closure.h"),
];

pub fn call_native(call: &mut Call) -> Outcome<Vec<Cell>> {
    let one = |function: fn(Value) -> Value| Ok(cells([function(call.float(0))]));
    let two = |function: fn(Value, Value) -> Value| Ok(cells([function(call.float(0), call.float(1))]));
    match call.name {
        "abs" => one(Real::abs),
        "floor" => one(Real::floor),
        "sqrt" => one(Real::safe_sqrt),
        "sin" => one(|angle| angle.sin_cos().0),
        "cos" => one(|angle| angle.sin_cos().1),
        "exp2" => one(|x| x.clamp(-126.0, 126.0).exp2()),
        "log2" => one(|x| x.clamp(f32::MIN_POSITIVE, f32::MAX).log2()),
        "atan2" => two(Real::atan2),
        "min" => two(|a, b| a.min(b)),
        "max" => two(|a, b| a.max(b)),
        "dot" => Ok(cells([call.triple(0).dot(call.triple(1))])),
        "arraylength" => array_length(call),
        "isconstant" => {
            let is_constant =
                call.arguments[0].cells.iter().all(|cell| matches!(cell, Cell::Number(Value::Constant(_))));
            Ok(cells([integer::constant(is_constant.into())]))
        }
        "noise" | "pnoise" | "hash" => noise::call(call),
        "texture" | "gettextureinfo" => texture::call(call),
        "Dx" | "Dy" | "backfacing" | "raytype" | "getattribute" | "isconnected" | "__space" => renderer::call(call),
        // A shader has nowhere to print to.
        "printf" | "warning" | "error" => Ok(Vec::new()),
        "__lacks" => call.lacks(&call.text(0)?),
        _ if *call.result == Type::Closure => closure::call(call),
        _ => text::call(call),
    }
}

fn array_length(call: &Call) -> Outcome<Vec<Cell>> {
    let array = &call.arguments[0];
    let Type::Array(element, _) = &array.r#type else { return call.span.fail("only an array has a length") };
    Ok(cells([integer::constant((array.cells.len() / element.size()) as i32)]))
}
