//! Sums a material's lobes up as one colour, normal and roughness, which is all that most other renderers take.

use crate::bsdf::{Fresnel, Glass, Glossy, LobeKind};
use crate::shading::{BLACK, Closure, Vector};
use crate::simd::{Real, Triple};
use crate::vm::{Value, ZERO};

/// The share of a translucent lobe that counts as colour. In a bush, about so much of its light comes back out.
const TRANSLUCENT_SHARE: f32 = 0.3;
/// The reflectance of glTF's dielectric at normal incidence.
const FULL_SPECULAR: f32 = 0.04;

/// Three triples, each of which is multiplied by the opacity.
pub struct Appearance<T> {
    pub color: T,
    /// The shading normal in world space, at any length.
    pub normal: T,
    /// The opacity, the roughness, and the specular level, which is 1 for common dielectrics.
    pub finish: T,
}

impl Appearance<Vector> {
    pub(super) fn of(closure: &Closure) -> Self {
        let mut color = BLACK;
        let mut normal = BLACK;
        let mut specular = ZERO;
        let mut gloss_weight = ZERO;
        let mut roughness = ZERO;
        for (kind, lobe) in &closure.lobes {
            normal = normal + lobe.normal * lobe.sample_weight;
            match kind {
                LobeKind::Diffuse | LobeKind::OrenNayar | LobeKind::Sheen => color = color + lobe.weight,
                LobeKind::Translucent => color = color + lobe.weight * Value::from(TRANSLUCENT_SHARE),
                LobeKind::Glass(..) => color = color + lobe.weight * lobe.parameters::<Glass<_>>().transmittance,
                LobeKind::Glossy(_, fresnel) => {
                    let Glossy { f0, roughness: own, .. } = lobe.parameters();
                    let reflected = if *fresnel == Fresnel::None { lobe.weight } else { lobe.weight * f0 };

                    // What a dielectric cannot reflect counts as colour.
                    let layer = reflected.mean().min(closure.solid * FULL_SPECULAR);
                    color = color + reflected * layer.safe_div(reflected.mean()).one_minus();
                    specular = specular + layer / FULL_SPECULAR;
                    gloss_weight = gloss_weight + lobe.sample_weight;
                    roughness = roughness + own.alpha.sqrt() * lobe.sample_weight;
                }
            }
        }
        let roughness = (roughness / gloss_weight).if_else(gloss_weight.above(0.0), 1.0);
        Self { color, normal, finish: Triple::new(closure.solid, roughness * closure.solid, specular) }
    }
}
