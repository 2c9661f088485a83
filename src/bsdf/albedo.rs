//! How much light the GGX lobes return, integrated from the lobes themselves when first needed.
//!
//! `multi_ggx` gives back what single scattering loses (Turquin 2019), and `principled` dims its base by what its
//! varnish reflects.

use std::sync::LazyLock;

use glam::Vec3;

use super::fresnel::Fresnel;
use super::kind::LobeKind;
use super::lobe::Lobe;
use super::mixture::Bsdf;
use crate::simd::{Float, LANES, Real, Simd, Triple, Uint, dispatch, record};

#[derive(Clone, Copy, Hash, PartialEq)]
pub enum AlbedoKind {
    Glossy,
    /// Glass from its thinner side, and from its denser one.
    GlassEntering,
    GlassLeaving,
    /// How far a dielectric's reflectance has risen from its tint towards white.
    DielectricRise,
}

/// Values over roughness (the root of alpha), the view's cosine and [`contrast`], each from 0 to 1.
pub struct AlbedoTable {
    size: [usize; 3],
    values: Vec<f32>,
    /// The values averaged over the hemisphere, with one row for the cosine.
    means: Vec<f32>,
}

record! {
    /// The share of light that a lobe returns.
    pub struct Albedo {
        /// For one view.
        directional: F,
        /// Over all views.
        mean: F,
    }
}

impl<R: Real> Albedo<R> {
    /// The factor that gives back what single scattering loses, if each further bounce keeps `kept` of the light.
    pub fn compensation(self, kept: Triple<R>) -> Triple<R> {
        let missing = self.directional.max(1e-3).recip() - 1.0;
        kept.map(|kept| {
            // The sum of the geometric series over the bounces. For a colour far above 1 that diverges, and is cut off.
            let kept = kept.max(0.0);
            let escaping = kept * self.mean / (kept * self.mean.one_minus()).one_minus().max(0.02);
            escaping.mul_add(missing, 1.0)
        })
    }
}

/// Maps an index of refraction, or its inverse, to 0..1.
pub fn contrast<R: Real>(ior: R) -> R {
    ((ior - 1.0) / (ior + 1.0)).abs().sqrt()
}

impl AlbedoKind {
    pub fn get(self) -> &'static AlbedoTable {
        static TABLES: [LazyLock<AlbedoTable>; 4] = [
            LazyLock::new(|| AlbedoKind::Glossy.integrate([32, 32, 1], 1024)),
            LazyLock::new(|| AlbedoKind::GlassEntering.integrate([16; 3], 512)),
            LazyLock::new(|| AlbedoKind::GlassLeaving.integrate([16; 3], 512)),
            LazyLock::new(|| AlbedoKind::DielectricRise.integrate([16; 3], 256)),
        ];
        &TABLES[self as usize]
    }

    fn integrate(self, size: [usize; 3], samples: u32) -> AlbedoTable {
        let [columns, rows, layers] = size;
        // The first entry on each axis lies just above zero, where the lobes are degenerate.
        let coordinate = |index: usize, count: usize| (index as f32 / (count - 1).max(1) as f32).max(1e-3);
        let mut values = Vec::new();
        let mut means = Vec::new();
        for layer in 0..layers {
            // Integrate the lobe for each roughness and view.
            let first = values.len();
            for row in 0..rows {
                for column in 0..columns {
                    let at = Vec3::new(coordinate(column, columns), coordinate(row, rows), coordinate(layer, layers));
                    values.push(dispatch!(simd => self.mean_weight(simd, at, samples)));
                }
            }

            // Average over the views, weighted by their cosine, by the trapezoid rule.
            let weights = (0..rows).map(|row| coordinate(row, rows) * if row == rows - 1 { 0.5 } else { 1.0 });
            for column in 0..columns {
                let views = values[first + column..].iter().step_by(columns);
                let sum: f32 = views.zip(weights.clone()).map(|(value, weight)| value * weight).sum();
                means.push(sum / weights.clone().sum::<f32>());
            }
        }
        AlbedoTable { size, values, means }
    }

    /// The mean weight of the lobe's samples `at` a roughness, cosine and contrast.
    #[inline(always)]
    fn mean_weight<S: Simd>(self, _: S, at: Vec3, samples: u32) -> f32 {
        // Set the lobe up.
        let [roughness, cos, contrast] = at.to_array();
        let root = (contrast * contrast).min(0.99);
        let ior = ((1.0 + root) / (1.0 - root)).powi(if self == Self::GlassLeaving { -1 } else { 1 });
        let kind = match self {
            Self::Glossy => LobeKind::Glossy(Fresnel::None),
            Self::DielectricRise => LobeKind::Glossy(Fresnel::Dielectric),
            Self::GlassEntering | Self::GlassLeaving => LobeKind::Glass,
        };
        let normal = Vec3::Z.into();
        let lobe = Lobe {
            weight: Triple::splat(1.0),
            sample_weight: 1.0.into(),
            normal,
            roughness: roughness.powi(2).into(),
            ior: ior.into(),
            // With this tint, red carries the rise and green all that is reflected.
            tint: Vec3::Y.into(),
        };
        let view = Triple::new((1.0 - cos * cos).sqrt(), 0.0, cos);
        let bsdf = Bsdf::<S> { lobes: &[(kind, lobe)], view, normal, true_normal: normal };

        // Sample it on a Fibonacci lattice, with van der Corput's sequence for the branch.
        const GOLDEN_RATIO_FRACTION: u32 = 0x9e37_79b9;
        let mut sum = Float::from(0.0);
        for first in (0..samples).step_by(LANES) {
            let index = Uint::indices() + first;
            let random = [(index.to_float() + 0.5) / samples as f32, (index * GOLDEN_RATIO_FRACTION).to_unit()];
            let weight = bsdf.sample(random, index.reverse_bits().to_unit()).weight;
            sum += if self == Self::DielectricRise { weight.x.safe_div(weight.y) } else { weight.x };
        }
        sum.sum() / samples as f32
    }
}

impl AlbedoTable {
    pub fn at(&self, place: Vec3) -> f32 {
        interpolate(&self.values, self.size, place)
    }

    pub fn mean_at(&self, place: Vec3) -> f32 {
        interpolate(&self.means, [self.size[0], 1, self.size[2]], place)
    }
}

/// The two entries around a place on one axis, as offsets into the table.
struct Interval {
    low: usize,
    high: usize,
    fraction: f32,
}

#[inline]
fn interpolate(values: &[f32], size: [usize; 3], place: Vec3) -> f32 {
    let strides = [1, size[0], size[0] * size[1]];
    let [x, y, z] = [0, 1, 2].map(|axis| {
        let at = place[axis].saturate() * (size[axis] - 1) as f32;
        let low = at as usize;
        let high = (low + 1).min(size[axis] - 1);
        Interval { low: low * strides[axis], high: high * strides[axis], fraction: at - low as f32 }
    });
    let row = |start: usize| values[start + x.low].mix(values[start + x.high], x.fraction);
    let layer = |start: usize| row(start + y.low).mix(row(start + y.high), y.fraction);
    if z.low == z.high { layer(z.low) } else { layer(z.low).mix(layer(z.high), z.fraction) }
}
