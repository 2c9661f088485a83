//! All triangles that emit, as one light.

use glam::Vec3;
use rustc_hash::FxHashMap;

use super::glow::measure_glow;
use super::interface::{Light, LightSample, Receiver};
use super::tree::{Cluster, LightTree};
use crate::bsdf::ray_flag;
use crate::geometry::{Bounds, Geometry, Primitive, Side, SurfacePoint, area_vector};
use crate::material::Material;
use crate::simd::{Float, LANES, Mask, Packed, Real, Row, Simd, Triple, Uint, record};

/// A shadow ray stops this share of its length short, so that the neighbouring triangles cast no shadow.
const SHORTFALL: f32 = 1e-4;

#[derive(Default)]
pub struct MeshLights {
    triangles: Vec<Packed<EmissiveTriangle>>,
    /// The index of each, by its object and its index there.
    indices: FxHashMap<[u32; 2], u32>,
    /// The mean radiance of each.
    glows: Vec<f32>,
    /// The rays that do not see each.
    hidden_from: Vec<u32>,
    tree: LightTree,
}

record! {
    struct EmissiveTriangle {
        /// In world space.
        corners: [Triple<F>; 3],
        primitive: Primitive<F>,
        area: F,
        /// Outward and of unit length.
        normal: Triple<F>,
        /// The greatest cosine between that and a ray that sees it: 0 for a twin, and else 1.
        most_cos: F,
    }
}

impl MeshLights {
    /// `viewer` is where the camera is.
    pub fn new(geometry: &Geometry, materials: &[Material], viewer: Vec3) -> Self {
        let emits = |material: u32| materials[material as usize].emission.is_some();
        let objects =
            (0..geometry.objects.len() as u32).filter(|&object| geometry.materials(object).iter().any(|&m| emits(m)));

        let mut lights = Self::default();
        let mut clusters = Vec::new();
        for object in objects {
            let is_opaque = geometry.materials(object).iter().all(|&material| materials[material as usize].is_opaque());
            let outside = outward_sign(geometry, object, viewer).filter(|_| is_opaque);
            let handedness = geometry.placements[object as usize].get().normal_scale.signum();

            for (triangle, corners) in (0..).zip(geometry.triangles(object)) {
                let primitive = Primitive::new(object, triangle);
                let area = (area_vector(corners).length() * 0.5) as f32;
                if !(emits(geometry.material(primitive)) && area > 0.0) {
                    continue;
                }
                let winding = area_vector(corners).normalize().as_vec3();
                let is_twin = geometry.mesh(object).triangles[triangle as usize].side != Side::Both;
                let sign = if is_twin { Some(handedness) } else { outside };

                lights.indices.insert([object, triangle], clusters.len() as u32);
                lights.triangles.push(Packed::new(EmissiveTriangle {
                    corners: corners.map(Triple::from),
                    primitive,
                    area,
                    normal: (winding * handedness).into(),
                    most_cos: f32::from(!is_twin),
                }));
                lights.hidden_from.push(geometry.objects[object as usize].hidden_from.0 & !ray_flag::SHADOW);
                let axis = winding * sign.unwrap_or(1.0);
                let bounds = Bounds::of(corners);
                clusters.push(Cluster { bounds, intensity: area, axis, spread: 0.0, is_two_sided: sign.is_none() });
            }
        }

        // So far the intensities are only areas.
        let surfaces = lights.triangles.iter().map(|triangle| (triangle.get().primitive, triangle.get().normal.into()));
        let glows = measure_glow(geometry, materials, surfaces.collect());
        for (cluster, radiance) in clusters.iter_mut().zip(&glows) {
            cluster.intensity *= radiance;
        }
        Self { tree: LightTree::new(&clusters), glows, ..lights }
    }

    pub fn is_empty(&self) -> bool {
        self.triangles.is_empty()
    }

    /// Per area, of sampling a place on `primitive` from `receiver`, for the `active` lanes.
    #[inline(always)]
    pub fn area_pdf<S: Simd>(
        &self,
        receiver: &Receiver<S>,
        primitive: Primitive<Float<S>>,
        active: Mask<S>,
    ) -> Float<S> {
        let places = receiver.places();
        let objects = primitive.object.get().to_array();
        let triangles = primitive.triangle.get().to_array();
        let mut pdf = Row::ZERO;
        for lane in active.lanes() {
            if let Some(&index) = self.indices.get(&[objects[lane], triangles[lane]]) {
                let area = self.triangles[index as usize].get().area;
                pdf.0[lane] = self.tree.probability::<S>(places[lane], index as usize) / area;
            }
        }
        Float::from(&pdf)
    }
}

impl Light for MeshLights {
    #[inline(always)]
    fn sample<S: Simd>(&self, receiver: &Receiver<S>, [pick, across]: [Float<S>; 2]) -> LightSample<S> {
        // Pick a triangle. What is left of the number is uniform again.
        let mut indices = [0; LANES];
        let mut probability = Row::ZERO;
        let mut rest = pick.row();
        for (lane, place) in receiver.places().into_iter().enumerate() {
            let choice = self.tree.choose::<S>(place, rest.0[lane]);
            indices[lane] = choice.emitter;
            probability.0[lane] = choice.probability;
            rest.0[lane] = choice.rest;
        }
        let EmissiveTriangle { corners: [a, b, c], primitive, area, normal, most_cos } =
            Packed::gather::<S>(|lane| &self.triangles[indices[lane]]);

        // Pick a place in it uniformly.
        let depth = Float::from(&rest).sqrt();
        let emitter = SurfacePoint { primitive, u: depth * across, v: depth * across.one_minus() };
        let to_light = (b - a).mul_add(emitter.u, (c - a).mul_add(emitter.v, a)) - receiver.position;
        let direction = to_light.normalize();
        let distance = to_light.length();

        // From area to solid angle.
        let cos = normal.dot(direction).min(1.0);
        let pdf = distance.squared() * &probability / (area * cos.abs());
        let weight = Triple::splat(Float::one_if(cos.at_most(most_cos)).safe_div(pdf));
        let emitter_glow = Float::from_fn(|lane| self.glows[indices[lane]]);
        let hidden_from = Uint::load(&indices.map(|index| self.hidden_from[index]));
        LightSample {
            direction,
            distance: distance * (1.0 - SHORTFALL),
            weight,
            pdf,
            emitter,
            emitter_glow,
            hidden_from,
        }
    }
}

/// For an object that is closed and does not hold the `viewer`, 1 if its triangles wind outwards, or else -1. What
/// such an object emits inwards is hardly ever seen.
fn outward_sign(geometry: &Geometry, object: u32, viewer: Vec3) -> Option<f32> {
    let bounds = geometry.mesh(object).rest_bounds.transformed(geometry.pose(object).transform);
    let cone = |corners: [Vec3; 3]| area_vector(corners).dot((corners[0] - bounds.centre()).as_dvec3());
    let volume: f64 = geometry.triangles(object).map(cone).sum();
    let holds_viewer = viewer.clamp(bounds.low, bounds.high) == viewer;
    (volume != 0.0 && !holds_viewer && geometry.mesh(object).is_watertight()).then_some(volume.signum() as f32)
}
