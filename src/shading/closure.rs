//! The closure that flows through a shader link: lobes, emission and transparency, each with its weight.

use crate::bsdf::{Lobe, LobeKind};
use crate::simd::{Real, Triple};
use crate::vm::{ONE, Value, ZERO};

pub const BLACK: Triple<Value> = Triple { x: ZERO, y: ZERO, z: ZERO };

#[derive(Clone)]
pub struct Closure {
    /// Until the material is finished, a lobe's sample weight is its albedo at unit weight.
    pub lobes: Vec<(LobeKind, Lobe<Value>)>,
    pub emission: Triple<Value>,
    pub transparency: Triple<Value>,
    /// The mix weight of all that is not transparent. Unlike the lobes' weights, it needs none of their colours.
    pub solid: Value,
}

impl Closure {
    pub const NONE: Self = Self { lobes: Vec::new(), emission: BLACK, transparency: BLACK, solid: ZERO };

    pub fn emission(radiance: Triple<Value>) -> Self {
        Self { emission: radiance, solid: ONE, ..Self::NONE }
    }

    pub fn transparent(color: Triple<Value>) -> Self {
        Self { transparency: color.map(|channel| channel.max(0.0)), ..Self::NONE }
    }

    pub fn lobe(kind: LobeKind, lobe: Lobe<Value>) -> Self {
        Self { lobes: vec![(kind, lobe)], solid: ONE, ..Self::NONE }
    }

    pub fn scaled(&self, factor: Value) -> Self {
        // The selection lets a side without weight be skipped.
        let scale = |weight: Triple<Value>| (weight * factor).only_if(factor.above(0.0));
        let lobes = self.lobes.iter().map(|&(kind, lobe)| (kind, Lobe { weight: scale(lobe.weight), ..lobe }));
        Self {
            lobes: lobes.filter(|(_, lobe)| lobe.weight != BLACK).collect(),
            emission: scale(self.emission),
            transparency: scale(self.transparency),
            solid: self.solid * factor,
        }
    }

    /// This closure times a colour.
    pub fn tinted(&self, color: Triple<Value>) -> Self {
        let lobes = self.lobes.iter().map(|&(kind, lobe)| (kind, Lobe { weight: lobe.weight * color, ..lobe }));
        Self {
            lobes: lobes.filter(|(_, lobe)| lobe.weight != BLACK).collect(),
            emission: self.emission * color,
            transparency: self.transparency * color,
            solid: self.solid * color.abs().largest(),
        }
    }

    /// Adds two closures. Lobes that differ only in weight become one, so a lattice of mixes cannot multiply them.
    pub fn plus(mut self, other: Self) -> Self {
        for (kind, lobe) in other.lobes {
            let unweighted = |lobe: Lobe<Value>| Lobe { weight: BLACK, ..lobe };
            match self
                .lobes
                .iter_mut()
                .find(|(own_kind, own)| *own_kind == kind && unweighted(*own) == unweighted(lobe))
            {
                Some((_, own)) => own.weight = own.weight + lobe.weight,
                None => self.lobes.push((kind, lobe)),
            }
        }
        Self {
            lobes: self.lobes,
            emission: self.emission + other.emission,
            transparency: self.transparency + other.transparency,
            solid: self.solid + other.solid,
        }
    }

    pub fn mix(&self, other: &Self, amount: Value) -> Self {
        let mixed = self.scaled(amount.saturate().one_minus()).plus(other.scaled(amount.saturate()));

        // A mix of two solids is solid whatever its amount, which the opacity then need not compute.
        Self { solid: if self.solid == other.solid { self.solid } else { mixed.solid }, ..mixed }
    }
}
