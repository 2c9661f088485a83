//! A finished image in memory.

use super::view::View;

/// A rendered image, in linear Rec. 709.
#[derive(Clone)]
pub struct Image {
    pub(crate) width: u32,
    pub(crate) height: u32,
    /// Premultiplied by alpha.
    pub(crate) pixels: Vec<[f32; 3]>,
    pub(crate) alpha: Option<Vec<f32>>,
    pub(crate) passes: Option<Passes>,
    pub(crate) view: View,
}

/// What the camera sees first, cut-outs aside.
#[derive(Clone)]
pub struct Passes {
    pub albedo: Vec<[f32; 3]>,
    /// In world space.
    pub normal: Vec<[f32; 3]>,
    /// Along the camera's axis: the least of the pixel's samples, since a mean would float between two surfaces.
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

    /// In pixels.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// In pixels.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// Red, green and blue, row by row from the top left.
    pub fn pixels(&self) -> &[[f32; 3]] {
        &self.pixels
    }
}
