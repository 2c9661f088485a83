//! An image in memory, to be looked up as a texture or a sky.

use std::path::Path;

use glam::{IVec2, Vec2, Vec3, Vec4};

use crate::color::decode_srgb;

/// Texels as the file has them, top row first.
pub struct Texture {
    pub width: usize,
    pub height: usize,
    texels: Texels,
    /// Whether the file's kind holds linear light rather than sRGB.
    pub linear: bool,
    /// The texels that were NaN or infinite, and have been replaced.
    repaired: usize,
}

enum Texels {
    Bytes(Vec<[u8; 4]>),
    Floats(Vec<Vec4>),
}

/// How to blend texels.
#[derive(Clone, Copy, Hash, PartialEq)]
pub enum Interpolation {
    Closest,
    Linear,
    Cubic,
}

/// What lies outside the image.
#[derive(Clone, Copy, Hash, PartialEq)]
pub enum Extension {
    Repeat,
    Extend,
    Clip,
    Mirror,
}

/// How a texture is looked up.
#[derive(Clone, Copy, Hash)]
pub struct Filter {
    pub interpolation: Interpolation,
    pub extension: Extension,
    /// Whether alpha weighs the colours before they are blended.
    pub premultiply: bool,
}

impl Texture {
    /// From eight bits a channel, which are sRGB.
    pub fn from_bytes(width: usize, texels: Vec<[u8; 4]>) -> Self {
        Self { width, height: texels.len() / width, texels: Texels::Bytes(texels), linear: false, repaired: 0 }
    }

    /// NaN becomes zero, and infinity the brightest finite value: a sun that overflowed half floats stays a sun.
    pub fn from_floats(width: usize, mut texels: Vec<Vec4>) -> Self {
        let finite = texels.iter().filter(|texel| texel.is_finite());
        let brightest = finite.fold(0.0, |most, texel| texel.truncate().max_element().max(most));
        let repair = |value: f32| if value.is_finite() { value } else { f32::from(value > 0.0) * brightest };
        let repaired =
            texels.iter_mut().filter(|texel| !texel.is_finite()).map(|texel| *texel = texel.map(repair)).count();
        Self { width, height: texels.len() / width, texels: Texels::Floats(texels), linear: true, repaired }
    }

    #[inline(always)]
    pub fn texel(&self, index: usize) -> Vec4 {
        match &self.texels {
            Texels::Bytes(bytes) => Vec4::from(bytes[index].map(f32::from)) / 255.0,
            Texels::Floats(floats) => floats[index],
        }
    }

    pub fn texels(&self) -> impl Iterator<Item = Vec4> {
        (0..self.width * self.height).map(|index| self.texel(index))
    }

    pub fn warning(&self, path: &Path) -> Option<String> {
        (self.repaired > 0)
            .then(|| format!("{}: replaced {} texels that were NaN or infinite", path.display(), self.repaired))
    }

    /// The colours as they are stored, over black.
    pub fn colors(&self) -> impl Iterator<Item = Vec3> {
        // Linear files are premultiplied already.
        self.texels().map(|texel| texel.truncate() * if self.linear { 1.0 } else { texel.w })
    }

    /// The colours in linear light.
    pub fn linear_colors(&self) -> impl Iterator<Item = Vec3> {
        self.colors().map(|color| if self.linear { color } else { color.map(decode_srgb) })
    }

    /// The filtered texel at `uv`, whose origin is at the bottom left.
    #[inline]
    pub fn sample(&self, uv: Vec2, filter: Filter) -> Vec4 {
        // Far enough out for any repeat, and within what an integer holds.
        const FARTHEST: Vec2 = Vec2::splat(1e9);
        let at = (uv * self.size().as_vec2()).max(-FARTHEST).min(FARTHEST);

        // Texels have their centres at halves.
        let cell = (at - 0.5).floor().as_ivec2();
        let t = (at - 0.5).fract_gl();
        let blend = |weights: &[Vec2], first: IVec2| {
            let texel = |x: i32, y: i32| self.extended(first + IVec2::new(x, y), filter);
            let row = |y: i32| (0..).zip(weights).map(|(x, weight)| texel(x, y) * weight.x).sum::<Vec4>();
            (0..).zip(weights).map(|(y, weight)| row(y) * weight.y).sum()
        };
        match filter.interpolation {
            Interpolation::Closest => self.extended(at.floor().as_ivec2(), filter),
            Interpolation::Linear => blend(&[1.0 - t, t], cell),
            Interpolation::Cubic => {
                // The two pieces of the cubic B-spline.
                let outer = |t: Vec2| t * t * t / 6.0;
                let inner = |t: Vec2| (t * 0.5 - 1.0) * t * t + 2.0 / 3.0;
                blend(&[outer(1.0 - t), inner(t), inner(1.0 - t), outer(t)], cell - 1)
            }
        }
    }

    fn size(&self) -> IVec2 {
        IVec2::new(self.width as i32, self.height as i32)
    }

    /// The texel in any `cell` of the plane, counted from the image's bottom left.
    #[inline(always)]
    fn extended(&self, cell: IVec2, filter: Filter) -> Vec4 {
        let size = self.size();
        let inside = cell.cmpge(IVec2::ZERO).all() && cell.cmplt(size).all();
        let cell = match filter.extension {
            _ if inside => cell,
            Extension::Repeat => cell.rem_euclid(size),
            Extension::Extend => cell.clamp(IVec2::ZERO, size - 1),
            Extension::Mirror => cell.rem_euclid(size * 2).min((-cell - 1).rem_euclid(size * 2)),
            Extension::Clip => return Vec4::ZERO,
        };
        let texel = self.texel((size.y - 1 - cell.y) as usize * self.width + cell.x as usize);
        if filter.premultiply { (texel * texel.w).with_w(texel.w) } else { texel }
    }
}
