//! A queue of paths. Each is two rows: its ray, which materials read, and what it carries.

use super::film::Sample;
use super::sampler::Sampler;
use crate::light::Spot;
use crate::shading::Point;
use crate::simd::{Float, LANES, Mask, Row, Simd, Triple, Vector, record};

record! {
    pub struct Load {
        /// For a shadow ray, the light that it brings if nothing is in the way.
        throughput: Triple<F>,
        /// The density of the ray's direction; infinite if no light sample could have found it.
        density: F,
        /// Integers, as bits: the path's place among the wave's samples, and its sampler.
        slot: F,
        seed: F,
        index: F,
        /// For a shadow ray to a glowing mesh, where it ends.
        spot: Spot<F>,
    }
}

impl<S: Simd> Load<Float<S>> {
    #[inline(always)]
    pub fn sampler(&self) -> Sampler<S> {
        Sampler { seed: self.seed.bits(), index: self.index.bits() }
    }

    /// Adds light that arrives along the ray to the samples of the lanes in `mask`.
    #[inline(always)]
    pub fn deliver(&self, radiance: Vector<S>, mask: Mask<S>, samples: &mut [Sample]) {
        let light = Row::transpose(radiance * self.throughput);
        let slots = self.slot.bits().to_array();
        for lane in mask.lanes() {
            samples[slots[lane] as usize].radiance += glam::Vec3A::from_vec4(glam::Vec4::from_slice(&light[lane].0));
        }
    }
}

#[derive(Default)]
pub struct Paths {
    /// Each is a [`Point`].
    pub rays: Vec<Row>,
    /// Each is a [`Load`].
    pub loads: Vec<Row>,
}

/// Sixteen paths, of which those in `live` are real.
pub struct Block<S: Simd> {
    pub ray: Point<Float<S>>,
    pub load: Load<Float<S>>,
    pub live: Mask<S>,
}

impl Paths {
    pub fn clear(&mut self) {
        self.rays.clear();
        self.loads.clear();
    }

    /// Between one and sixteen paths.
    #[inline(always)]
    pub fn block<S: Simd>(&self, _: S, indices: &[u32]) -> Block<S> {
        let padded: [_; LANES] =
            indices.try_into().unwrap_or_else(|_| std::array::from_fn(|lane| indices[lane % indices.len()]));
        Block {
            ray: Row::gather(|lane| &self.rays[padded[lane] as usize]),
            load: Row::gather(|lane| &self.loads[padded[lane] as usize]),
            live: Mask::first(indices.len()),
        }
    }

    #[inline(always)]
    pub fn push<S: Simd>(&mut self, Block { ray, load, live }: Block<S>) {
        Row::append(&mut self.rays, ray, live);
        Row::append(&mut self.loads, load, live);
    }
}
