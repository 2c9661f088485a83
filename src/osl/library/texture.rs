//! Images, which are read as the `image` node reads them.

use super::call::{Call, cells};
use super::cell::Cell;
use super::integer;
use crate::image::{Extension, Interpolation};
use crate::osl::source::Outcome;
use crate::osl::types::Type;
use crate::shading::{AlphaMode, ColorSpace, ImageLookup, Vector};
use crate::vm::ONE;

pub fn call(call: &mut Call) -> Outcome<Vec<Cell>> {
    let texture = call.context.textures.get(&call.text(0)?);
    if call.name == "gettextureinfo" {
        let answer = match (&*call.text(1)?, &texture) {
            ("exists", _) => vec![texture.is_ok().into()],
            ("resolution", Ok(texture)) => vec![texture.width as i32, texture.height as i32],
            (_, Err(_)) => return Ok(cells([integer::constant(0)])),
            (other, Ok(_)) => return call.lacks(&format!("a texture's `{other}`")),
        };
        call.write(2, answer.into_iter().map(integer::constant));
        return Ok(cells([integer::constant(1)]));
    }

    // Options follow the coordinates and any derivatives, as pairs of a name and a value.
    let mut lookup = ImageLookup {
        interpolation: Interpolation::Linear,
        extension: Extension::Repeat,
        colorspace: ColorSpace::Auto,
        alpha_mode: AlphaMode::Straight,
        is_alpha_used: false,
    };
    let mut alpha_at = None;
    let mut missing = None;
    let first = (1..call.arguments.len()).find(|&position| call.arguments[position].r#type == Type::Text);
    for value in (first.unwrap_or(call.arguments.len()) + 1..call.arguments.len()).step_by(2) {
        match (&*call.text(value - 1)?, call.text(value).as_deref()) {
            ("wrap" | "swrap" | "twrap", Ok("black")) => lookup.extension = Extension::Clip,
            ("wrap" | "swrap" | "twrap", Ok("clamp")) => lookup.extension = Extension::Extend,
            ("wrap" | "swrap" | "twrap", Ok("mirror")) => lookup.extension = Extension::Mirror,
            ("interp", Ok("closest")) => lookup.interpolation = Interpolation::Closest,
            ("interp", Ok("cubic" | "bicubic" | "smartcubic")) => lookup.interpolation = Interpolation::Cubic,
            ("alpha", _) => alpha_at = Some(value),
            ("missingcolor", _) => missing = Some(call.triple(value)),
            (
                "wrap" | "swrap" | "twrap" | "interp" | "width" | "swidth" | "twidth" | "fill" | "missingalpha"
                | "errormessage",
                _,
            ) => {}
            (other, _) => call.context.node.warn(format!("`texture` passes over its option `{other}`")),
        }
    }

    lookup.is_alpha_used = alpha_at.is_some();
    let (color, alpha) = match (texture, missing) {
        (Ok(texture), _) => lookup.record(texture, [call.float(1), call.float(2)], call.context.node.viewpoint),
        (Err(_), Some(color)) => (color, ONE),
        (Err(error), None) => {
            call.context.node.warn(format!("{}, so it is magenta", error.message()));
            (Vector::new(1.0, 0.0, 1.0), ONE)
        }
    };
    alpha_at.into_iter().for_each(|position| call.write(position, [alpha]));
    Ok(cells(color.to_array().into_iter().take(call.result.size())))
}
