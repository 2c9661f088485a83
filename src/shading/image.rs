//! Looks images up, as Cycles does.

use std::sync::Arc;

use glam::Vec2;

use super::point::Viewpoint;
use super::signal::Vector;
use crate::color::decode_srgb;
use crate::image::{Blended, Extension, Filter, Interpolation, Texture, WorkingSpace};
use crate::schema::choice;
use crate::simd::{Float, LANES, Real, Row, Simd, Triple};
use crate::vm::{Kernel, ONE, Value, call_with};

choice! {
    pub enum ColorSpace { Auto = "auto", Srgb = "srgb", Linear = "linear" | "non-color", Rec709 = "rec709" }
}

choice! {
    pub enum AlphaMode { Straight = "straight", ChannelPacked = "channel_packed", None = "none", Premultiplied = "premultiplied" }
}

#[derive(Clone, Copy)]
pub struct ImageLookup {
    pub interpolation: Interpolation,
    pub extension: Extension,
    pub colorspace: ColorSpace,
    pub alpha_mode: AlphaMode,
    pub is_alpha_used: bool,
}

impl ImageLookup {
    /// The linear colour at `uv`, and the alpha.
    pub fn record(self, texture: Arc<Texture>, uv: [Value; 2], viewpoint: &Viewpoint) -> (Vector, Value) {
        let Self { interpolation, extension, colorspace, alpha_mode, is_alpha_used } = self;
        let is_srgb = match colorspace {
            ColorSpace::Auto => texture.is_srgb(),
            ColorSpace::Srgb => true,
            ColorSpace::Linear | ColorSpace::Rec709 => false,
        };

        // Cycles decodes sRGB after it filters, if it works in Rec. 709, and all else before. Linear files are
        // premultiplied already.
        let is_coverage =
            colorspace != ColorSpace::Linear && matches!(alpha_mode, AlphaMode::Straight | AlphaMode::Premultiplied);
        let blended = match colorspace {
            ColorSpace::Auto if texture.is_tagged() => Blended::Converted,
            _ if is_srgb && !texture.linear && viewpoint.working_space != WorkingSpace::Rec709 => Blended::Decoded,
            _ if is_coverage && !texture.linear && alpha_mode == AlphaMode::Straight => Blended::Premultiplied,
            _ => Blended::Stored,
        };
        let is_linear = matches!(blended, Blended::Converted | Blended::Decoded);
        let must_divide = if is_coverage { is_alpha_used } else { is_linear && !texture.linear };
        let filter = Filter { interpolation, extensions: [extension; 2], blended };
        let (mut color, alpha) = filtered(texture, filter, uv);

        // Cycles leaves the colour premultiplied unless the alpha output is used.
        if must_divide {
            color = (color / alpha).if_else(alpha.above(0.0), color);
        }
        if is_srgb && !is_linear {
            color = color.map(decode_srgb);
        }
        if colorspace != ColorSpace::Linear {
            color = viewpoint.working_color(color);
        }
        (color, if alpha_mode == AlphaMode::None { ONE } else { alpha })
    }
}

/// The colour and the alpha that a `filter` gives at `uv`, with nothing decoded.
pub fn filtered(texture: Arc<Texture>, filter: Filter, uv: [Value; 2]) -> (Vector, Value) {
    call_with((Arc::as_ptr(&texture), filter), || ImageKernel { texture, filter }, uv)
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
