//! An image in memory, to be looked up as a texture or a sky.

use std::path::Path;

use glam::{IVec2, Vec2, Vec3, Vec4};

use super::color_space::{ColorSpace, Unsupported};
use crate::color::decode_srgb;

/// Texels as the file has them, top row first.
pub struct Texture {
    pub width: usize,
    pub height: usize,
    texels: Texels,
    /// How many channels the file has: grey or three colours, and perhaps alpha.
    pub channels: usize,
    /// Whether the file's kind holds linear light rather than sRGB.
    pub linear: bool,
    /// The colour space that the file is tagged with, if that is not what its kind holds anyway.
    color_space: Option<ColorSpace>,
    /// Notes on what had to be repaired, guessed or ignored.
    notes: Vec<String>,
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

impl Extension {
    /// The texel that stands for any `index` along a side of this `size`, unless there is none.
    #[inline(always)]
    fn fold(self, index: i32, size: i32) -> Option<i32> {
        match self {
            Self::Repeat => Some(index.rem_euclid(size)),
            Self::Extend => Some(index.clamp(0, size - 1)),
            Self::Mirror => Some(index.rem_euclid(size * 2).min((-index - 1).rem_euclid(size * 2))),
            Self::Clip => (0..size).contains(&index).then_some(index),
        }
    }
}

/// How a texture is looked up.
#[derive(Clone, Copy, Hash)]
pub struct Filter {
    pub interpolation: Interpolation,
    /// What lies beyond the sides, and beyond the top and the bottom.
    pub extensions: [Extension; 2],
    pub blended: Blended,
}

/// The form in which texels' colours are blended.
#[derive(Clone, Copy, Hash, PartialEq)]
pub enum Blended {
    Stored,
    /// The stored values times alpha.
    Premultiplied,
    /// Linear Rec. 709 times alpha, by the file's own colour space.
    Converted,
    /// Linear Rec. 709 times alpha, from sRGB.
    Decoded,
}

impl Texture {
    /// Makes a texture of eight bits a channel, which are sRGB.
    pub fn from_bytes(width: usize, texels: Vec<[u8; 4]>) -> Self {
        Self {
            width,
            height: texels.len() / width,
            texels: Texels::Bytes(texels),
            linear: false,
            channels: 4,
            color_space: None,
            notes: Vec::new(),
        }
    }

    /// Makes a linear texture. NaN becomes zero, and infinity the brightest finite value, so that a sun stays a sun.
    pub fn from_floats(width: usize, mut texels: Vec<Vec4>) -> Self {
        let finite = texels.iter().filter(|texel| texel.is_finite());
        let brightest = finite.fold(0.0, |most, texel| texel.truncate().max_element().max(most));
        let repair = |value: f32| if value.is_finite() { value } else { f32::from(value > 0.0) * brightest };
        let repaired =
            texels.iter_mut().filter(|texel| !texel.is_finite()).map(|texel| *texel = texel.map(repair)).count();
        let notes =
            Vec::from_iter((repaired > 0).then(|| format!("replaced {repaired} texels that were NaN or infinite")));
        Self {
            width,
            height: texels.len() / width,
            texels: Texels::Floats(texels),
            linear: true,
            channels: 4,
            color_space: None,
            notes,
        }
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

    pub fn warnings(&self, path: &Path) -> impl Iterator<Item = String> {
        self.notes.iter().map(move |note| format!("{}: {note}", path.display()))
    }

    pub fn with_channels(self, channels: usize) -> Self {
        Self { channels, ..self }
    }

    /// Changes each texel.
    pub fn edit(&mut self, change: impl Fn(Vec4) -> Vec4) {
        match &mut self.texels {
            Texels::Floats(texels) => texels.iter_mut().for_each(|texel| *texel = change(*texel)),
            Texels::Bytes(texels) => {
                for texel in texels {
                    let changed = change(Vec4::from(texel.map(f32::from)) / 255.0);
                    *texel = (changed * 255.0).round().to_array().map(|value| value as u8);
                }
            }
        }
    }

    /// Makes an alpha that is zero all over opaque. In some formats the fourth byte is often mere padding.
    pub fn without_unused_alpha(mut self) -> Self {
        if self.texels().all(|texel| texel.w == 0.0) {
            self.edit(|texel| texel.with_w(1.0));
            self.notes.push("its alpha is zero all over, and is taken to be unused".into());
        }
        self
    }

    /// Follows the file's tag, or notes why it cannot.
    pub fn set_color_space(&mut self, tagged: Result<ColorSpace, Unsupported>) {
        self.color_space = None;
        let usual: fn(f32) -> f32 = if self.linear { |value| value } else { decode_srgb };
        match tagged.and_then(|space| space.is_sound().then_some(space).ok_or("its colour tag is damaged".into())) {
            // Floats are linear, whatever curve an editor has left in their profile.
            Ok(space) if self.linear => self.color_space = Some(ColorSpace::linear(space.to_rec709)),
            Ok(space) => self.color_space = Some(space),
            Err(cause) => {
                let assumed = if self.linear { "linear Rec. 709" } else { "sRGB" };
                self.notes.push(format!("its colours cannot be converted, since {cause}; they are read as {assumed}"));
            }
        }
        self.color_space.take_if(|space| space.is_like(usual));
    }

    /// Whether the texture's colours need [`Blended::Converted`].
    pub fn is_tagged(&self) -> bool {
        self.color_space.is_some()
    }

    /// Whether [`Texture::colors`] are sRGB rather than linear.
    pub fn is_srgb(&self) -> bool {
        !self.linear && !self.is_tagged()
    }

    /// The colours over black, in sRGB or in linear Rec. 709.
    pub fn colors(&self) -> impl Iterator<Item = Vec3> {
        self.texels().map(|texel| self.converted(texel))
    }

    #[inline]
    fn converted(&self, texel: Vec4) -> Vec3 {
        let color = self.color_space.as_ref().map_or(texel.truncate(), |space| space.decode(texel.truncate()));
        // Linear files are premultiplied already.
        if self.linear { color } else { color * texel.w }
    }

    /// The filtered texel at `uv`, whose origin is at the bottom left.
    #[inline]
    pub fn sample(&self, uv: Vec2, filter: Filter) -> Vec4 {
        // The largest texel coordinate: far enough out for any repeat, and within what an integer holds.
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

    /// A texel times its alpha. As in Cycles, bytes stay bytes, rounded down.
    fn premultiplied(&self, index: usize) -> Vec4 {
        match &self.texels {
            Texels::Bytes(bytes) => {
                let texel = bytes[index].map(u16::from);
                Vec4::from(texel.map(|channel| f32::from(channel * texel[3] / 255))) / 255.0
            }
            Texels::Floats(floats) => floats[index] * floats[index].w,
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
        let mut cell = cell;
        if !inside {
            let [Some(x), Some(y)] = [0, 1].map(|axis| filter.extensions[axis].fold(cell[axis], size[axis])) else {
                return Vec4::ZERO;
            };
            cell = IVec2::new(x, y);
        }
        let index = (size.y - 1 - cell.y) as usize * self.width + cell.x as usize;
        let texel = self.texel(index);
        match filter.blended {
            Blended::Stored => texel,
            Blended::Premultiplied if texel.w == 1.0 => texel,
            Blended::Premultiplied => self.premultiplied(index).with_w(texel.w),
            Blended::Converted => self.converted(texel).extend(texel.w),
            Blended::Decoded => (texel.truncate().map(decode_srgb) * texel.w).extend(texel.w),
        }
    }
}
