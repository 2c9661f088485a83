//! A rectangle that shines from one side.

use std::f32::consts::PI;

use glam::Vec3;

use super::interface::{Arrival, LampHit, LampLight, Light, LightSample, Receiver};
use super::tree::Cluster;
use crate::geometry::Bounds;
use crate::simd::{Float, Real, Simd, Vector};

#[derive(Clone, Copy)]
pub struct AreaLight {
    pub centre: Vec3,
    /// It shines along their cross product.
    pub sides: [Vec3; 2],
    pub power: Vec3,
}

impl AreaLight {
    /// Its normal times its area.
    #[inline(always)]
    fn area_vector(&self) -> Vec3 {
        self.sides[0].cross(self.sides[1])
    }

    #[inline(always)]
    fn radiance(&self) -> Vec3 {
        self.power / (PI * self.sides[0].length() * self.sides[1].length())
    }
}

impl Light for AreaLight {
    #[inline(always)]
    fn sample<S: Simd>(&self, receiver: &Receiver<S>, [u, v]: [Float<S>; 2]) -> LightSample<S> {
        // Pick a place uniformly.
        let offset = Vector::from(self.sides[0]).mul_add(u - 0.5, Vector::from(self.sides[1]) * (v - 0.5));
        let to_light = offset + Vector::from(self.centre) - receiver.position;
        let direction = to_light.normalize();
        let distance = to_light.length();

        // From area to solid angle. Seen from behind, the projected area is negative.
        let projected_area = -direction.dot(self.area_vector().into());
        let weight = Vector::from(self.radiance()) * (projected_area / distance.squared());
        let pdf = distance.squared() / projected_area;
        LightSample::new(direction, distance, weight.only_if(projected_area.above(0.0)), pdf)
    }
}

impl LampLight for AreaLight {
    #[inline(always)]
    fn intersect<S: Simd>(&self, origin: Vector<S>, direction: Vector<S>) -> LampHit<S> {
        // Meet its plane.
        let from_centre = origin - Vector::from(self.centre);
        let projected_area = -direction.dot(self.area_vector().into());
        let distance = from_centre.dot(self.area_vector().into()) / projected_area;

        // See whether that is from the front, and within half of each side.
        let offset = direction.mul_add(distance, from_centre);
        let mut met = projected_area.above(0.0);
        for side in self.sides {
            met = met & offset.dot(side.into()).abs().at_most(side.length_squared() * 0.5);
        }
        let arrival = Arrival::new(self.radiance().into(), distance.squared() / projected_area);
        LampHit { met, distance, arrival }
    }

    fn cluster(&self) -> Cluster {
        let [first, second] = self.sides.map(|side| side.abs() * 0.5);
        let bounds = Bounds::of([self.centre - first - second, self.centre + first + second]);
        let axis = self.sides[0].normalize().cross(self.sides[1].normalize());
        Cluster { bounds, intensity: self.power.abs().element_sum() / PI, axis, spread: 0.0, is_two_sided: false }
    }
}
