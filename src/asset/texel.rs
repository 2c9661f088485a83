//! What a material looks like at one point, and on average over several.

use std::iter::Sum;

use glam::{Vec3, Vec4};

use crate::geometry::{Geometry, SurfacePoint};
use crate::material::Appearance;
use crate::shading::{History, PathSegment, evaluate_at};
use crate::vm::Program;

/// A sum over some points. All but their `count` is multiplied by each point's opacity.
#[derive(Clone, Copy, Default)]
pub struct Texel {
    count: f32,
    opacity: f32,
    color: Vec3,
    pub normal: Vec3,
    roughness: f32,
    specular: f32,
}

impl Texel {
    /// Evaluates a material at `points`, each as a camera sees it from straight above. `footprint` is a texel's width.
    pub fn evaluate(
        geometry: &Geometry,
        programs: &Appearance<Program>,
        points: &[SurfacePoint],
        footprint: f32,
    ) -> Vec<Self> {
        let seen = |&point: &SurfacePoint| {
            let mut segment = PathSegment { history: History::CAMERA, footprint, ..PathSegment::at(point) };
            segment.ray.direction = (-geometry.true_normal(point.primitive)).into();
            segment
        };
        let segments: Vec<_> = points.iter().map(seen).collect();
        let [colors, normals, finishes] = [&programs.color, &programs.normal, &programs.finish]
            .map(|program| evaluate_at(geometry, program, segments.iter().copied()));
        let sound =
            |values: &[Vec3], index: usize| Some(values[index]).filter(|value| value.is_finite()).unwrap_or_default();
        let texel = |index: usize| {
            let [opacity, roughness, specular] = sound(&finishes, index).to_array();
            let normal = sound(&normals, index).normalize_or_zero() * opacity;
            Self { count: 1.0, opacity, color: sound(&colors, index), normal, roughness, specular }
        };
        (0..points.len()).map(texel).collect()
    }

    pub fn is_clear(self) -> bool {
        self.opacity <= 0.0
    }

    pub fn alpha(self) -> f32 {
        (self.opacity / self.count.max(1.0)).clamp(0.0, 1.0)
    }

    /// The mean colour of what is not clear. The next two are means of the same.
    pub fn color(self) -> Vec3 {
        (self.color / self.weight()).clamp(Vec3::ZERO, Vec3::ONE)
    }

    pub fn roughness(self) -> f32 {
        (self.roughness / self.weight()).clamp(0.0, 1.0)
    }

    pub fn specular(self) -> f32 {
        (self.specular / self.weight()).clamp(0.0, 1.0)
    }

    /// The tint that makes the colour of `texture` this one's.
    pub fn tint_of(self, texture: Vec3) -> Vec4 {
        ((self.color() + 1e-4) / (texture + 1e-4)).min(Vec3::ONE).extend(1.0)
    }

    fn weight(self) -> f32 {
        self.opacity.max(1e-6)
    }
}

impl Sum for Texel {
    fn sum<I: Iterator<Item = Self>>(texels: I) -> Self {
        texels.fold(Self::default(), |sum, texel| Self {
            count: sum.count + texel.count,
            opacity: sum.opacity + texel.opacity,
            color: sum.color + texel.color,
            normal: sum.normal + texel.normal,
            roughness: sum.roughness + texel.roughness,
            specular: sum.specular + texel.specular,
        })
    }
}
