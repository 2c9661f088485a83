//! An equirectangular image that lights the scene from infinitely far away.

use std::f32::consts::{PI, TAU};

use glam::{UVec2, Vec3, Vec3A};

use super::interface::{Arrival, Light, LightSample};
use crate::color::decode_srgb;
use crate::sampling::{Distribution, polar};
use crate::simd::{Float, LANES, Real, Row, Simd, Triple, Vector};

/// The most cells that a sky is sampled by.
const MOST_CELLS: UVec2 = UVec2::new(512, 256);

pub struct Sky {
    /// Top row first.
    texels: Vec<Vec3A>,
    /// What is left to do to a filtered texel.
    decoding: Decoding,
    size: UVec2,
    /// In whole turns about Z.
    rotation: f32,
    /// The image is sampled by cells, which are texels unless it is large.
    cells: UVec2,
    /// For each cell, the pdf of its samples over the unit square.
    pdfs: Vec<f32>,
    /// The cells along a Hilbert curve, so that numbers that are well spread give directions that are.
    order: Vec<[u16; 2]>,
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
        let bounded = texels.map(|texel| texel.clamp(Vec3::ZERO, Vec3::splat(1e20)));
        let texels: Vec<Vec3A> = bounded.map(Vec3A::from).collect();
        let size = UVec2::new(width as u32, (texels.len() / width) as u32);

        // Line up the cells that have any weight.
        let cells = size.min(MOST_CELLS);
        let weights = cell_weights(&texels, decoding, size, cells);
        let index = |[x, y]: [u16; 2]| usize::from(y) * cells.x as usize + usize::from(x);
        let mut order: Vec<_> = (0..cells.y as u16).flat_map(|y| (0..cells.x as u16).map(move |x| [x, y])).collect();
        order.retain(|&cell| weights[index(cell)] > 0.0);
        order.sort_by_cached_key(|&cell| hilbert_index(cell));

        // The pdfs are those that the rounded distribution really has.
        let distribution = Distribution::new(order.iter().map(|&cell| weights[index(cell)]));
        let mut pdfs = vec![0.0; weights.len()];
        for (rank, &cell) in order.iter().enumerate().filter(|_| !distribution.is_empty()) {
            pdfs[index(cell)] = distribution.probability(rank) * weights.len() as f32;
        }
        Self { texels, decoding, size, rotation: (degrees / 360.0).rem_euclid(1.0), cells, pdfs, order, distribution }
    }

    pub fn is_black(&self) -> bool {
        self.distribution.is_empty()
    }

    /// What a ray that escapes in `direction` finds.
    #[inline(always)]
    pub fn arrival<S: Simd>(&self, direction: Vector<S>) -> Arrival<S> {
        let sin = direction.x.mul_add(direction.x, direction.y.squared()).sqrt();
        let u = direction.y.atan2(direction.x).mul_add(-1.0 / TAU, 0.5 + self.rotation).fract();
        self.look_up(u, sin.atan2(direction.z) / PI, sin)
    }

    /// Bilinear, and wrapping both ways as Cycles does. `v` counts from the top, and `sin` is that of its angle.
    #[inline(always)]
    fn look_up<S: Simd>(&self, u: Float<S>, v: Float<S>, sin: Float<S>) -> Arrival<S> {
        let columns = Neighbours::new(u, self.size.x, self.cells.x);
        let rows = Neighbours::new(v, self.size.y, self.cells.y);
        let mut found = [Row::ZERO; LANES];
        for (lane, found) in found.iter_mut().enumerate() {
            let row = |y: usize| {
                let start = rows.texels[y][lane] as usize * self.size.x as usize;
                let texel = |x: usize| self.texels[start + columns.texels[x][lane] as usize];
                texel(0).lerp(texel(1), columns.weight[lane])
            };
            let color = row(0).lerp(row(1), rows.weight[lane]);
            let pdf = self.pdfs[(rows.cell[lane] * self.cells.x + columns.cell[lane]) as usize];
            color.extend(pdf).write_to_slice(&mut found.0);
        }

        // From the unit square to solid angle.
        let (radiance, pdf): (Vector<S>, Float<S>) = Row::gather(|lane| &found[lane]);
        Arrival { radiance: self.decoding.apply(radiance), pdf: pdf / (sin.max(1e-6) * (TAU * PI)) }
    }
}

