//! Finds a native function by its name.

use super::call::Call;
use super::cell::Cell;
use super::{closure, introspection, math, noise, renderer, space, spectrum, text, texture};
use crate::osl::source::Outcome;
use crate::osl::types::Type;
use crate::vm::ZERO;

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
        "Dx" | "Dy" | "backfacing" | "raytype" | "getattribute" => renderer::call(call),
        "__from_space" | "__into_space" | "__has_space" => space::call(call),
        "__blackbody" | "__observer" => Ok(spectrum::call(call)),

        // Messages come from the shaders before this one, and from `trace`. Of its own, it gets none back.
        "setmessage" => {
            call.context.has_set_message = true;
            Ok(Vec::new())
        }
        "getmessage" if call.context.has_set_message => call.lacks("messages, as in `getmessage` after `setmessage`"),
        "getmessage" => Ok(vec![ZERO.into()]),
        // The library's own way to refuse a function, whose argument names it.
        "__lacks" => call.lacks(&call.text(0)?),
        "__notice" => call.text(0).map(|warning| call.context.node.warn(warning.to_string())).map(|()| Vec::new()),
        _ if *call.result == Type::Closure => closure::call(call),
        _ => text::call(call),
    }
}
