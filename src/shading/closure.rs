//! What flows through a shader link: lobes, emission and transparency, each with its weight.

use super::kernel::{Block, Kernel};
use super::site::{Site, Vector};
use super::tape::{ONE, Value, ZERO, apply};
use crate::bsdf::albedo::{AlbedoKind, contrast};
use crate::bsdf::{Fresnel, Lobe, LobeKind, reflecting_normal};
use crate::simd::{Float, Real, Simd, Triple};

#[derive(Clone)]
pub struct Closure {
    /// Until the closure is finished, a lobe's sample_weight is its albedo at unit weight.
    pub lobes: Vec<(LobeKind, Lobe<Value>)>,
    pub emission: Vector,
    pub transparency: Vector,
    /// The mix weight of all that is not transparent. Unlike the lobes' weights, it needs none of their colours.
    pub solid: Value,
}

impl Closure {
    pub const NONE: Self = Self { lobes: Vec::new(), emission: BLACK, transparency: BLACK, solid: ZERO };

    pub fn emission(radiance: Vector) -> Self {
        Self { emission: radiance, solid: ONE, ..Self::NONE }
    }

    pub fn transparent(color: Vector) -> Self {
        Self { transparency: color.map(|channel| channel.max(0.0)), ..Self::NONE }
    }

    pub fn lobe(kind: LobeKind, lobe: Lobe<Value>) -> Self {
        Self { lobes: vec![(kind, lobe)], solid: ONE, ..Self::NONE }
    }

    pub fn scaled(&self, factor: Value) -> Self {
        let scale = |weight: Vector| (weight * factor).only_if(factor.above(0.0));
        let lobes = self.lobes.iter().map(|&(kind, lobe)| (kind, Lobe { weight: scale(lobe.weight), ..lobe }));
        Self {
            lobes: lobes.filter(|(_, lobe)| lobe.weight != BLACK).collect(),
            emission: scale(self.emission),
            transparency: scale(self.transparency),
            solid: self.solid * factor,
        }
    }

    /// Lobes that differ only in weight become one, so a lattice of mixes cannot multiply them.
    pub fn plus(mut self, other: Self) -> Self {
        for (kind, lobe) in other.lobes {
            match self.lobes.iter_mut().find(|own| own.0 == kind && own.1 == Lobe { weight: own.1.weight, ..lobe }) {
                Some((_, own)) => own.weight = own.weight + lobe.weight,
                None => self.lobes.push((kind, lobe)),
            }
        }
        let emission = self.emission + other.emission;
        let transparency = self.transparency + other.transparency;
        Self { emission, transparency, solid: self.solid + other.solid, ..self }
    }

    pub fn mix(&self, other: &Self, amount: Value) -> Self {
        self.scaled(amount.saturate().one_minus()).plus(other.scaled(amount.saturate()))
    }
}

pub const BLACK: Vector = Triple { x: ZERO, y: ZERO, z: ZERO };

impl Lobe<Value> {
    pub fn matte(color: Vector, normal: Vector) -> Self {
        let weight = color.map(|channel| channel.max(0.0));
        Self { weight, sample_weight: ONE, normal, roughness: ZERO, ior: ONE, tint: BLACK }
    }

    /// A GGX lobe. `roughness` is the user's: the root of alpha.
    pub fn faceted(site: &Site, color: Vector, normal: Vector, roughness: Value) -> Self {
        let normal = reflecting_normal(normal, site.true_normal, site.view());
        Self { roughness: roughness.saturate().squared(), ..Self::matte(color, normal) }
    }

    /// This lobe's entry in an albedo table, and the mean over all views.
    pub fn albedo(&self, site: &Site, table: AlbedoKind) -> [Value; 2] {
        apply(LookUp(table), Triple::new(self.roughness.sqrt(), self.normal.dot(site.view()), contrast(self.ior)))
    }

    /// The factor that gives back what single scattering loses, if each further bounce keeps `kept` of the light.
    pub fn compensation([albedo, mean]: [Value; 2], kept: Vector) -> Vector {
        let missing = albedo.max(1e-3).recip() - 1.0;
        kept.map(|kept| {
            (kept.saturate() * mean / (kept.saturate() * mean.one_minus()).one_minus()).mul_add(missing, 1.0)
        })
    }

    /// A glossy lobe whose reflectance rises from `tint`, sampled about as often as it reflects.
    pub fn tinted(self, site: &Site, fresnel: Fresnel, tint: Vector) -> Self {
        let sample_weight = fresnel.reflectance(tint, self.ior, self.normal.dot(site.view())).mean().max(0.05);
        Self { tint, sample_weight, ..self }
    }
}

#[derive(Clone, Copy, Hash)]
struct LookUp(AlbedoKind);

impl Kernel for LookUp {
    type Input<F: Real> = Triple<F>;
    type Output<F: Real> = [F; 2];

    #[inline(always)]
    fn run<S: Simd>(&self, _: S, place: Triple<Float<S>>, _: &Block) -> [Float<S>; 2] {
        let table = self.0.get();
        let places = place.to_points();
        [Float::from_fn(|lane| table.at(places[lane])), Float::from_fn(|lane| table.mean_at(places[lane]))]
    }
}
