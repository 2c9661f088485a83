//! The world: the light that rays find when they leave the scene.

use std::f32::consts::PI;

use glam::{UVec2, Vec3};
use rayon::prelude::*;

use super::interface::{Arrival, LightSample, Receiver};
use super::sky::{Coverage, Decoding, Sky};
use super::whole_sky::{Weighed, WholeSky};
use crate::bsdf::HiddenFrom;
use crate::geometry::{Geometry, SurfacePoint};
use crate::material::Material;
use crate::sampling::polar;
use crate::shading::{PathSegment, evaluate_at};
use crate::simd::{Float, Float3, Packed, Real, Simd, Triple};

pub struct World {
    pub kind: WorldKind,
    pub hidden_from: HiddenFrom,
    /// The way to sample all of the sky, where its peaks will not do.
    pub whole: Option<WholeSky>,
}

pub enum WorldKind {
    /// One colour is never sampled: bounces find it with less noise.
    Plain(Vec3),
    Sky(Sky),
    /// A node graph gives the radiance of each ray. A picture of it only guides the light samples.
    Graph {
        material: Box<Material>,
        strength: f32,
        guide: Sky,
    },
}

impl WorldKind {
    /// Makes the world of a node graph. Its guide is `width` texels wide, and each is the mean of `side` × `side`
    /// directions.
    pub fn graph(material: Material, strength: f32, width: u32, side: u32, coverage: Coverage) -> Self {
        let Some(program) = &material.emission else { return Self::Plain(Vec3::ZERO) };
        let size = UVec2::new(width, width / 2);
        let segment = |x: u32, y: u32| {
            let place = (UVec2::new(x, y).as_vec2() + 0.5) / (size * side).as_vec2();
            let (sin, cos) = (place.y * PI).sin_cos();
            let mut segment = PathSegment::at(SurfacePoint::WORLD);
            segment.ray.direction = polar(sin, 0.5 - place.x, cos);
            segment
        };
        let nothing = Geometry::default();
        let row = |y: u32| {
            let within = |x: u32| (0..side * side).map(move |k| segment(x * side + k % side, y * side + k / side));
            let colors = evaluate_at(&nothing, program, (0..size.x).flat_map(within));
            let mean =
                |colors: &[Vec3]| colors.iter().filter(|color| color.is_finite()).sum::<Vec3>() / colors.len() as f32;
            colors.chunks((side * side) as usize).map(mean).collect::<Vec<_>>()
        };
        let rows: Vec<_> = (0..size.y).into_par_iter().map(row).collect();
        let guide =
            Sky::new(rows.into_iter().flatten(), width as usize, Decoding { is_srgb: false, strength }, 0.0, coverage);
        Self::Graph { material: material.into(), strength, guide }
    }
}

impl World {
    pub fn material(&self) -> Option<&Material> {
        if let WorldKind::Graph { material, .. } = &self.kind { Some(material) } else { None }
    }

    /// The world's picture, unless it is plain.
    pub fn sky(&self) -> Option<&Sky> {
        match &self.kind {
            WorldKind::Plain(_) => None,
            WorldKind::Sky(sky) | WorldKind::Graph { guide: sky, .. } => Some(sky),
        }
    }

    /// The sky by which light samples are placed, if they are worth taking.
    pub fn sampled_sky(&self) -> Option<&Sky> {
        self.sky().filter(|sky| sky.has_peaks())
    }

    /// The light that a ray from `receiver` finds when it escapes. A graph's emission has yet to multiply the radiance.
    #[inline(always)]
    pub fn arrival<S: Simd>(&self, receiver: &Receiver<S>, direction: Float3<S>) -> Arrival<S> {
        let (sky, strength) = match &self.kind {
            WorldKind::Plain(color) => return Arrival::new((*color).into(), 0.0.into()),
            WorldKind::Sky(sky) => (sky, None),
            WorldKind::Graph { guide, strength, .. } => (guide, Some(*strength)),
        };
        let arrival = match &self.whole {
            Some(whole) => whole.weigh(sky, receiver, direction).arrival,
            None => sky.arrival(direction),
        };
        if let Some(strength) = strength { Arrival { radiance: Triple::splat(strength), ..arrival } } else { arrival }
    }

    /// Samples the [`World::sampled_sky`].
    #[inline(always)]
    pub fn sample<S: Simd>(&self, sky: &Sky, receiver: &Receiver<S>, random: [Float<S>; 2]) -> LightSample<S> {
        let (direction, Weighed { arrival, own_pdf }) = if let Some(whole) = &self.whole {
            let direction = whole.sample(sky, receiver, random);
            (direction, whole.weigh(sky, receiver, direction))
        } else {
            let (direction, arrival) = sky.sample(random);
            (direction, Weighed { own_pdf: arrival.pdf, arrival })
        };
        let Arrival { radiance, pdf, sampled_share } = arrival;
        let share = sampled_share.safe_div(own_pdf);
        let mut sample = LightSample::new(direction, f32::MAX.into(), radiance * share, pdf);
        sample.hidden_from = self.hidden_from.0.into();
        if let WorldKind::Graph { strength, .. } = self.kind {
            sample.weight = Triple::splat(share * strength);
            sample.emitter = Packed::new(SurfacePoint::WORLD).splat();
            sample.emitter_radiance = radiance.mean() / strength;
        }
        sample
    }
}
