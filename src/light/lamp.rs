//! Sun, point and area lights. Rays pass through them.

use std::f32::consts::{PI, TAU};

use glam::Vec3;

use super::LightSample;
use crate::sampling::disc;
use crate::simd::{Float, Mask, Real, Simd, Triple, Vector};

#[derive(Clone, Copy)]
pub struct Lamp {
    pub shape: Shape,
    /// The colour times the sun's irradiance, or times the power.
    pub strength: Vec3,
}

#[derive(Clone, Copy)]
pub enum Shape {
    /// `radius` is an angle.
    Sun {
        towards: Vec3,
        radius: f32,
    },
    Sphere {
        centre: Vec3,
        radius: f32,
    },
    /// It shines along the cross product of its sides.
    Rectangle {
        centre: Vec3,
        sides: [Vec3; 2],
    },
}

/// The cone of directions in which a round lamp is seen.
struct Cone<S: Simd> {
    axis: Vector<S>,
    /// One minus the cosine of its half angle.
    height: Float<S>,
    /// The radiance times the solid angle.
    total: Vector<S>,
}

impl<S: Simd> Cone<S> {
    /// Infinite where the cone is too narrow for a direction to be told inside it.
    #[inline(always)]
    fn density(&self) -> Float<S> {
        (self.height * TAU).recip().if_else(self.height.above(1e-10), f32::INFINITY)
    }
}

impl Lamp {
    #[inline(always)]
    fn cone<S: Simd>(&self, from: Vector<S>) -> Cone<S> {
        let (axis, height, spread): (Vector<S>, Float<S>, Float<S>) = match self.shape {
            Shape::Sun { towards, radius } => {
                (towards.into(), Float::from(radius * 0.5).sin_cos().0.squared() * 2.0, 1.0.into())
            }
            Shape::Sphere { centre, radius } => {
                let way = Vector::from(centre) - from;
                let square = way.dot(way).max(radius * radius).max(1e-24);
                let sin2 = square.recip() * (radius * radius);
                let height = (sin2 / (sin2.one_minus().safe_sqrt() + 1.0)).if_else(way.length().above(radius), 2.0);
                (way.normalize_or(Vec3::Z.into()), height, (square * (4.0 * PI)).recip())
            }
            Shape::Rectangle { .. } => (Vec3::Z.into(), 0.0.into(), 0.0.into()),
        };
        // The solid angle over its projection.
        let widening = height.mul_add(-0.5, 1.0).recip().if_else(height.below(1.5), 4.0);
        Cone { axis, height, total: Vector::from(self.strength) * (spread * widening) }
    }

    /// How far along a direction that meets a round lamp it lies.
    #[inline(always)]
    fn distance<S: Simd>(&self, from: Vector<S>, direction: Vector<S>) -> Float<S> {
        let Shape::Sphere { centre, radius } = self.shape else { return f32::MAX.into() };
        let way = Vector::from(centre) - from;
        let miss = way.cross(direction);
        way.dot(direction) - (-miss.dot(miss) + radius * radius).safe_sqrt().negate_if(way.length().at_most(radius))
    }

    #[inline(always)]
    pub fn sample<S: Simd>(&self, from: Vector<S>, random: [Float<S>; 2]) -> LightSample<Float<S>> {
        if let Shape::Rectangle { centre, sides } = self.shape {
            let place = Vector::from(sides[0]).mul_add(random[0] - 0.5, Vector::from(sides[1]) * (random[1] - 0.5));
            let way = place + Vector::from(centre) - from;
            let direction = way.normalize();
            let distance = way.length();
            let across = sides[0].cross(sides[1]);
            let facing = -direction.dot(across.into());
            let weight = Vector::from(self.strength / (PI * across.length())) * (facing / distance.squared());
            return LightSample {
                direction,
                distance,
                weight: weight.only_if(facing.above(0.0)),
                density: distance.squared() / facing,
            };
        }
        let cone = self.cone(from);
        let point = disc(random);
        let drop = point.dot(point) * cone.height;
        let direction = Triple { z: drop.one_minus(), ..point * (cone.height * (-drop + 2.0)).safe_sqrt() }
            .along(cone.axis.basis());
        LightSample { direction, distance: self.distance(from, direction), weight: cone.total, density: cone.density() }
    }

    /// Where a ray meets the lamp: its distance, the radiance, and the density of [`Lamp::sample`] for it.
    #[inline(always)]
    pub fn meet<S: Simd>(&self, from: Vector<S>, direction: Vector<S>) -> (Mask<S>, Float<S>, Vector<S>, Float<S>) {
        if let Shape::Rectangle { centre, sides } = self.shape {
            let across = sides[0].cross(sides[1]);
            let way = from - Vector::from(centre);
            let facing = -direction.dot(across.into());
            let distance = way.dot(across.into()) / facing;
            let place = direction.mul_add(distance, way);
            let mut met = facing.above(0.0);
            for side in sides {
                met = met & place.dot(side.into()).abs().at_most(side.length_squared() * 0.5);
            }
            return (met, distance, (self.strength / (PI * across.length())).into(), distance.squared() / facing);
        }
        let cone = self.cone(from);
        let chord = direction - cone.axis;
        let density = cone.density();
        let met = chord.dot(chord).at_most(cone.height * 2.0) & density.below(f32::INFINITY);
        (met, self.distance(from, direction), cone.total * density, density)
    }

    /// About how much light arrives from it.
    #[inline(always)]
    fn importance<S: Simd>(&self, at: Vector<S>) -> Float<S> {
        let strength = self.strength.abs().element_sum();
        let (centre, size, spread) = match self.shape {
            Shape::Sun { .. } => return strength.into(),
            Shape::Sphere { centre, radius } => (centre, radius * radius, 4.0 * PI),
            Shape::Rectangle { centre, sides } => (centre, (sides[0] + sides[1]).length_squared() * 0.25, 2.0 * PI),
        };
        let way = Vector::from(centre) - at;
        ((way.dot(way) + size).max(1e-12) * spread).recip() * strength
    }

    /// Samples one of `lamps`, chosen by its importance. The density leaves that choice out, as [`Lamp::meet`]'s does,
    /// so the two strategies' weights still sum to one.
    #[inline(always)]
    pub fn sample_one<S: Simd>(lamps: &[Self], from: Vector<S>, [u, v]: [Float<S>; 2]) -> LightSample<Float<S>> {
        let zero = Float::from(0.0);
        let mut total = Float::from(0.0);
        for lamp in lamps {
            total += lamp.importance(from);
        }
        let mut rest = u * total;
        let mut result = LightSample { direction: from, distance: zero, weight: Triple::splat(zero), density: zero };
        for lamp in lamps {
            let importance = lamp.importance(from);
            let chosen = rest.at_least(0.0) & rest.below(importance);
            if chosen.any() {
                let sample = lamp.sample(from, [rest / importance, v]);
                result = LightSample {
                    direction: sample.direction.if_else(chosen, result.direction),
                    distance: sample.distance.if_else(chosen, result.distance),
                    weight: (sample.weight * (total / importance)).if_else(chosen, result.weight),
                    density: sample.density.if_else(chosen, result.density),
                };
            }
            rest = rest - importance;
        }
        result
    }
}
