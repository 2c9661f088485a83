//! A lamp's node graph, as a colour that depends on nothing but the distance from the lamp.

use glam::Vec3;

use crate::geometry::{Geometry, SurfacePoint};
use crate::material::{Material, MaterialDescription};
use crate::shading::{PathSegment, evaluate_at};
use crate::simd::{Float, Float3, LANES, Simd, Triple};

/// The table of colours starts at this distance, and has so many steps each time that it doubles.
const NEAREST: f32 = 1.0 / 1024.0;
const STEPS_PER_OCTAVE: f32 = 16.0;
const STEPS: usize = 26 * STEPS_PER_OCTAVE as usize;

pub struct LampGraph {
    pub description: MaterialDescription,
    /// The colours by distance, or only one if they are all the same.
    colors: Vec<Vec3>,
}

impl LampGraph {
    /// Tabulates the emission of a graph that has been compiled as a world's is.
    pub fn new(material: Material) -> Self {
        let segment = |step: usize| {
            let mut segment = PathSegment::at(SurfacePoint::WORLD);
            segment.ray.direction = Vec3::Z.into();
            segment.ray.far = NEAREST * (step as f32 / STEPS_PER_OCTAVE).exp2();
            segment
        };
        let mut colors = match &material.emission {
            Some(program) => evaluate_at(&Geometry::default(), program, (0..=STEPS).map(segment)),
            None => vec![Vec3::ZERO],
        };
        colors.iter_mut().filter(|color| !color.is_finite()).for_each(|color| *color = Vec3::ZERO);
        if colors.iter().all(|color| *color == colors[0]) {
            colors.truncate(1);
        }
        Self { description: material.description, colors }
    }

    /// The colour at a `distance`.
    #[inline(never)]
    pub fn at(&self, distance: f32) -> Vec3 {
        if let [color] = self.colors[..] {
            return color;
        }
        let at = ((distance / NEAREST).max(1.0).log2() * STEPS_PER_OCTAVE).min(STEPS as f32);
        let step = (at as usize).min(STEPS - 1);
        self.colors[step].lerp(self.colors[step + 1], at - step as f32)
    }

    #[inline(always)]
    pub fn at_each<S: Simd>(&self, distances: Float<S>) -> Float3<S> {
        let colors: [Vec3; LANES] = distances.row().0.map(|distance| self.at(distance));
        Triple::from_points(&colors)
    }

    /// A colour that stands for all distances, by which the lamp is ranked among others. It is zero only if all are.
    pub fn typical(&self) -> f32 {
        let sizes = [0.25, 1.0, 4.0].map(|distance| self.at(distance).abs().max_element());
        let largest = self.colors.iter().map(|color| color.abs().max_element()).fold(0.0, f32::max);
        sizes.into_iter().fold(largest.min(1e-3), f32::max)
    }
}
