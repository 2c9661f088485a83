use super::projection::{Projection, Tap};
use crate::image::{Extension, Interpolation};
use crate::nodes::prelude::*;
use crate::schema::ImageFile;
use crate::shading::{AlphaMode, ColorSpace, ImageLookup};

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
        /// The file's colour space. `auto` follows its tag; without one, floats are linear and integers sRGB.
        /// `linear` is for data, and `rec709` for linear colours.
        colorspace: ColorSpace,
        /// Whether alpha is the colour's coverage, a fourth channel that has nothing to do with it, or left out.
        /// With `premultiplied`, even a file of integers has its colours multiplied by it already.
        alpha_mode: AlphaMode,
        /// How to blend texels.
        interpolation: Interpolation,
        /// What lies outside 0..1.
        extension: Extension,
        /// The image's projection. With `flat`, X and Y are U and V. The others wrap it around the unit cube.
        projection: Projection,
        /// Softens the edges of `box`.
        projection_blend: f32 = 0.0 => within(0, 1),
    }
}

pub fn definition() -> NodeType {
    let outputs = [color_out("color", "In linear light."), number_out("alpha", "1 if the file has none.")];
    NodeType::new("image", "A picture.", outputs, record)
}

fn record(node: &Node, inputs: Inputs) -> Result<[Signal; 2]> {
    let texture = inputs.file.ok_or_else(|| Error::new("it has no `file`"))?.texture;
    let vector = inputs.vector.unwrap_or_else(|| node.point.uv());
    let normal = node.point.placement.normal_to_object(node.point.normal);

    let Inputs { interpolation, extension, colorspace, alpha_mode, .. } = inputs;
    let lookup = ImageLookup { interpolation, extension, colorspace, alpha_mode, is_alpha_used: node.is_used("alpha") };
    let mut color = Vector::splat(0.0);
    let mut alpha = ZERO;
    for Tap { uv, weight } in inputs.projection.taps(vector, normal, inputs.projection_blend) {
        // The selections let a side without weight be skipped.
        let (own_color, own_alpha) = lookup.record(texture.clone(), uv, node.viewpoint);
        color = color + (own_color * weight).only_if(weight.above(0.0));
        alpha = alpha + (own_alpha * weight).if_else(weight.above(0.0), ZERO);
    }
    Ok([Signal::Color(color), Signal::Number(alpha)])
}
