//! Finds a native function by its name.

use super::call::Call;
use super::cell::Cell;
use super::{closure, introspection, math, noise, renderer, text, texture};
use crate::osl::source::Outcome;
use crate::osl::types::Type;

/// The standard library's source, in order.
pub const SOURCE: [&str; 6] = [
    include_str!("math.h"),
    include_str!("geometry.h"),
    include_str!("services.h"),
    include_str!("color.h"),
    include_str!("pattern.h"),
    include_str!("closure.h"),
];

/// Runs a function that the standard library declares without a body, and gives the cells of its result.
pub fn call_native(call: &mut Call) -> Outcome<Vec<Cell>> {
    match call.name {
        "abs" | "floor" | "sqrt" | "sin" | "cos" | "exp2" | "log2" | "atan2" | "min" | "max" | "dot" => {
            math::call(call)
        }
        "arraylength" => introspection::array_length(call),
        "isconstant" => introspection::is_constant(call),
        "noise" | "pnoise" | "hash" => noise::call(call),
        "texture" | "gettextureinfo" => texture::call(call),
        "Dx" | "Dy" | "backfacing" | "raytype" | "getattribute" | "isconnected" | "__space" => renderer::call(call),
        // A shader has nowhere to print to.
        "printf" | "warning" | "error" => Ok(Vec::new()),
        // The library's own way to refuse a function, whose argument names it.
        "__lacks" => call.lacks(&call.text(0)?),
        _ if *call.result == Type::Closure => closure::call(call),
        _ => text::call(call),
    }
}
