//! A rectangle or an ellipse that shines from one side.

use std::f32::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use glam::Vec3;

use super::interface::{Arrival, LampHit, LampLight, Light, LightSample, Receiver};
use super::tree::Cluster;
use crate::geometry::Bounds;
use crate::sampling::disc;
use crate::simd::{Float, Float3, Mask, Real, Simd, Triple};

#[derive(Clone, Copy)]
pub struct AreaLight {
    pub centre: Vec3,
    /// The lamp's two sides. It shines along their cross product.
    pub sides: [Vec3; 2],
    pub is_round: bool,
    /// The widest angle from the normal at which the lamp shines. Below a right angle, it is as if behind a honeycomb.
    pub half_spread: f32,
    pub power: Vec3,
}

/// The part of the lamp that is sampled from some points.
struct Window<S: Simd> {
    /// The lanes that sample only the circle from which the lamp's spread reaches them, and not the whole lamp.
    is_circle: Mask<S>,
    radius: Float<S>,
    area: Float<S>,
}

impl AreaLight {
    fn normal(&self) -> Vec3 {
        self.sides[0].normalize().cross(self.sides[1].normalize())
    }

    fn area(&self) -> f32 {
        self.sides[0].length() * self.sides[1].length() * if self.is_round { FRAC_PI_4 } else { 1.0 }
    }

    /// The lanes whose `position` is in front of the lamp.
    #[inline(always)]
    pub fn faces<S: Simd>(&self, position: Float3<S>) -> Mask<S> {
        (position - Float3::from(self.centre)).dot(self.normal().into()).above(1e-4)
    }

    /// The solid angle of a rectangular lamp from `position`, by the formula of Van Oosterom and Strackee (1983).
    #[inline(always)]
    pub fn solid_angle<S: Simd>(&self, position: Float3<S>) -> Float<S> {
        let [along, across] = self.sides;
        let corner = |x: f32, y: f32| self.centre + along * x + across * y;
        let first = (Float3::from(corner(-0.5, -0.5)) - position).normalize();
        let opposite = (Float3::from(corner(0.5, 0.5)) - position).normalize();
        let mut sum = Float::from(0.0);
        for side in [corner(0.5, -0.5), corner(-0.5, 0.5)] {
            let third = (Float3::from(side) - position).normalize();
            let cosines = first.dot(opposite) + first.dot(third) + opposite.dot(third);
            sum += first.dot(opposite.cross(third)).abs().atan2(cosines + 1.0) * 2.0;
        }
        sum
    }

    fn has_spread(&self) -> bool {
        self.half_spread < FRAC_PI_2
    }

    /// The part of the lamp that is sampled from points at this `height` over it.
    #[inline(always)]
    fn window<S: Simd>(&self, height: Float<S>) -> Window<S> {
        let radius = height * if self.has_spread() { self.half_spread.tan() } else { f32::INFINITY };
        let circle = radius.squared() * PI;
        Window { is_circle: circle.below(self.area()), radius, area: circle.min(self.area()) }
    }

    /// The lanes in which the lamp reaches to an `offset` from its centre, in its plane.
    #[inline(always)]
    fn covers<S: Simd>(&self, offset: Float3<S>) -> Mask<S> {
        let x = offset.dot((self.sides[0] / self.sides[0].length_squared()).into());
        let y = offset.dot((self.sides[1] / self.sides[1].length_squared()).into());
        if self.is_round { x.mul_add(x, y * y).at_most(0.25) } else { x.abs().max(y.abs()).at_most(0.5) }
    }

    /// The radiance that leaves the lamp against `direction`.
    #[inline(always)]
    fn radiance<S: Simd>(&self, direction: Float3<S>) -> Float3<S> {
        let even = Float3::from(self.power / (PI * self.area()));
        if !self.has_spread() {
            return even;
        }
        // With a spread, the radiance falls with the tangent, and is scaled so that the power stays.
        let widest = f64::from(self.half_spread).tan();
        let scale = (widest - f64::from(self.half_spread)).recip() as f32;
        let tan = direction.cross(self.normal().into()).length() / -direction.dot(self.normal().into());
        even * ((-tan + widest as f32).max(0.0) * scale)
    }
}

impl Light for AreaLight {
    #[inline(always)]
    fn sample<S: Simd>(&self, receiver: &Receiver<S>, [u, v]: [Float<S>; 2]) -> LightSample<S> {
        // Pick a point on the lamp uniformly.
        let normal = Float3::from(self.normal());
        let to_centre = Float3::from(self.centre) - receiver.position;
        let height = -to_centre.dot(normal);
        let window = self.window(height);
        let place = if self.is_round { disc([u, v]) * Float::from(0.5) } else { Triple::new(u - 0.5, v - 0.5, 0.0) };
        let mut to_light = place.along([self.sides[0].into(), self.sides[1].into(), normal]) + to_centre;
        let mut is_lit = height.above(0.0);
        if window.is_circle.any() {
            let in_circle = Triple { z: -height, ..disc([u, v]) * window.radius }.along(normal.basis());
            to_light = in_circle.if_else(window.is_circle, to_light);
            is_lit = is_lit & (!window.is_circle | self.covers(in_circle - to_centre));
        }

        // Convert the pdf from area to solid angle.
        let direction = to_light.normalize();
        let distance = to_light.length();
        let solid_angle = window.area * height / (distance * distance.squared());
        LightSample::new(
            direction,
            distance,
            (self.radiance(direction) * solid_angle).only_if(is_lit),
            solid_angle.recip(),
        )
    }
}

impl LampLight for AreaLight {
    #[inline(always)]
    fn intersect<S: Simd>(&self, origin: Float3<S>, direction: Float3<S>) -> LampHit<S> {
        // Meet the lamp's plane, from the front.
        let from_centre = origin - Float3::from(self.centre);
        let height = from_centre.dot(self.normal().into());
        let cos = -direction.dot(self.normal().into());
        let distance = height / cos;
        let met = cos.above(0.0) & self.covers(direction.mul_add(distance, from_centre));

        let pdf = distance.squared() / (cos * self.window(height).area);
        LampHit { met, distance, arrival: Arrival::new(self.radiance(direction), pdf) }
    }

    fn cluster(&self) -> Cluster {
        let [first, second] = self.sides.map(|side| side.abs() * 0.5);
        let bounds = Bounds::of([self.centre - first - second, self.centre + first + second]);
        let intensity = self.power.abs().element_sum() / PI;
        Cluster { bounds, intensity, axis: self.normal(), spread: 0.0, is_two_sided: false }
    }
}