impl Light for Sky {
    #[inline(always)]
    fn sample<S: Simd>(&self, _: Vector<S>, [pick, down]: [Float<S>; 2]) -> LightSample<S> {
        // Pick a cell, and a place in it that stays clear of its borders, beyond which the pdf is another's.
        let mut x = Row::ZERO;
        let mut y = Row::ZERO;
        for (lane, &pick) in pick.row().0.iter().enumerate() {
            let (rank, across) = self.distribution.pick(pick);
            let [column, row] = self.order[rank];
            x.0[lane] = f32::from(column) + across.clamp(1e-3, 0.999);
            y.0[lane] = f32::from(row);
        }
        let u = Float::from(&x) / self.cells.x as f32;
        let v = (Float::from(&y) + down.clamp(1e-3, 0.999)) / self.cells.y as f32;

        let (sin, cos) = (v * PI).sin_cos();
        let Arrival { radiance, pdf } = self.look_up(u, v, sin);
        let direction = polar(sin, -u + (0.5 + self.rotation), cos);
        LightSample::new(direction, f32::MAX.into(), radiance * Float::from(1.0).safe_div(pdf), pdf)
    }
}

/// Where each lane's place lies along one axis.
struct Neighbours {
    /// The two texels around it, and the second's weight.
    texels: [[u32; LANES]; 2],
    weight: [f32; LANES],
    cell: [u32; LANES],
}

impl Neighbours {
    /// `place` is in 0..1.
    #[inline(always)]
    fn new<S: Simd>(place: Float<S>, texels: u32, cells: u32) -> Self {
        let at = place.saturate().mul_add(texels as f32, -0.5);
        let first = at.floor().to_int();
        let before = first.if_else(at.at_least(0.0), texels - 1).if_else(at.below(texels as f32), 0);
        let after = (first + 1).if_else(at.below((texels - 1) as f32), 0);
        let cell = (place * cells as f32).clamp(0.0, cells as f32 - 1.0).to_int();
        Self { texels: [before.to_array(), after.to_array()], weight: at.fract().row().0, cell: cell.to_array() }
    }
}

/// How often to sample each cell. Bounces find the even part of a sky with less noise than light samples do, so those
/// go mostly to what stands out from the mean (Karlík et al. 2019).
fn cell_weights(texels: &[Vec3A], decoding: Decoding, size: UVec2, cells: UVec2) -> Vec<f64> {
    let width = cells.x as usize;
    let height = cells.y as usize;

    // Sum and count each cell's texels.
    let mut sums = vec![(0.0, 0.0); width * height];
    for (y, row) in texels.chunks(size.x as usize).enumerate() {
        for (x, texel) in row.iter().enumerate() {
            let cell = &mut sums[y * height / size.y as usize * width + x * width / size.x as usize];
            *cell =
                (cell.0 + f64::from(Vec3::from(decoding.apply(Vec3::from(*texel).into())).element_sum()), cell.1 + 1.0);
        }
    }

    // The texels' tents reach into the neighbouring cells.
    let tent = [0.125, 0.75, 0.125];
    let brightness: Vec<f64> = (0..sums.len())
        .map(|index| {
            let near = |x: usize, y: usize| {
                sums[(index / width + y + height - 1) % height * width + (index + x + width - 1) % width]
            };
            (0..9).map(|tap| tent[tap % 3] * tent[tap / 3] * near(tap % 3, tap / 3).0 / near(tap % 3, tap / 3).1).sum()
        })
        .collect();

    // Take the mean over the sphere off. A tenth stays, so that no light goes unsampled.
    let sines: Vec<_> =
        (0..height).map(|row| ((row as f64 + 0.5) / height as f64 * std::f64::consts::PI).sin()).collect();
    let with_sines = || brightness.iter().enumerate().map(|(index, brightness)| (brightness, sines[index / width]));
    let mean = with_sines().map(|(brightness, sin)| brightness * sin).sum::<f64>()
        / (sines.iter().sum::<f64>() * width as f64);
    with_sines().map(|(brightness, sin)| (brightness - mean).max(brightness * 0.1) * sin).collect()
}

fn hilbert_index([mut x, mut y]: [u16; 2]) -> u32 {
    (0..9).rev().fold(0, |index, level| {
        let right = x >> level & 1;
        let up = y >> level & 1;
        if up == 0 {
            (x, y) = if right == 1 { (!y, !x) } else { (y, x) };
        }
        index << 2 | u32::from((3 * right) ^ up)
    })
}
