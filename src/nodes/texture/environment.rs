use std::f32::consts::{PI, TAU};

use crate::image::{Extension, Interpolation};
use crate::nodes::prelude::*;
use crate::schema::ImageFile;
use crate::shading::{AlphaMode, ColorSpace, ImageLookup};

choice! {
    enum Projection { Equirectangular = "equirectangular", MirrorBall = "mirror_ball" }
}

keys! {
    struct Inputs {
        /// An image file.
        file: Option<ImageFile> => required(),
        vector: Position,
        /// The file's colour space, as for `image`.
        colorspace: ColorSpace,
        /// What alpha means, as for `image`.
        alpha_mode: AlphaMode,
        /// How to blend texels.
        interpolation: Interpolation,
        /// The image's projection. `equirectangular` has +X in its middle, and a `mirror_ball` is seen from -Y.
        projection: Projection,
    }
}

pub fn definition() -> NodeType {
    NodeType::new("environment", "A picture of all directions.", [color_out("color", "In linear light.")], record)
}

fn record(
    node: &Node,
    Inputs { file, vector, colorspace, alpha_mode, interpolation, projection }: Inputs,
) -> Result<[Signal; 1]> {
    let texture = file.ok_or_else(|| Error::new("it has no `file`"))?.texture;
    let Triple { x, y, z } = vector.0.normalize();
    let uv = match projection {
        Projection::Equirectangular => [y.atan2(x) / -TAU + 0.5, z.atan2(x.mul_add(x, y * y).sqrt()) / PI + 0.5],
        Projection::MirrorBall => [x, z].map(|side| side.safe_div((y.one_minus() * 8.0).safe_sqrt()) + 0.5),
    };
    let lookup =
        ImageLookup { interpolation, extension: Extension::Repeat, colorspace, alpha_mode, is_alpha_used: false };
    Ok([Signal::Color(lookup.record(texture, uv, node.viewpoint).0)])
}
