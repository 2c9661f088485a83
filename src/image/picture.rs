//! A finished image in memory.

use super::view::View;

/// A rendered image, in linear Rec. 709.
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

/// The passes, which describe what the camera sees first, cut-outs aside.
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
