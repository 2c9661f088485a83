use std::sync::Arc;

use glam::Vec2;

use super::prelude::*;
use crate::color::decode_srgb;
use crate::error::Error;
use crate::image::{Extension, Interpolation, Texture};
use crate::schema::Setting;
use crate::simd::{LANES, Row};

const COLORSPACES: [(&str, Option<bool>); 4] =
    [("auto", None), ("srgb", Some(true)), ("linear", Some(false)), ("non-color", Some(false))];

const INTERPOLATIONS: [(&str, Interpolation); 4] = [
    ("linear", Interpolation::Linear),
    ("closest", Interpolation::Closest),
    ("cubic", Interpolation::Cubic),
    ("smart", Interpolation::Cubic),
];

const EXTENSIONS: [(&str, Extension); 4] = [
    ("repeat", Extension::Repeat),
    ("extend", Extension::Extend),
    ("clip", Extension::Clip),
    ("mirror", Extension::Mirror),
];

pub fn image() -> NodeType {
    let inputs = [
        Key::new("file", Kind::Image, "A PNG, JPEG, TGA, BMP, EXR or Radiance HDR file.").required(),
        Key::new("vector", Kind::Vector, "Where to look; unlinked, the UVs."),
        Key::choice("colorspace", &COLORSPACES, "`auto` is linear for EXR and HDR, else sRGB."),
        Key::choice("interpolation", &INTERPOLATIONS, "How to blend texels."),
        Key::choice("extension", &EXTENSIONS, "What lies outside 0..1."),
        Key::choice("projection", &[("flat", ())], "X and Y are U and V."),
    ];
    let outputs = [color_out("color", "In linear light."), number_out("alpha", "1 if the file has none.")];
    NodeType::new("image", "A picture.", inputs, outputs, |node| {
        let Some(Setting::Image(_, texture)) = node.get("file") else { return Err(Error::new("it has no `file`")) };
        let srgb = node.choice("colorspace", &COLORSPACES).unwrap_or(!texture.linear);
        let interpolation = node.choice("interpolation", &INTERPOLATIONS);
        let extension = node.choice("extension", &EXTENSIONS);
        // Cycles filters before it decodes, and leaves the colour weighted by an alpha that nothing else uses.
        let premultiply = srgb && !texture.linear;
        let identity = (Arc::as_ptr(texture), interpolation, extension, premultiply);
        let uv = node.vector_or("vector", || node.site.uv());
        let lookup = || Lookup { texture: texture.clone(), interpolation, extension, premultiply };
        let (mut color, alpha) = call(identity, lookup, [uv.x, uv.y]);
        if node.is_used("alpha") && (premultiply || node.text("colorspace") == "auto") {
            color = (color / alpha).if_else(alpha.above(0.0), color);
        }
        Ok(vec![Signal::Color(if srgb { color.map(decode_srgb) } else { color }), Signal::Number(alpha)])
    })
}

struct Lookup {
    texture: Arc<Texture>,
    interpolation: Interpolation,
    extension: Extension,
    premultiply: bool,
}

impl Kernel for Lookup {
    type Input<F: Real> = [F; 2];
    type Output<F: Real> = (Triple<F>, F);

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, [u, v]: [Float<S>; 2], _: &Block) -> Self::Output<Float<S>> {
        let u = u.row().0;
        let v = v.row().0;
        let mut texels = [Row::ZERO; LANES];
        for lane in 0..LANES {
            let texel = self.texture.sample(
                Vec2::new(u[lane], v[lane]),
                crate::image::Filter {
                    interpolation: self.interpolation,
                    extension: self.extension,
                    premultiply: self.premultiply,
                },
            );
            texels[lane] = Row::pack(texel.to_array());
        }
        Row::gather(|lane| &texels[lane])
    }
}
