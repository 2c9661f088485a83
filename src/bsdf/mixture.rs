//! The sum of a surface's lobes.

use super::glass::Refractions;
use super::kind::LobeKind;
use super::lobe::{BsdfEval, Lobe};
use super::normals::bump_shadowing;
use super::ray_flag;
use crate::simd::{Float, Float3, Mask, Real, Simd, Triple, Uint, vectorized};

/// The scattering at sixteen points of one material.
pub struct Bsdf<'a, S: Simd> {
    pub lobes: &'a [(LobeKind, Lobe<Float<S>>)],
    /// The unit direction towards the viewer.
    pub view: Float3<S>,
    /// The smooth normal before any bump, and the triangle's own. Both are on the viewer's side.
    pub normal: Float3<S>,
    pub true_normal: Float3<S>,
    pub refractions: Refractions,
}

pub struct BsdfSample<S: Simd> {
    pub direction: Float3<S>,
    /// The value over the pdf; zero for a failed sample.
    pub weight: Float3<S>,
    pub pdf: Float<S>,
    /// The new ray's [`ray_flag`]s.
    pub flags: Uint<S>,
}

impl<S: Simd> Bsdf<'_, S> {
    /// The sum of the lobes' sample weights, which is zero where nothing is scattered.
    #[inline(always)]
    pub fn total_sample_weight(&self) -> Float<S> {
        let mut total = Float::from(0.0);
        for (_, lobe) in self.lobes {
            total += lobe.sample_weight;
        }
        total
    }

    /// The value for light from `direction`, and the pdf with which [`Bsdf::sample`] chooses that. The light is
    /// hidden from the rays with these [`ray_flag`]s.
    pub fn evaluate(&self, direction: Float3<S>, hidden_from: Uint<S>) -> BsdfEval<S> {
        vectorized::<S, _>(
            #[inline(always)]
            || self.sum_lobes(direction, hidden_from),
        )
    }

    /// Chooses a lobe and a direction from two uniform numbers. A third, `branch`, is for lobes that go two ways.
    pub fn sample(&self, random: [Float<S>; 2], branch: Float<S>) -> BsdfSample<S> {
        vectorized::<S, _>(
            #[inline(always)]
            || self.sample_lobes(random, branch),
        )
    }

    #[inline(always)]
    fn sum_lobes(&self, direction: Float3<S>, hidden_from: Uint<S>) -> BsdfEval<S> {
        let mut value = Triple::splat(0.0);
        let mut pdf = Float::from(0.0);
        for (kind, lobe) in self.lobes {
            let present = lobe.sample_weight.above(0.0);
            if !present.any() {
                continue;
            }
            let own = kind.evaluate(lobe, self.refractions, self.view, direction);
            let unshadowed = bump_shadowing(self.normal, lobe.normal, direction, kind.is_diffuse());
            let counts = present & own.pdf.above(0.0);
            let is_seen = !(hidden_from & kind.rays()).equals(kind.rays());
            value = (own.value * lobe.weight).mul_add(unshadowed, value).if_else(counts & is_seen, value);
            pdf = own.pdf.mul_add(lobe.sample_weight, pdf).if_else(counts, pdf);
        }
        BsdfEval { value, pdf: pdf.safe_div(self.total_sample_weight()) }
    }

    #[inline(always)]
    fn sample_lobes(&self, [u, v]: [Float<S>; 2], branch: Float<S>) -> BsdfSample<S> {
        let total = self.total_sample_weight();
        let mut direction = self.normal;
        let mut flags = Uint::from(0);
        let mut singular_weight = Triple::splat(0.0);
        let mut valid = Mask::from(false);

        let mut rest = u * total;
        for (kind, lobe) in self.lobes {
            // Find the lanes that choose this lobe. Rescaled, `u` is as uniform and as well stratified as it was.
            let chosen = rest.at_least(0.0) & rest.below(lobe.sample_weight);
            let random = [rest / lobe.sample_weight, v];
            rest = rest - lobe.sample_weight;
            if !chosen.any() {
                continue;
            }

            // Sample the lobe. The direction counts only if both normals agree on which side it leaves by.
            let own = kind.sample(lobe, self.view, random, branch);
            let true_cos = own.direction.dot(self.true_normal).negate_if(own.transmitted);
            let shading_cos = own.direction.dot(lobe.normal).negate_if(own.transmitted);
            valid = valid | (chosen & true_cos.above(0.0) & shading_cos.above(0.0));

            let own_flags = Uint::from(ray_flag::TRANSMISSION).if_else(own.transmitted, ray_flag::REFLECTION)
                | Uint::from(ray_flag::SINGULAR).if_else(own.singular, 0)
                | if kind.is_diffuse() { ray_flag::DIFFUSE } else { ray_flag::GLOSSY };
            direction = own.direction.if_else(chosen, direction);
            flags = own_flags.if_else(chosen, flags);
            if (chosen & own.singular).any() {
                let weight = own.singular_weight * lobe.weight * (total / lobe.sample_weight);
                singular_weight = weight.if_else(chosen, singular_weight);
            }
        }

        // Any of the lobes might have chosen this direction, unless it is singular.
        let BsdfEval { value, pdf } = self.evaluate(direction, 0.into());
        let singular = flags.has(ray_flag::SINGULAR);
        let weight = singular_weight.if_else(singular, value * pdf.recip());
        BsdfSample { direction, weight: weight.only_if(valid & (singular | pdf.above(0.0))), pdf, flags }
    }
}
