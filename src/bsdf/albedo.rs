//! How much light the GGX lobes return, integrated from the lobes themselves when first needed.
//!
//! `multi_ggx` gives back what single scattering loses (Turquin 2019), and `principled` dims its base by what its
//! varnish reflects.

use std::sync::LazyLock;

use glam::Vec3;

use super::{Bsdf, Fresnel, Kind, Lobe};
use crate::simd::{Float, LANES, Real, Simd, Triple, Uint, dispatch};

#[derive(Clone, Copy, Hash, PartialEq)]
pub enum Table {
    Glossy,
    /// Glass from its thinner side, and from its denser one.
    GlassEntering,
    GlassLeaving,
    /// How far a dielectric's reflectance has risen from its tint towards white.
    DielectricRise,
}

/// Values over roughness (the root of alpha), the view's cosine and [`contrast`], each from 0 to 1.
pub struct Albedo {
    size: [usize; 3],
    values: Vec<f32>,
    /// The values averaged over the hemisphere, with one row for the cosine.
    means: Vec<f32>,
}

/// Maps an index of refraction, or its inverse, to 0..1.
pub fn contrast<R: Real>(ior: R) -> R {
    ((ior - 1.0) / (ior + 1.0)).abs().sqrt()
}

impl Table {
    pub fn get(self) -> &'static Albedo {
        static TABLES: [LazyLock<Albedo>; 4] = [
            LazyLock::new(|| Table::Glossy.integrate([32, 32, 1], 1024)),
            LazyLock::new(|| Table::GlassEntering.integrate([16; 3], 512)),
            LazyLock::new(|| Table::GlassLeaving.integrate([16; 3], 512)),
            LazyLock::new(|| Table::DielectricRise.integrate([16; 3], 256)),
        ];
        &TABLES[self as usize]
    }

    fn integrate(self, size: [usize; 3], samples: u32) -> Albedo {
        let place =
            |index: usize, axis: usize| ((index % size[axis]) as f32 / (size[axis] - 1).max(1) as f32).max(1e-3);
        let cells = (0..size[0] * size[1] * size[2])
            .map(|i| [place(i, 0), place(i / size[0], 1), place(i / size[0] / size[1], 2)]);
        let values: Vec<_> = cells.map(|cell| dispatch!(simd => self.mean_weight(simd, cell, samples))).collect();
        let mean = |index: usize| {
            let column = values[index / size[0] * size[0] * size[1] + index % size[0]..].iter().step_by(size[0]);
            let weights = (0..size[1]).map(|row| place(row, 1) * if row == size[1] - 1 { 0.5 } else { 1.0 });
            column.zip(weights.clone()).map(|(value, weight)| value * weight).sum::<f32>() / weights.sum::<f32>()
        };
        Albedo { size, means: (0..size[0] * size[2]).map(mean).collect(), values }
    }

    #[inline(always)]
    fn mean_weight<S: Simd>(self, _: S, [roughness, cos, contrast]: [f32; 3], samples: u32) -> f32 {
        let root = (contrast * contrast).min(0.99);
        let ior = ((1.0 + root) / (1.0 - root)).powi(if self == Self::GlassLeaving { -1 } else { 1 });
        let kind = match self {
            Self::Glossy => Kind::Glossy(Fresnel::None),
            Self::DielectricRise => Kind::Glossy(Fresnel::Dielectric),
            _ => Kind::Glass,
        };
        // With this tint, red carries the rise and green all that is reflected.
        let weight = Triple::splat(1.0);
        let normal = Vec3::Z.into();
        let tint = Vec3::Y.into();
        let lobe =
            Lobe { weight, share: 1.0.into(), normal, roughness: roughness.powi(2).into(), ior: ior.into(), tint };
        let view = Triple::new((1.0 - cos * cos).sqrt(), 0.0, cos);
        let bsdf = Bsdf::<S> { lobes: &[(kind, lobe)], view, normal, true_normal: normal };
        let mut sum = Float::from(0.0);
        for first in (0..samples).step_by(LANES) {
            let index = Uint::indices() + first;
            let spread = [
                (index.to_float() + 0.5) / samples as f32,
                (index * 0x9e37_79b9).to_unit(),
                index.reverse_bits().to_unit(),
            ];
            let weight = bsdf.sample(spread).weight;
            sum += if self == Self::DielectricRise { weight.x.safe_div(weight.y) } else { weight.x };
        }
        sum.sum() / samples as f32
    }
}

impl Albedo {
    pub fn at(&self, place: Vec3) -> f32 {
        interpolate(&self.values, self.size, place)
    }

    pub fn mean_at(&self, place: Vec3) -> f32 {
        interpolate(&self.means, [self.size[0], 1, self.size[2]], place)
    }
}

#[inline]
fn interpolate(values: &[f32], size: [usize; 3], place: Vec3) -> f32 {
    let strides = [1, size[0], size[0] * size[1]];
    let [x, y, z] = [0, 1, 2].map(|axis| {
        let at = place[axis].saturate() * (size[axis] - 1) as f32;
        let low = at as usize;
        (low * strides[axis], (low + 1).min(size[axis] - 1) * strides[axis], at - low as f32)
    });
    let row = |start: usize| values[start + x.0].mix(values[start + x.1], x.2);
    let layer = |start: usize| row(start + y.0).mix(row(start + y.1), y.2);
    if z.0 == z.1 { layer(z.0) } else { layer(z.0).mix(layer(z.1), z.2) }
}
