//! An equirectangular image that lights the scene from infinitely far away.
//!
//! Bounces find the even part of a sky with less noise than light samples do (Karlík et al. 2019). So each texel is
//! split at a ceiling, somewhat above the mean. Light samples go only to the *peaks* above it, exactly in proportion to
//! them as they are filtered, and all else is left to the bounces.

use std::f32::consts::{PI, TAU};

use glam::{UVec2, Vec3, Vec4};

use super::interface::Arrival;
use crate::color::decode_srgb;
use crate::sampling::{Distribution, polar, tent};
use crate::simd::{Float, LANES, Real, Row, Simd, Triple, Vector};

/// The ceiling over the mean.
const CEILING: f64 = 1.5;

/// Peaks that have less of the sky's light than this, and none of which is tall, are not worth a shadow ray.
const LEAST_PEAKS: f64 = 0.2;
const TALL: f64 = 8.0;

pub struct Sky {
    /// Top row first. Each has its colour, and the probability of being picked.
    texels: Vec<Vec4>,
    /// What is left to do to a filtered texel.
    decoding: Decoding,
    size: UVec2,
    /// In whole turns about Z.
    rotation: f32,
    /// The texels that have peaks, along a Hilbert curve, so that numbers that are well spread give directions that
    /// are.
    peaks: Vec<[u32; 2]>,
    distribution: Distribution,
}

#[derive(Clone, Copy)]
pub struct Decoding {
    /// As in Cycles, sRGB is filtered first and decoded after.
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
    /// Negative texels count as black.
    pub fn new(texels: impl Iterator<Item = Vec3>, width: usize, decoding: Decoding, degrees: f32) -> Self {
        // Bounded, so that no product with a scene's numbers overflows.
        let mut texels: Vec<_> = texels.map(|texel| texel.clamp(Vec3::ZERO, Vec3::splat(1e20)).extend(0.0)).collect();
        let size = UVec2::new(width as u32, (texels.len() / width) as u32);

        let mut peaks = find_peaks(&texels, width, decoding);
        peaks.sort_by_cached_key(|&(place, _)| hilbert_index(place));

        // The probabilities are those that the rounded distribution really has.
        let distribution = Distribution::new(peaks.iter().map(|&(_, weight)| weight));
        for (rank, &([x, y], _)) in peaks.iter().enumerate().filter(|_| !distribution.is_empty()) {
            texels[y as usize * width + x as usize].w = distribution.probability(rank);
        }
        let peaks = peaks.into_iter().map(|(place, _)| place).collect();
        Self { texels, decoding, size, rotation: (degrees / 360.0).rem_euclid(1.0), peaks, distribution }
    }

    pub fn has_peaks(&self) -> bool {
        !self.distribution.is_empty()
    }

    /// What a ray that escapes in `direction` finds.
    #[inline(always)]
    pub fn arrival<S: Simd>(&self, direction: Vector<S>) -> Arrival<S> {
        let sin = direction.x.mul_add(direction.x, direction.y.squared()).sqrt();
        let u = direction.y.atan2(direction.x).mul_add(-1.0 / TAU, 0.5 + self.rotation).fract();
        self.look_up(u, sin.atan2(direction.z) * PI.recip(), sin)
    }

    /// Bilinear, and wrapping both ways as Cycles does. `v` counts from the top, and `sin` is that of its angle.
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
        let radiance = self.decoding.apply(Vector::new(&found[0], &found[1], &found[2]));

        // The probability was made of the peak's height, which can be had back from it.
        let per_sine = Float::from(&found[3]) / sin.max(1e-6);
        let peak = per_sine * self.distribution.total as f32;
        let pdf = per_sine * (self.texels.len() as f32 / (TAU * PI));
        Arrival { radiance, pdf, sampled_share: (peak / radiance.mean()).saturate() }
    }
}

impl Sky {
    /// A direction towards its peaks, and what lies there.
    #[inline(always)]
    pub fn sample<S: Simd>(&self, [pick, down]: [Float<S>; 2]) -> (Vector<S>, Arrival<S>) {
        // Pick a texel. What is left of the number is uniform again.
        let mut x = Row::ZERO;
        let mut y = Row::ZERO;
        let mut across = Row::ZERO;
        for (lane, &pick) in pick.row().0.iter().enumerate() {
            let (rank, rest) = self.distribution.pick(pick);
            x.0[lane] = self.peaks[rank][0] as f32;
            y.0[lane] = self.peaks[rank][1] as f32;
            across.0[lane] = rest;
        }

        // Bilinear filtering spreads it in a tent.
        let u = ((Float::from(&x) + 0.5 + tent(Float::from(&across))) / self.size.x as f32).fract();
        let v = ((Float::from(&y) + 0.5 + tent(down)) / self.size.y as f32).fract();
        let (sin, cos) = (v * PI).sin_cos();
        (polar(sin, -u + (0.5 + self.rotation), cos), self.look_up(u, v, sin))
    }
}

/// Where each lane's place lies along one axis.
struct Neighbours {
    /// Of the two texels around it, and the second's weight.
    offsets: [[u32; LANES]; 2],
    weight: [f32; LANES],
}

impl Neighbours {
    /// `place` is in 0..1.
    #[inline(always)]
    fn new<S: Simd>(place: Float<S>, texels: u32, stride: u32) -> Self {
        let at = place.saturate().mul_add(texels as f32, -0.5);
        let first = at.floor().to_int();
        let before = first.if_else(at.at_least(0.0), texels - 1).if_else(at.below(texels as f32), 0);
        let after = (first + 1).if_else(at.below((texels - 1) as f32), 0);
        Self { offsets: [(before * stride).to_array(), (after * stride).to_array()], weight: at.fract().row().0 }
    }
}

/// The texels that are above the ceiling, each with its height above it times the sine of its row's angle.
fn find_peaks(texels: &[Vec4], width: usize, decoding: Decoding) -> Vec<([u32; 2], f64)> {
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

    let ceiling = mean * CEILING;
    let above = all().filter(|&(_, brightness, _)| brightness > ceiling);
    let peaks: Vec<_> = above.map(|(place, brightness, sin)| (place, (brightness - ceiling) * sin)).collect();
    let is_tall = |&([_, y], weight): &([u32; 2], f64)| weight > TALL * mean * sines[y as usize];
    let are_strong = peaks.iter().map(|peak| peak.1).sum::<f64>() > LEAST_PEAKS * total;
    if are_strong || peaks.iter().any(is_tall) { peaks } else { Vec::new() }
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
