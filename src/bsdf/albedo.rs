//! How much light the GGX lobes return, integrated from the lobes themselves when first needed.
//!
//! `multi_ggx` gives back what single scattering loses (Turquin 2019), and `principled` dims its base by what its
//! specular layer reflects.

use std::sync::LazyLock;

use glam::Vec3;

use super::facets::FacetKind;
use super::fresnel::Fresnel;
use super::glass::{GlassMode, Refractions};
use super::kind::LobeKind;
use super::lobe::{Glass, Glossy, Lobe, Roughness};
use super::mixture::Bsdf;
use crate::simd::{Float, Float3, LANES, Real, Simd, Triple, Uint, dispatch, record};

#[derive(Clone, Copy, Hash, PartialEq)]
pub enum AlbedoKind {
    Glossy,
    /// Glass that is entered from its thinner side. The next is glass that is left.
    GlassEntering,
    GlassLeaving,
    /// How far a dielectric's reflectance has risen from that at normal incidence towards white.
    DielectricRise,
}

/// Albedos over roughness (the root of alpha), the view's cosine and [`contrast`], each from 0 to 1.
pub struct AlbedoTable {
    size: [usize; 3],
    values: Vec<f32>,
    /// The albedos averaged over the hemisphere, with one row for the cosine.
    means: Vec<f32>,
}

record! {
    /// The share of light that a lobe returns.
    pub struct Albedo {
        /// The albedo for one view direction.
        directional: F,
        /// The albedo averaged over all view directions.
        mean: F,
    }
}

impl<R: Real> Albedo<R> {
    /// The factor that gives back what single scattering loses, if each further bounce keeps `kept` of the light.
    pub fn compensation(self, kept: Triple<R>) -> Triple<R> {
        let missing = self.directional.max(1e-3).recip() - 1.0;
        kept.map(|kept| {
            // Sum the geometric series over the bounces. For a colour far above 1 it diverges, and is cut off.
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
        let ior = Float::from(ior);
        let roughness = Roughness::isotropic(roughness.powi(2).into());
        let normal = Vec3::Z.into();
        let white = Triple::splat(1.0);
        let glossy = |f0| Lobe::new(white, normal, Glossy { roughness, ior, f0 });
        let (kind, lobe) = match self {
            Self::Glossy => (LobeKind::Glossy(FacetKind::GGX, Fresnel::None), glossy(white)),
            // With a green `f0`, the red channel carries the rise and the green channel all that is reflected.
            Self::DielectricRise => (LobeKind::Glossy(FacetKind::GGX, Fresnel::Dielectric), glossy(Vec3::Y.into())),
            Self::GlassEntering | Self::GlassLeaving => (
                LobeKind::Glass(FacetKind::GGX, GlassMode::ReflectAndRefract),
                Lobe::new(white, normal, Glass { roughness, ior, transmittance: white }),
            ),
        };
        let view = Triple::new((1.0 - cos * cos).sqrt(), 0.0, cos);
        let bsdf =
            Bsdf::<S> { lobes: &[(kind, lobe)], view, normal, true_normal: normal, refractions: Refractions::Possible };

        // Sample the lobe on a Fibonacci lattice, with van der Corput's sequence to choose between reflection and
        // refraction.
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
    #[inline(always)]
    pub fn at<S: Simd>(&self, place: Float3<S>) -> Albedo<Float<S>> {
        let [columns, _, layers] = self.size;
        Albedo {
            directional: interpolate(&self.values, self.size, place),
            mean: interpolate(&self.means, [columns, 1, layers], place),
        }
    }
}

/// Interpolates a table linearly, along each axis that has more than one entry.
#[inline(always)]
fn interpolate<S: Simd>(values: &[f32], size: [usize; 3], place: Float3<S>) -> Float<S> {
    // Find the cell's first corner, and the position within the cell.
    let strides = [1, size[0], size[0] * size[1]];
    let mut first = Float::from(0.0);
    let mut within = place.to_array();
    for axis in 0..3 {
        let at = within[axis].saturate() * (size[axis] - 1) as f32;
        let cell = at.floor().min(size[axis].saturating_sub(2) as f32);
        first = cell.mul_add(strides[axis] as f32, first);
        within[axis] = at - cell;
    }
    let first = first.to_int().to_array();

    // Sum the cell's edges along the first axis, each by its weight.
    let mut sum = Float::from(0.0);
    for layer in 0..size[2].min(2) {
        for row in 0..size[1].min(2) {
            let values = &values[layer * strides[2] + row * strides[1]..];
            let start = Float::from_fn(|lane| values[first[lane] as usize]);
            let end = Float::from_fn(|lane| values[first[lane] as usize + 1]);
            let row_weight = if row == 0 { within[1].one_minus() } else { within[1] };
            let layer_weight = if layer == 0 { within[2].one_minus() } else { within[2] };
            sum = start.mix(end, within[0]).mul_add(row_weight * layer_weight, sum);
        }
    }
    sum
}

impl LobeKind {
    /// An estimate of the light that the lobe returns towards `view`, for the albedo pass.
    #[inline(always)]
    pub fn albedo<S: Simd>(self, lobe: &Lobe<Float<S>>, view: Float3<S>) -> Float3<S> {
        match self {
            Self::Glossy(_, Fresnel::Dielectric) => {
                let Glossy { roughness, ior, f0 } = lobe.parameters();
                let place = Float3::new(roughness.alpha.sqrt(), lobe.normal.dot(view), contrast(ior));
                let reflectance = f0.mix(Float3::splat(1.0), AlbedoKind::DielectricRise.get().at(place).directional);
                lobe.weight * reflectance * AlbedoKind::Glossy.get().at(place).directional
            }
            Self::Glossy(_, fresnel) => {
                let Glossy { ior, f0, .. } = lobe.parameters();
                lobe.weight * fresnel.reflectance(f0, ior, lobe.normal.dot(view))
            }
            Self::Glass(..) => lobe.weight * lobe.parameters::<Glass<_>>().transmittance,
            Self::Diffuse | Self::OrenNayar | Self::Translucent | Self::Sheen => lobe.weight,
        }
    }
}
