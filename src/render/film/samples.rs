//! The samples of a wave: the light and the features that each path has found.

use glam::{Vec3A, Vec4};

use crate::geometry::Primitive;
use crate::simd::{Float, Float3, Mask, Packed, Row, Simd, Triple, Uint, record};

#[derive(Default)]
pub struct Samples {
    pub purpose: Purpose,
    pub(super) light: Vec<Sample>,
    /// Each path's features, if those are wanted.
    pub features: Vec<Packed<Features>>,
}

/// What a wave of paths is traced for.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Purpose {
    #[default]
    Light,
    LightAndFeatures,
    /// A path ends as soon as its features are known.
    Features,
    /// As before, and nothing is left to chance: a ray goes through its pixel's centre, and stops at the first surface
    /// that has this much alpha.
    CentreFeatures {
        alpha_threshold: f32,
    },
}

impl Purpose {
    pub fn needs_light(self) -> bool {
        matches!(self, Self::Light | Self::LightAndFeatures)
    }
}

#[derive(Clone, Copy, Default)]
pub struct Sample {
    pub radiance: Vec3A,
    /// The share of the background that shows, if the film is transparent.
    pub transparency: f32,
}

record! {
    /// What a path has seen, cut-outs aside. The background has only an albedo.
    pub struct Features {
        /// The denoiser's guides. They describe the first surface that is neither a mirror nor clear glass.
        albedo: Triple<F>,
        normal: Triple<F>,
        /// The length of the path up to that surface.
        distance: F,
        /// The colour of the mirrors and the glass so far, which is zero once the guides are known.
        guide_weight: Triple<F>,
        /// The very first surface, with one over its depth along the camera's axis.
        primitive: Primitive<F>,
        first_normal: Triple<F>,
        inverse_depth: F,
    }
}

impl Samples {
    /// Starts over with `count` black samples.
    pub fn reset(&mut self, count: usize, purpose: Purpose) {
        self.purpose = purpose;
        self.light.clear();
        self.light.resize(count, Sample::default());
        self.features.clear();
        self.features.resize(if purpose == Purpose::Light { 0 } else { count }, Packed::new(Row::ZERO.unpack()));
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
    pub fn features_of<S: Simd>(&self, samples: Uint<S>) -> Features<Float<S>> {
        let samples = samples.to_array();
        Packed::gather(|lane| &self.features[samples[lane] as usize])
    }

    #[inline(always)]
    pub fn set_features<S: Simd>(&mut self, samples: Uint<S>, features: Features<Float<S>>, mask: Mask<S>) {
        let samples = samples.to_array();
        Packed::for_each_lane(features, mask, |lane, features| self.features[samples[lane] as usize] = features);
    }
}
