//! All triangles that emit, as one light.

use super::interface::{Light, LightSample};
use crate::geometry::{Geometry, Primitive, Side, SurfacePoint, area_vector};
use crate::material::Material;
use crate::sampling::Distribution;
use crate::simd::{Float, LANES, Packed, Real, Row, Simd, Triple, Vector, record};

/// A shadow ray stops this share of its length short, so that the neighbouring triangles cast no shadow.
const SHORTFALL: f32 = 1e-4;

pub struct MeshLights {
    triangles: Vec<Packed<EmissiveTriangle>>,
    /// By area times the estimate.
    distribution: Distribution,
}

record! {
    struct EmissiveTriangle {
        /// In world space.
        corners: [Triple<F>; 3],
        primitive: Primitive<F>,
        /// Of its material's radiance.
        estimate: F,
/// Outward and of unit length.
normal: Triple<F>,
/// The greatest cosine between that and a ray that sees it: 0 for a twin, and else 1.
most_cos: F,
    }
}

impl MeshLights {
    pub fn new(geometry: &Geometry, materials: &[Material]) -> Self {
        let estimate_of = |material: u32| materials[material as usize].emission_estimate;
        let emits = |&object: &u32| geometry.materials(object).iter().any(|&material| estimate_of(material) > 0.0);
        let mut triangles = Vec::new();
        let mut weights = Vec::new();
        for object in (0..geometry.objects.len() as u32).filter(emits) {
            for (triangle, corners) in (0..).zip(geometry.triangles(object)) {
                let primitive = Primitive::new(object, triangle);
                let estimate = estimate_of(geometry.material(primitive));
                let weight = area_vector(corners).length() * 0.5 * f64::from(estimate);
                if weight > 0.0 {
                    let handedness = geometry.placements[object as usize].get().normal_scale.signum();
                    let side = geometry.mesh(object).triangles[triangle as usize].side;
                    triangles.push(Packed::new(EmissiveTriangle {
                        corners: corners.map(Triple::from),
                        primitive,
                        estimate,
                        normal: (area_vector(corners).normalize().as_vec3() * handedness).into(),
                        most_cos: f32::from(side == Side::Both),
                    }));
                    weights.push(weight);
                }
            }
        }
        Self { triangles, distribution: Distribution::new(weights.into_iter()) }
    }

    pub fn is_empty(&self) -> bool {
        self.distribution.is_empty()
    }

    /// Per solid angle, of sampling a place whose material has this `estimate`, at this distance and slant.
    #[inline(always)]
    pub fn pdf<S: Simd>(&self, estimate: Float<S>, distance: Float<S>, cos: Float<S>) -> Float<S> {
        estimate * distance.squared() / (cos.abs() * self.distribution.total as f32)
    }
}

impl Light for MeshLights {
    #[inline(always)]
    fn sample<S: Simd>(&self, from: Vector<S>, [pick, across]: [Float<S>; 2]) -> LightSample<S> {
        // Pick a triangle. What is left of the number is uniform again.
        let mut indices = [0; LANES];
        let mut rest = Row::ZERO;
        for (lane, &pick) in pick.row().0.iter().enumerate() {
            (indices[lane], rest.0[lane]) = self.distribution.pick(pick);
        }
        let EmissiveTriangle { corners: [a, b, c], primitive, estimate, normal, most_cos } =
            Packed::gather::<S>(|lane| &self.triangles[indices[lane]]);

        // Pick a place in it uniformly.
        let depth = Float::from(&rest).sqrt();
        let emitter = SurfacePoint { primitive, u: depth * across, v: depth * across.one_minus() };
        let to_light = (b - a).mul_add(emitter.u, (c - a).mul_add(emitter.v, a)) - from;
        let direction = to_light.normalize();
        let distance = to_light.length();

        let cos = normal.dot(direction).min(1.0);
        let pdf = self.pdf(estimate, distance, cos);
        let weight = Triple::splat(Float::one_if(cos.at_most(most_cos)).safe_div(pdf));
        LightSample { direction, distance: distance * (1.0 - SHORTFALL), weight, pdf, emitter }
    }
}
