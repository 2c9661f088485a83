//! Light from infinitely far away: one colour, or an equirectangular image.

use std::f32::consts::{PI, TAU};

use glam::{UVec2, Vec3, Vec3A};

use super::{Distribution, LightSample};
use crate::sampling::polar;
use crate::simd::{Float, LANES, Real, Row, Simd, Vector};

pub enum World {
    Plain(Vec3),
    Image(Sky),
}

pub struct Sky {
    /// Top row first.
    texels: Vec<Vec3A>,
    size: UVec2,
    /// In whole turns about Z.
    rotation: f32,
    /// The image is sampled by cells, which are texels unless it is large.
    cells: UVec2,
    /// For each cell, the density of its samples over the unit square.
    densities: Vec<f32>,
    /// The cells along a Hilbert curve, so that numbers that are well spread give directions that are.
    order: Vec<[u16; 2]>,
    distribution: Distribution,
}

impl World {
    /// Negative texels count as black.
    pub fn image(texels: impl Iterator<Item = Vec3>, width: usize, strength: f32, degrees: f32) -> Self {
        let texels: Vec<Vec3A> =
            texels.map(|texel| (texel.clamp(Vec3::ZERO, Vec3::splat(1e20)) * strength).into()).collect();
        let size = UVec2::new(width as u32, (texels.len() / width) as u32);
        let cells = size.min(UVec2::new(512, 256));
        let weights = cell_weights(&texels, size, cells);
        let mut order: Vec<_> = (0..cells.y as u16).flat_map(|y| (0..cells.x as u16).map(move |x| [x, y])).collect();
        let index = |[x, y]: [u16; 2]| usize::from(y) * cells.x as usize + usize::from(x);
        order.retain(|&cell| weights[index(cell)] > 0.0);
        order.sort_by_cached_key(|&cell| hilbert_index(cell));
        let distribution = Distribution::new(order.iter().map(|&cell| weights[index(cell)]));
        let mut densities = vec![0.0; weights.len()];
        for (rank, &cell) in order.iter().enumerate().filter(|_| !distribution.is_empty()) {
            densities[index(cell)] = distribution.probability(rank) * weights.len() as f32;
        }
        Self::Image(Sky {
            texels,
            size,
            rotation: (degrees / 360.0).rem_euclid(1.0),
            cells,
            densities,
            order,
            distribution,
        })
    }

    /// The image, if it is worth sampling. One colour is not: bounces find it with less noise.
    pub fn sampled(&self) -> Option<&Sky> {
        match self {
            Self::Image(sky) if !sky.distribution.is_empty() => Some(sky),
            _ => None,
        }
    }

    /// The radiance from `direction`, and the density with which [`Sky::sample`] chooses that.
    #[inline(always)]
    pub fn radiance<S: Simd>(&self, direction: Vector<S>) -> (Vector<S>, Float<S>) {
        match self {
            Self::Plain(color) => ((*color).into(), 0.0.into()),
            Self::Image(sky) => {
                let sin = direction.x.mul_add(direction.x, direction.y.squared()).sqrt();
                let u = direction.y.atan2(direction.x).mul_add(-1.0 / TAU, 0.5 + sky.rotation).fract();
                sky.look_up(u, sin.atan2(direction.z) / PI, sin)
            }
        }
    }
}

impl Sky {
    #[inline(always)]
    pub fn sample<S: Simd>(&self, [pick, down]: [Float<S>; 2]) -> LightSample<Float<S>> {
        let pick = pick.row().0;
        let mut x = Row::ZERO;
        let mut y = Row::ZERO;
        for (lane, &pick) in pick.iter().enumerate() {
            let (rank, across) = self.distribution.pick(pick);
            let cell = self.order[rank];
            x.0[lane] = f32::from(cell[0]) + across.clamp(1e-3, 0.999);
            y.0[lane] = f32::from(cell[1]);
        }
        let u = Float::from(&x) / self.cells.x as f32;
        let v = (Float::from(&y) + down.clamp(1e-3, 0.999)) / self.cells.y as f32;
        let (sin, cos) = (v * PI).sin_cos();
        let (radiance, density) = self.look_up(u, v, sin);
        let weight = radiance * Float::from(1.0).safe_div(density);
        LightSample {
            direction: polar(sin, -u + (0.5 + self.rotation), cos),
            distance: f32::MAX.into(),
            weight,
            density,
        }
    }

    /// Bilinear, and wrapping both ways as Cycles does. `v` counts from the top.
    #[inline(always)]
    fn look_up<S: Simd>(&self, u: Float<S>, v: Float<S>, sin: Float<S>) -> (Vector<S>, Float<S>) {
        let (columns, across, column) = neighbours(u, self.size.x, self.cells.x);
        let (rows, down, row) = neighbours(v, self.size.y, self.cells.y);
        let mut found = [Row::ZERO; LANES];
        for lane in 0..LANES {
            let texel = |x: usize, y: usize| {
                self.texels[rows[y][lane] as usize * self.size.x as usize + columns[x][lane] as usize]
            };
            let color = texel(0, 0)
                .lerp(texel(1, 0), across[lane])
                .lerp(texel(0, 1).lerp(texel(1, 1), across[lane]), down[lane]);
            let density = self.densities[(row[lane] * self.cells.x + column[lane]) as usize];
            color.extend(density).write_to_slice(&mut found[lane].0);
        }
        let (radiance, density): (Vector<S>, Float<S>) = Row::gather(|lane| &found[lane]);
        (radiance, density / (sin.max(1e-6) * (TAU * PI)))
    }
}

/// Along one axis: the two texels around a place in 0..1, the second's weight, and the place's cell.
#[inline(always)]
fn neighbours<S: Simd>(place: Float<S>, texels: u32, cells: u32) -> ([[u32; LANES]; 2], [f32; LANES], [u32; LANES]) {
    let at = place.saturate().mul_add(texels as f32, -0.5);
    let before = at.floor().to_int();
    let after = at.floor().to_int() + 1;
    let before = before.if_else(at.at_least(0.0), texels - 1).if_else(at.below(texels as f32), 0);
    let after = after.if_else(at.below((texels - 1) as f32), 0);
    let cell = (place * cells as f32).clamp(0.0, cells as f32 - 1.0).to_int();
    ([before.to_array(), after.to_array()], at.fract().row().0, cell.to_array())
}

/// How often to sample each cell. Bounces find the even part of a sky with less noise than light samples do, so those
/// go mostly to what stands out from the mean (Karlík et al. 2019).
fn cell_weights(texels: &[Vec3A], size: UVec2, cells: UVec2) -> Vec<f64> {
    let width = cells.x as usize;
    let height = cells.y as usize;
    let mut sums = vec![(0.0, 0.0); width * height];
    for (y, row) in texels.chunks(size.x as usize).enumerate() {
        for (x, texel) in row.iter().enumerate() {
            let cell = &mut sums[y * height / size.y as usize * width + x * width / size.x as usize];
            *cell = (cell.0 + f64::from(texel.abs().element_sum()), cell.1 + 1.0);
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
