//! An equirectangular image that lights the scene from infinitely far away.
//!
//! Bounces find the even part of a sky with less noise than light samples do (Karlík et al. 2019). So each texel is
//! split at a ceiling, somewhat above the mean. Light samples go only to the *peaks* above it, exactly in proportion to
//! them as they are filtered, and all else is left to the bounces. Where a sky has to be sampled
//! [whole](super::whole_sky), the ceiling is zero.

use std::f32::consts::{PI, TAU};

use glam::{UVec2, Vec3, Vec4};

use super::interface::Arrival;
use crate::color::decode_srgb;
use crate::sampling::{Distribution, polar, tent};
use crate::simd::{Float, Float3, LANES, Real, Row, Simd, Triple};

/// The ceiling, as a multiple of the sky's mean.
const CEILING: f64 = 1.5;

/// The least share of the sky's light that makes the peaks worth a shadow ray, unless one of them is tall.
const LEAST_PEAKS: f64 = 0.2;
const TALL: f64 = 8.0;

/// How many times as bright as the mean a texel is taken to be a sun's, and not the glow around it.
const SUN: f64 = 200.0;

/// The part of a sky that light samples look for.
#[derive(Clone, Copy, PartialEq)]
pub enum Coverage {
    Peaks,
    Whole,
}

/// How much light a sky has.
#[derive(Clone, Copy)]
pub struct Brightness {
    /// The mean radiance over all directions.
    pub mean: f32,
    /// The share of the light that comes from the disc of a sun.
    pub sun_share: f32,
    pub is_even: bool,
}

pub struct Sky {
    /// Each texel's colour and its probability of being picked, top row first.
    texels: Vec<Vec4>,
    /// The conversion from a filtered texel to radiance.
    decoding: Decoding,
    size: UVec2,
    /// The rotation about Z, in whole turns.
    rotation: f32,
    /// The texels that have peaks, along a Hilbert curve, so that stratified numbers give stratified directions.
    peaks: Vec<[u32; 2]>,
    distribution: Distribution,
    pub brightness: Brightness,
}

#[derive(Clone, Copy)]
pub struct Decoding {
    /// Whether the texels are sRGB. As in Cycles, they are filtered first and decoded after.
    pub is_srgb: bool,
    pub strength: f32,
}

impl Decoding {
    #[inline(always)]
    fn apply<R: Real>(self, texel: Triple<R>) -> Triple<R> {
        let Triple { x, y, z } = texel;
        let linear = if self.is_srgb { Triple::new(decode_srgb(x), decode_srgb(y), decode_srgb(z)) } else { texel };
        linear * R::from(self.strength)
    }
}

impl Sky {
    /// Makes a sky of `texels`, top row first. Negative ones count as black.
    pub fn new(
        texels: impl Iterator<Item = Vec3>,
        width: usize,
        decoding: Decoding,
        degrees: f32,
        coverage: Coverage,
    ) -> Self {
        // Bound the texels, so that no product with a scene's numbers overflows.
        let mut texels: Vec<_> = texels.map(|texel| texel.clamp(Vec3::ZERO, Vec3::splat(1e20)).extend(0.0)).collect();
        let size = UVec2::new(width as u32, (texels.len() / width) as u32);

        let (mut peaks, brightness) = find_peaks(&texels, width, decoding, coverage);
        peaks.sort_by_cached_key(|&(place, _)| hilbert_index(place));

        // The probabilities are those that the rounded distribution really has.
        let distribution = Distribution::new(peaks.iter().map(|&(_, weight)| weight));
        for (rank, &([x, y], _)) in peaks.iter().enumerate().filter(|_| !distribution.is_empty()) {
            texels[y as usize * width + x as usize].w = distribution.probability(rank);
        }
        let peaks = peaks.into_iter().map(|(place, _)| place).collect();
        Self { texels, decoding, size, rotation: (degrees / 360.0).rem_euclid(1.0), peaks, distribution, brightness }
    }

    pub fn has_peaks(&self) -> bool {
        !self.distribution.is_empty()
    }

    /// The light that a ray finds which escapes in `direction`.
    #[inline(always)]
    pub fn arrival<S: Simd>(&self, direction: Float3<S>) -> Arrival<S> {
        let sin = direction.x.mul_add(direction.x, direction.y.squared()).sqrt();
        let u = direction.y.atan2(direction.x).mul_add(-1.0 / TAU, 0.5 + self.rotation).fract();
        self.look_up(u, sin.atan2(direction.z) * PI.recip(), sin)
    }

    /// Looks the sky up bilinearly, wrapping both ways as Cycles does. `v` counts from the top, and `sin` is its
    /// angle's.
    #[inline(always)]
    fn look_up<S: Simd>(&self, u: Float<S>, v: Float<S>, sin: Float<S>) -> Arrival<S> {
        let columns = Neighbours::new(u, self.size.x, 1);
        let rows = Neighbours::new(v, self.size.y, self.size.x);
        let mut found = [Row::ZERO; 4];
        for lane in 0..LANES {
            let texel = |x: usize, y: usize| self.texels[(rows.offsets[y][lane] + columns.offsets[x][lane]) as usize];
            let row = |y: usize| texel(0, y).lerp(texel(1, y), columns.weight[lane]);
            for (row, value) in found.iter_mut().zip(row(0).lerp(row(1), rows.weight[lane]).to_array()) {
                row.0[lane] = value;
            }
        }
        let radiance = self.decoding.apply(Float3::new(&found[0], &found[1], &found[2]));

        // The probability was made of the peak's height, which can be had back from it.
        let per_sine = Float::from(&found[3]) / sin.max(1e-6);
        let peak = per_sine * self.distribution.total as f32;
        let pdf = per_sine * (self.texels.len() as f32 / (TAU * PI));
        Arrival { radiance, pdf, sampled_share: (peak / radiance.mean()).saturate() }
    }
}

