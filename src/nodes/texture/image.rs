use crate::image::{Extension, Interpolation};
use crate::nodes::prelude::*;
use crate::schema::ImageFile;
use crate::shading::{ColorSpace, ImageLookup};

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
    let vector = inputs.vector.unwrap_or_else(|| node.point.uv());
    let uv = match inputs.projection {
        Projection::Flat => [vector.x, vector.y],
    };

    let Inputs { interpolation, extension, colorspace, .. } = inputs;
    let lookup = ImageLookup { interpolation, extension, colorspace, is_alpha_used: node.is_used("alpha") };
    let (color, alpha) = lookup.record(texture, uv);
    Ok([Signal::Color(color), Signal::Number(alpha)])
}
