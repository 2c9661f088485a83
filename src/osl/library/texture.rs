//! Images, as OpenImageIO gives them to Cycles: `t` runs down the picture, values are not decoded, and colours are
//! premultiplied by alpha.

use std::sync::Arc;

use glam::Vec4;

use super::call::{Call, cells};
use super::cell::Cell;
use super::integer;
use crate::image::{Blended, Extension, Filter, Interpolation, Texture};
use crate::osl::source::Outcome;
use crate::osl::types::Type;
use crate::shading::{Vector, filtered};
use crate::simd::Real;
use crate::vm::{ONE, Value, ZERO};

/// The look-ups along each side of a blur.
const BLUR_TAPS: usize = 5;

/// The options that follow the coordinates and any derivatives, as pairs of a name and a value.
struct Options {
    interpolation: Interpolation,
    extensions: [Extension; 2],
    blur: [Value; 2],
    first_channel: usize,
    /// The value of channels that the file lacks.
    fill: Value,
    missing_color: Option<Vector>,
    missing_alpha: Option<Value>,
    /// The positions of the arguments that are written.
    alpha_at: Option<usize>,
    error_at: Option<usize>,
}

impl Options {
    fn of(call: &Call) -> Outcome<Self> {
        let mut options = Self {
            interpolation: Interpolation::Cubic,
            extensions: [Extension::Clip; 2],
            blur: [ZERO; 2],
            first_channel: 0,
            fill: ZERO,
            missing_color: None,
            missing_alpha: None,
            alpha_at: None,
            error_at: None,
        };
        let count = call.arguments.len();
        let first = (1..count).find(|&position| call.arguments[position].r#type == Type::Text).unwrap_or(count);
        for value in (first + 1..count).step_by(2) {
            match &*call.text(value - 1)? {
                "wrap" => options.extensions = [extension(&call.text(value)?); 2],
                "swrap" => options.extensions[0] = extension(&call.text(value)?),
                "twrap" => options.extensions[1] = extension(&call.text(value)?),
                "interp" => options.interpolation = interpolation(&call.text(value)?),
                "blur" => options.blur = [call.float(value); 2],
                "sblur" => options.blur[0] = call.float(value),
                "tblur" => options.blur[1] = call.float(value),
                "firstchannel" => options.first_channel = call.integer(value)?.clamp(0, 4) as usize,
                "fill" => options.fill = call.float(value),
                "missingcolor" => options.missing_color = Some(call.triple(value)),
                "missingalpha" => options.missing_alpha = Some(call.float(value)),
                "alpha" => options.alpha_at = Some(value),
                "errormessage" => options.error_at = Some(value),

                // A pixel's samples do the filtering that the widths scale. Cycles passes over the rest too.
                "width" | "swidth" | "twidth" | "colorspace" | "time" => {}
                other => call.context.node.warn(format!("`texture` passes over its option `{other}`")),
            }
        }
        Ok(options)
    }
}

fn extension(wrap: &str) -> Extension {
    match wrap {
        "clamp" => Extension::Extend,
        "mirror" => Extension::Mirror,
        "periodic" | "periodic_pow2" | "periodic_sharedborder" => Extension::Repeat,
        _ => Extension::Clip,
    }
}

fn interpolation(name: &str) -> Interpolation {
    match name {
        "closest" => Interpolation::Closest,
        "linear" => Interpolation::Linear,
        _ => Interpolation::Cubic,
    }
}

pub fn call(call: &mut Call) -> Outcome<Vec<Cell>> {
    let name = call.text(0)?;
    let texture = call.context.textures.get(&name);
    if call.name == "gettextureinfo" {
        return info(call, texture.ok().as_deref());
    }
    let options = Options::of(call)?;
    if let Some(position) = options.error_at {
        let message = call.context.texts.cell(&texture.as_ref().err().map(|error| error.message()).unwrap_or_default());
        call.write(position, [message]);
    }

    // The result is the first of four channels, or the first three. Alpha is the next.
    let size = call.result.size();
    let channels = match texture {
        Ok(texture) => look_up(texture, [call.float(1), call.float(2)], &options),
        Err(_) if options.missing_color.is_some() || options.missing_alpha.is_some() => {
            let Vector { x, y, z } = options.missing_color.unwrap_or(Vector::splat(0.0));
            let mut channels = [x, y, z, ZERO];
            channels[size] = options.missing_alpha.unwrap_or(ZERO);
            channels
        }
        Err(error) => {
            if options.error_at.is_none() && !name.is_empty() {
                call.context.node.warn(format!("{}, so it is magenta", error.message()));
            }
            [ONE, ZERO, ONE, ONE]
        }
    };
    options.alpha_at.into_iter().for_each(|position| call.write(position, [channels[size]]));
    Ok(cells(channels.into_iter().take(size)))
}

/// Four channels of a texture, from the options' first on.
fn look_up(texture: Arc<Texture>, [s, t]: [Value; 2], options: &Options) -> [Value; 4] {
    let blended = if texture.linear { Blended::Stored } else { Blended::Premultiplied };
    let filter = Filter { interpolation: options.interpolation, extensions: options.extensions, blended };
    let taps = if options.blur == [ZERO; 2] { 1 } else { BLUR_TAPS };
    let offset = |tap: usize| (tap as f32 + 0.5) / taps as f32 - 0.5;
    let mut sum = [ZERO; 4];
    for tap in 0..taps * taps {
        let uv = [s + options.blur[0] * offset(tap % taps), (t + options.blur[1] * offset(tap / taps)).one_minus()];
        let (Vector { x, y, z }, alpha) = filtered(texture.clone(), filter, uv);
        sum = std::array::from_fn(|channel| sum[channel] + [x, y, z, alpha][channel] / (taps * taps) as f32);
    }

    // Grey is spread over three channels. One that the file lacks gets the fill, except where all is black.
    let [.., alpha] = sum;
    let stored = if matches!(texture.channels, 1 | 3) { 3 } else { 4 };
    let fill = if stored == 3 { options.fill * alpha } else { options.fill };
    std::array::from_fn(|channel| *sum[..stored].get(options.first_channel + channel).unwrap_or(&fill))
}

/// OSL's `gettextureinfo`: writes its third argument and gives 1, or gives 0.
fn info(call: &mut Call, texture: Option<&Texture>) -> Outcome<Vec<Cell>> {
    let whole = |numbers: &[usize]| cells(numbers.iter().map(|&number| integer::constant(number as i32)));
    let mean = |texture: &Texture| texture.texels().sum::<Vec4>() / (texture.width * texture.height) as f32;
    let wanted = call.arguments[2].cells.len();
    let (r#type, answer) = match (&*call.text(1)?, texture) {
        ("exists", _) => (Type::Int, whole(&[texture.is_some().into()])),
        ("resolution", Some(image)) => (Type::Int, whole(&[image.width, image.height, 1][..wanted.clamp(2, 3)])),
        ("datawindow" | "displaywindow", Some(image)) => (Type::Int, whole(&[0, 0, image.width - 1, image.height - 1])),
        ("channels", Some(image)) => (Type::Int, whole(&[image.channels])),
        ("subimages", Some(_)) => (Type::Int, whole(&[1])),
        ("textureformat" | "texturetype", Some(_)) => (Type::Text, vec![call.context.texts.cell("Plain Texture")]),
        ("averagecolor", Some(image)) => {
            (Type::Float, cells(mean(image).to_array().map(Value::from).into_iter().take(wanted.min(3))))
        }
        ("averagealpha", Some(image)) if image.channels % 2 == 0 => (Type::Float, cells([mean(image).w.into()])),
        _ => return Ok(cells([ZERO])),
    };
    let given = call.arguments[2].r#type.element();
    let fits = answer.len() == wanted && (*given == r#type || (r#type == Type::Float && given.size() == 3));
    if fits {
        call.write(2, answer);
    }
    Ok(cells([integer::constant(fits.into())]))
}
