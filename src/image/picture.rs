//! A finished image in memory.

use super::view::View;

/// A rendered image, in linear light. Its primaries are Rec. 709's, unless the scene has another `working_space`.
#[derive(Clone)]
pub struct Image {
    pub(crate) width: u32,
    pub(crate) height: u32,
    /// The colours, premultiplied by alpha.
    pub(crate) pixels: Vec<[f32; 3]>,
    pub(crate) alpha: Option<Vec<f32>>,
    pub(crate) passes: Option<Passes>,
    pub(crate) view: View,
}

/// The passes, which guide a denoiser. Albedo and normal are those of the first surface that is neither a mirror nor
/// clear glass.
#[derive(Clone)]
pub struct Passes {
    pub albedo: Vec<[f32; 3]>,
    /// The shading normals, in world space.
    pub normal: Vec<[f32; 3]>,
    /// The depths along the camera's axis. Each is the least of a pixel's samples: a mean would float between two
    /// surfaces.
    pub depth: Vec<f32>,
}

impl Passes {
    /// The depth of the background, as in Cycles.
    pub const FAR: f32 = 1e10;
}

impl Image {
    pub(crate) fn new(width: u32, pixels: Vec<[f32; 3]>, view: View) -> Self {
        Self { width, height: pixels.len() as u32 / width, pixels, alpha: None, passes: None, view }
    }

    /// Each pixel's red, green, blue and alpha.
    pub(crate) fn to_rgba(&self) -> Vec<f32> {
        let alpha = |index: usize| self.alpha.as_ref().map_or(1.0, |alpha| alpha[index]);
        self.pixels.iter().enumerate().flat_map(|(index, &[r, g, b])| [r, g, b, alpha(index)]).collect()
    }

    /// The image's width in pixels.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The image's height in pixels.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// The pixels' red, green and blue, row by row from the top left.
    pub fn pixels(&self) -> &[[f32; 3]] {
        &self.pixels
    }
}
