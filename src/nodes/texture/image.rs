use std::sync::Arc;

use glam::Vec2;

use crate::color::decode_srgb;
use crate::image::{Blended, Extension, Filter, Interpolation, Texture};
use crate::nodes::prelude::*;
use crate::schema::ImageFile;
use crate::simd::{LANES, Row};

choice! {
    enum ColorSpace { Auto = "auto", Srgb = "srgb", Linear = "linear" | "non-color" }
}

choice! {
    enum Projection { Flat = "flat" }
}

impl Choice for Interpolation {
    const OPTIONS: &[(&str, Self)] =
        &[("linear", Self::Linear), ("closest", Self::Closest), ("cubic", Self::Cubic), ("smart", Self::Cubic)];
}

impl Choice for Extension {
    const OPTIONS: &[(&str, Self)] =
        &[("repeat", Self::Repeat), ("extend", Self::Extend), ("clip", Self::Clip), ("mirror", Self::Mirror)];
}

keys! {
    struct Inputs {
        /// An image file, such as PNG, JPEG, TIFF or EXR.
        file: Option<ImageFile> => required(),
        /// Where to look; unlinked, the UVs.
        vector: Option<Vector>,
        /// `auto` follows the file's tag. Without one, floats are linear and integers sRGB.
        colorspace: ColorSpace,
        /// How to blend texels.
        interpolation: Interpolation,
        /// What lies outside 0..1.
        extension: Extension,
        /// X and Y are U and V.
        projection: Projection,
    }
}

pub fn definition() -> NodeType {
    let outputs = [color_out("color", "In linear light."), number_out("alpha", "1 if the file has none.")];
    NodeType::new("image", "A picture.", outputs, record)
}

fn record(node: &Node, inputs: Inputs) -> Result<[Signal; 2]> {
    let texture = inputs.file.ok_or_else(|| Error::new("it has no `file`"))?.texture;
    let is_srgb = match inputs.colorspace {
        ColorSpace::Auto => texture.is_srgb(),
        ColorSpace::Srgb => true,
        ColorSpace::Linear => false,
    };
    let vector = inputs.vector.unwrap_or_else(|| node.point.uv());
    let uv = match inputs.projection {
        Projection::Flat => [vector.x, vector.y],
    };

    // Cycles decodes sRGB after it filters, and other spaces before.
    let blended = match inputs.colorspace {
        ColorSpace::Auto if texture.is_tagged() => Blended::Converted,
        _ if is_srgb && !texture.linear => Blended::Premultiplied,
        _ => Blended::Stored,
    };
    let filter = Filter { interpolation: inputs.interpolation, extension: inputs.extension, blended };
    let (mut color, alpha) = call_with((Arc::as_ptr(&texture), filter), || ImageKernel { texture, filter }, uv);

    // It leaves the colour weighted by an alpha that nothing else uses.
    if node.is_used("alpha") && (blended == Blended::Premultiplied || inputs.colorspace == ColorSpace::Auto) {
        color = (color / alpha).if_else(alpha.above(0.0), color);
    }
    Ok([Signal::Color(if is_srgb { color.map(decode_srgb) } else { color }), Signal::Number(alpha)])
}

struct ImageKernel {
    texture: Arc<Texture>,
    filter: Filter,
}

impl Kernel for ImageKernel {
    const NAME: &str = "image";
    type Input<F: Real> = [F; 2];
    type Output<F: Real> = (Triple<F>, F);

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, [u, v]: [Float<S>; 2]) -> Self::Output<Float<S>> {
        let u = u.row().0;
        let v = v.row().0;
        let mut texels = [Row::ZERO; LANES];
        for lane in 0..LANES {
            texels[lane] = Row::pack(self.texture.sample(Vec2::new(u[lane], v[lane]), self.filter).to_array());
        }
        Row::gather(|lane| &texels[lane])
    }
}