impl Sky {
    /// Samples a direction towards the sky's peaks, and gives it with the light that lies there.
    #[inline(always)]
    pub fn sample<S: Simd>(&self, [pick, down]: [Float<S>; 2]) -> (Float3<S>, Arrival<S>) {
        // Pick a texel. Rescaled, the random number is uniform again.
        let mut x = Row::ZERO;
        let mut y = Row::ZERO;
        let mut across = Row::ZERO;
        for (lane, &pick) in pick.row().0.iter().enumerate() {
            let (rank, rest) = self.distribution.pick(pick);
            x.0[lane] = self.peaks[rank][0] as f32;
            y.0[lane] = self.peaks[rank][1] as f32;
            across.0[lane] = rest;
        }

        // Spread the sample in a tent, as bilinear filtering spreads the texel.
        let u = ((Float::from(&x) + 0.5 + tent(Float::from(&across))) / self.size.x as f32).fract();
        let v = ((Float::from(&y) + 0.5 + tent(down)) / self.size.y as f32).fract();
        let (sin, cos) = (v * PI).sin_cos();
        (polar(sin, -u + (0.5 + self.rotation), cos), self.look_up(u, v, sin))
    }
}

/// The two texels between which each lane lies, along one axis.
struct Neighbours {
    /// The offsets of the two texels. `weight` is the second's.
    offsets: [[u32; LANES]; 2],
    weight: [f32; LANES],
}

impl Neighbours {
    /// The neighbours of a coordinate in 0..1, on an axis of this many `texels`.
    #[inline(always)]
    fn new<S: Simd>(place: Float<S>, texels: u32, stride: u32) -> Self {
        let at = place.saturate().mul_add(texels as f32, -0.5);
        let first = at.floor().to_int();
        let before = first.if_else(at.at_least(0.0), texels - 1).if_else(at.below(texels as f32), 0);
        let after = (first + 1).if_else(at.below((texels - 1) as f32), 0);
        Self { offsets: [(before * stride).to_array(), (after * stride).to_array()], weight: at.fract().row().0 }
    }
}

/// The texels that are above the ceiling, each with its height above it times the sine of its row's angle,
/// and the brightness of the whole.
fn find_peaks(
    texels: &[Vec4],
    width: usize,
    decoding: Decoding,
    coverage: Coverage,
) -> (Vec<([u32; 2], f64)>, Brightness) {
    let height = texels.len() / width;
    let sines: Vec<_> = (0..height).map(|y| ((y as f64 + 0.5) / height as f64 * std::f64::consts::PI).sin()).collect();
    let all = || {
        let rows = (0_u32..).zip(texels.chunks(width).zip(&sines));
        rows.flat_map(|(y, (row, &sin))| {
            let brightness = move |texel: &Vec4| f64::from(decoding.apply::<f32>(texel.truncate().into()).mean());
            (0_u32..).zip(row).map(move |(x, texel)| ([x, y], brightness(texel), sin))
        })
    };
    let total: f64 = all().map(|(_, brightness, sin)| brightness * sin).sum();
    let mean = total / (sines.iter().sum::<f64>() * width as f64);

    let ceiling = if coverage == Coverage::Whole { 0.0 } else { mean * CEILING };
    let above = all().filter(|&(_, brightness, _)| brightness > ceiling);
    let peaks: Vec<_> = above.map(|(place, brightness, sin)| (place, (brightness - ceiling) * sin)).collect();
    let over = |factor: f64| {
        let is_over = |&&([_, y], weight): &&([u32; 2], f64)| weight > factor * mean * sines[y as usize];
        peaks.iter().filter(is_over).map(|peak| peak.1).sum::<f64>()
    };
    let are_strong = peaks.iter().map(|peak| peak.1).sum::<f64>() > LEAST_PEAKS * total;
    let has_tall_peaks = over(TALL) > 0.0;
    let brightness = Brightness {
        mean: mean as f32,
        sun_share: (over(SUN) / total.max(f64::MIN_POSITIVE)) as f32,
        is_even: texels.iter().all(|texel| *texel == texels[0]),
    };
    (if are_strong || has_tall_peaks { peaks } else { Vec::new() }, brightness)
}

fn hilbert_index([mut x, mut y]: [u32; 2]) -> u32 {
    (0..16).rev().fold(0, |index, level| {
        let right = x >> level & 1;
        let up = y >> level & 1;
        if up == 0 {
            (x, y) = if right == 1 { (!y, !x) } else { (y, x) };
        }
        index << 2 | ((3 * right) ^ up)
    })
}
