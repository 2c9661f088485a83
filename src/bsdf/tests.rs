use std::f32::consts::{PI, TAU};

use glam::Vec3;

use super::*;
use crate::sampling::polar;
use crate::simd::{Float, LANES, Real, Row, Simd, Triple, dispatch};

/// The histogram has this many bands of equal height, each in as many sectors, so all bins have the same solid angle.
const SIDE: usize = 8;
const POINTS: usize = 1 << 19;

#[derive(Default)]
struct Tally {
    /// For each bin, its share of the samples, and the integral of the pdf over it.
    sampled: [[f64; SIDE]; SIDE],
    integrated: [[f64; SIDE]; SIDE],
    /// The light that leaves, from the samples' weights and from the integral of the value.
    albedos: [f64; 2],
    /// The mean square of the samples' weights.
    mean_square: f64,
}

fn bin(bins: &mut [[f64; SIDE]; SIDE], direction: Vec3) -> &mut f64 {
    let index = |share: f32| ((share * SIDE as f32) as usize).min(SIDE - 1);
    &mut bins[index(direction.z * 0.5 + 0.5)][index(direction.y.atan2(direction.x) / TAU + 0.5)]
}

#[inline(always)]
fn tally<S: Simd>(_: S, lobes: &[(LobeKind, Lobe)], view: Vec3) -> Tally {
    let lobes: Vec<_> = lobes.iter().map(|&(kind, lobe)| (kind, Row::pack(lobe).splat::<S, _>())).collect();
    let bsdf = Bsdf {
        lobes: &lobes,
        view: view.into(),
        normal: Vec3::Z.into(),
        true_normal: Vec3::Z.into(),
        refractions: Refractions::Possible,
    };
    let mut tally = Tally::default();
    for first in (0..POINTS).step_by(LANES) {
        let lattice = |step: f64| Float::<S>::from_fn(|lane| (((first + lane) as f64 + 0.5) * step).fract() as f32);
        let random = [lattice(1.0 / POINTS as f64), lattice(0.618_033_988_749_895), lattice(0.414_213_562_373_095)];
        let z = random[0].mul_add(2.0, -1.0);
        let direction = polar(z.squared().one_minus().safe_sqrt(), random[1], z);
        let sample = bsdf.sample([random[0], random[1]], random[2]);
        let lobe::BsdfEval { value, pdf } = bsdf.evaluate(direction, 0.into());

        let share = 1.0 / POINTS as f64;
        let area = f64::from(4.0 * PI) / POINTS as f64;
        for lane in 0..LANES {
            let is_valid = sample.weight.x.lane(lane) > 0.0;
            *bin(&mut tally.sampled, sample.direction.lane(lane)) += share * f64::from(is_valid);
            *bin(&mut tally.integrated, direction.lane(lane)) += area * f64::from(pdf.lane(lane));
            tally.albedos[0] += share * f64::from(sample.weight.x.lane(lane));
            tally.mean_square += share * f64::from(sample.weight.x.lane(lane)).powi(2);
            tally.albedos[1] += area * f64::from(value.x.lane(lane));
        }
    }
    tally
}

fn glass(facets: FacetKind, mode: GlassMode, alpha: f32, ior: f32, transmittance: f32) -> (LobeKind, Lobe) {
    let parameters = Glass { roughness: Roughness::isotropic(alpha), ior, transmittance: Triple::splat(transmittance) };
    (LobeKind::Glass(facets, mode), Lobe::new(Triple::splat(1.0), Vec3::Z.into(), parameters))
}

/// A path crosses glass many times, so any spread in its weights is multiplied.
#[test]
fn samples_of_frosted_glass_have_even_weights() {
    for is_beckmann in [false, true] {
        let facets = FacetKind { is_beckmann, is_anisotropic: false };
        let frosted = glass(facets, GlassMode::ReflectAndRefract, 0.1, 1.5, 1.0);
        let tally = dispatch!(simd => tally(simd, &[frosted], Vec3::new(0.48, 0.64, 0.6)));
        let variance = tally.mean_square - tally.albedos[0].powi(2);
        assert!(variance < 0.01, "{facets:?}: {variance}");
    }
}

