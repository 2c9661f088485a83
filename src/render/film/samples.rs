//! The samples of a wave: the light and the features that each path has found.

use glam::{Vec3A, Vec4};

use crate::simd::{Float, Float3, Mask, Packed, Row, Simd, Triple, Uint, record};

#[derive(Default)]
pub struct Samples {
    pub(super) light: Vec<Sample>,
    /// Each path's features, or none unless the film has passes.
    pub(super) features: Vec<Packed<Features>>,
}

#[derive(Clone, Copy, Default)]
pub struct Sample {
    pub radiance: Vec3A,
    /// The share of the background that shows, if the film is transparent.
    pub transparency: f32,
}

record! {
    /// The surface that a path met first, cut-outs aside.
    pub struct Features {
        albedo: Triple<F>,
        normal: Triple<F>,
        /// One over the depth along the camera's axis, which is zero for the background.
        inverse_depth: F,
    }
}

impl Samples {
    /// Starts over with `count` black samples.
    pub fn reset(&mut self, count: usize, with_features: bool) {
        self.light.clear();
        self.light.resize(count, Sample::default());
        self.features.clear();
        self.features.resize(if with_features { count } else { 0 }, Packed::new(Row::ZERO.unpack()));
    }

    /// The mean brightness of each run of `count` samples.
    pub fn means(&self, count: usize) -> impl Iterator<Item = f32> {
        let brightness = |sample: &Sample| sample.radiance.abs().element_sum() / 3.0;
        self.light.chunks(count).map(move |run| run.iter().map(brightness).sum::<f32>() / count as f32)
    }

    pub fn has_features(&self) -> bool {
        !self.features.is_empty()
    }

    #[inline(always)]
    pub fn add_one(&mut self, sample: u32, radiance: Vec3A) {
        self.light[sample as usize].radiance += radiance;
    }

    /// Adds light to the sample of each lane in `mask`.
    #[inline(always)]
    pub fn add_radiance<S: Simd>(&mut self, samples: Uint<S>, radiance: Float3<S>, mask: Mask<S>) {
        let samples = samples.to_array();
        let colors = Row::transpose(radiance);
        for lane in mask.lanes() {
            self.add_one(samples[lane], Vec3A::from_vec4(Vec4::from_slice(&colors[lane].0)));
        }
    }

    #[inline(always)]
    pub fn add_transparency<S: Simd>(&mut self, samples: Uint<S>, transparency: Float<S>, mask: Mask<S>) {
        let samples = samples.to_array();
        for lane in mask.lanes() {
            self.light[samples[lane] as usize].transparency += transparency.lane(lane);
        }
    }

    #[inline(always)]
    pub fn set_features<S: Simd>(&mut self, samples: Uint<S>, features: Features<Float<S>>, mask: Mask<S>) {
        let samples = samples.to_array();
        Packed::for_each_lane(features, mask, |lane, features| self.features[samples[lane] as usize] = features);
    }
}
