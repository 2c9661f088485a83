//! Triangles that glow.

use super::{Distribution, LightSample};
use crate::geometry::{Geometry, area_vector};
use crate::material::Material;
use crate::simd::{Float, LANES, Real, Row, Simd, Triple, Vector, record};

#[derive(Default)]
pub struct Emitters {
    /// Object and triangle.
    triangles: Vec<(u32, u32)>,
    /// By area times the material's glow.
    distribution: Distribution,
}

record! {
    /// The place that a light sample chose. Its radiance is evaluated only if the place can be seen.
    pub struct Spot {
        object: F,
        triangle: F,
        u: F,
        v: F,
    }
}

impl Emitters {
    pub fn new(geometry: &Geometry, materials: &[Material]) -> Self {
        let mut triangles = Vec::new();
        let mut weights = Vec::new();
        for object in Self::objects(geometry, materials) {
            for (triangle, corners) in (0..).zip(geometry.triangles(object)) {
                let glow = materials[geometry.material(object, triangle) as usize].emission_estimate;
                let weight = area_vector(corners).length() * 0.5 * f64::from(glow);
                if weight > 0.0 {
                    triangles.push((object, triangle));
                    weights.push(weight);
                }
            }
        }
        Self { triangles, distribution: Distribution::new(weights.into_iter()) }
    }

    /// Those with any material that glows.
    pub fn objects(geometry: &Geometry, materials: &[Material]) -> impl Iterator<Item = u32> {
        let glows = |object: &u32| {
            geometry.materials(*object).iter().any(|&material| materials[material as usize].emission_estimate > 0.0)
        };
        (0..geometry.objects.len() as u32).filter(glows)
    }

    pub fn is_empty(&self) -> bool {
        self.distribution.is_empty()
    }

    /// The density, per solid angle, of sampling a place with this `glow` at this distance and slant.
    #[inline(always)]
    pub fn density<S: Simd>(&self, glow: Float<S>, distance: Float<S>, cos: Float<S>) -> Float<S> {
        glow * distance.squared() / (cos.abs() * self.distribution.total as f32)
    }

    /// The sample's weight lacks the radiance.
    #[inline(always)]
    pub fn sample<S: Simd>(
        &self,
        (geometry, materials): (&Geometry, &[Material]),
        from: Vector<S>,
        [pick, v]: [Float<S>; 2],
    ) -> (LightSample<Float<S>>, Spot<Float<S>>) {
        let mut rows = [Row::ZERO; LANES];
        for (row, &pick) in rows.iter_mut().zip(&pick.row().0) {
            let (index, rest) = self.distribution.pick(pick);
            let (object, triangle) = self.triangles[index];
            let mesh = geometry.mesh(object);
            let transform = geometry.pose(object).transform;
            let corners = mesh
                .corners(&mesh.triangles[triangle as usize])
                .map(|at| Triple::<f32>::from(transform.transform_point3(at)));
            let glow = materials[geometry.material(object, triangle) as usize].emission_estimate;
            *row = Row::pack((corners, [f32::from_bits(object), f32::from_bits(triangle), rest, glow]));
        }
        let ([a, b, c], [object, triangle, rest, glow]): ([Vector<S>; 3], [Float<S>; 4]) =
            Row::gather(|lane| &rows[lane]);
        let spot = Spot { object, triangle, u: rest.sqrt() * v, v: rest.sqrt() * v.one_minus() };
        let way = (b - a).mul_add(spot.u, (c - a).mul_add(spot.v, a)) - from;
        let direction = way.normalize();
        let distance = way.length();
        let density = self.density(glow, distance, (b - a).cross(c - a).normalize().dot(direction));
        // Stops short, so that the neighbouring triangles cast no shadow.
        let distance = distance * (1.0 - 1e-4);
        (LightSample { direction, distance, weight: Triple::splat(Float::from(1.0).safe_div(density)), density }, spot)
    }
}