#[test]
fn samples_follow_the_pdf_and_make_no_light() {
    let white = Triple::splat(1.0);
    let normal = Vec3::Z.into();
    let lambert = Lobe::new(white, normal, ());
    let round = Roughness::isotropic;
    let glossy = |facets, fresnel, roughness, ior, f0: f32| {
        (LobeKind::Glossy(facets, fresnel), Lobe::new(white, normal, Glossy { roughness, ior, f0: Triple::splat(f0) }))
    };
    let half = |(kind, lobe), sample_weight| (kind, Lobe { weight: Triple::splat(0.5), sample_weight, ..lobe });
    let ggx = FacetKind::GGX;
    let beckmann = FacetKind { is_beckmann: true, is_anisotropic: false };
    let brushed = Roughness { alpha: 0.5, alpha_across: 0.15, tangent_angle: 0.7 };
    let rough_diffuse = OrenNayar { sigma: 0.7, multiple_scattering: Triple::splat(0.0) };
    let cases = [
        vec![(LobeKind::Sheen, Lobe::new(white, normal, sheen::transform(0.5, 0.6)))],
        vec![glossy(beckmann, Fresnel::None, round(0.3), 1.0, 0.0)],
        vec![glossy(FacetKind { is_anisotropic: true, ..beckmann }, Fresnel::None, brushed, 1.0, 0.0)],
        vec![glossy(FacetKind { is_anisotropic: true, ..ggx }, Fresnel::None, brushed, 1.0, 0.0)],
        vec![glass(beckmann, GlassMode::ReflectAndRefract, 0.4, 1.5, 1.0)],
        vec![glass(ggx, GlassMode::RefractOnly, 0.4, 1.5, 1.0)],
        vec![(LobeKind::Diffuse, lambert)],
        vec![(LobeKind::OrenNayar, Lobe::new(white, normal, rough_diffuse))],
        vec![(LobeKind::Translucent, lambert)],
        vec![glossy(ggx, Fresnel::None, round(0.1), 1.0, 0.0)],
        vec![glossy(ggx, Fresnel::Dielectric, round(0.4), 1.5, 0.04)],
        vec![glossy(ggx, Fresnel::Schlick, round(1.0), 1.0, 0.6)],
        vec![glass(ggx, GlassMode::ReflectAndRefract, 0.4, 1.5, 1.0)],
        vec![glass(ggx, GlassMode::ReflectAndRefract, 0.4, 1.5, 0.1)],
        vec![glass(ggx, GlassMode::RefractUnreflected, 0.4, 1.5, 1.0)],
        vec![glass(ggx, GlassMode::ReflectAndRefract, 0.4, 1.0 / 1.5, 1.0)],
        vec![half((LobeKind::Translucent, lambert), 0.9), half(glossy(ggx, Fresnel::None, round(0.3), 1.5, 0.0), 0.3)],
    ];
    for (index, lobes) in cases.iter().enumerate() {
        for view in [Vec3::Z, Vec3::new(0.48, 0.64, 0.6), Vec3::new(-0.96, 0.0, 0.28)] {
            let Tally { sampled, integrated, albedos: [from_samples, from_values], .. } =
                dispatch!(simd => tally(simd, lobes, view));
            for (sampled, integrated) in sampled.as_flattened().iter().zip(integrated.as_flattened()) {
                assert!(
                    (sampled - integrated).abs() < 0.0005 + 0.02 * integrated,
                    "{index} {view}: {sampled} {integrated}"
                );
            }
            assert!((from_samples - from_values).abs() < 0.005, "{index} {view}: {from_samples} {from_values}");
            assert!((0.02..1.001).contains(&from_samples), "{index} {view}: {from_samples}");
        }
    }
}
