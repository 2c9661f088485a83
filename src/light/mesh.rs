//! All triangles that emit, as one light.

use glam::Vec3;
use rustc_hash::FxHashMap;

use super::emission::mean_radiances;
use super::interface::{Light, LightSample, Receiver};
use super::tree::{Choices, Cluster, LightTree};
use crate::bsdf::ray_flag;
use crate::geometry::{Bounds, Geometry, Primitive, Side, SurfacePoint, area_vector};
use crate::material::Material;
use crate::simd::{Float, Integer, Mask, Packed, Real, Row, Simd, Triple, Uint, record};

/// The share of its length by which a shadow ray stops short, so that the neighbouring triangles cast no shadow.
const SHORTFALL: f32 = 1e-4;

#[derive(Default)]
pub struct MeshLights {
    triangles: Vec<Packed<EmissiveTriangle>>,
    /// The index of each triangle in that list, by its object and its index there.
    indices: FxHashMap<[u32; 2], u32>,
    /// The mean radiance of each triangle.
    radiances: Vec<f32>,
    /// The rays that do not see each triangle.
    hidden_from: Vec<u32>,
    tree: LightTree,
    /// All triangles as one cluster that shines all round.
    pub total: Option<Cluster>,
}

record! {
    struct EmissiveTriangle {
        /// The corners in world space.
        corners: [Triple<F>; 3],
        primitive: Primitive<F>,
        area: F,
        /// The outward unit normal.
        normal: Triple<F>,
        /// The triangle's [`Side`]. One of a double-sided pair is seen only from its outside.
        side: Integer<F>,
    }
}

impl MeshLights {
    /// Collects the emissive triangles. `viewer` is where the camera is.
    pub fn new(geometry: &Geometry, materials: &[Material], viewer: Vec3) -> Self {
        let emits = |material: u32| materials[material as usize].emission.is_some();
        let lights_anything = |&object: &u32| {
            const BOUNCES: u32 = ray_flag::DIFFUSE | ray_flag::GLOSSY | ray_flag::TRANSMISSION;
            let is_met = geometry.objects[object as usize].hidden_from.0 & BOUNCES != BOUNCES;
            is_met && geometry.materials(object).iter().any(|&material| emits(material))
        };
        let objects = (0..geometry.objects.len() as u32).filter(lights_anything);

        let mut lights = Self::default();
        let mut clusters = Vec::new();
        for object in objects {
            let is_opaque = geometry.materials(object).iter().all(|&material| materials[material as usize].is_opaque());
            let outward = if is_opaque { outward_winding(geometry, object, viewer) } else { None };
            let is_mirrored = geometry.placements[object as usize].get().normal_scale < 0.0;
            let handedness = if is_mirrored { Winding::Clockwise } else { Winding::Anticlockwise };

            for (triangle, corners) in (0..).zip(geometry.triangles(object)) {
                let primitive = Primitive::new(object, triangle);
                let area = (area_vector(corners).length() * 0.5) as f32;
                if !(emits(geometry.material(primitive)) && area > 0.0) {
                    continue;
                }
                let side = geometry.mesh(object).triangles[triangle as usize].side;

                lights.indices.insert([object, triangle], clusters.len() as u32);
                lights.triangles.push(Packed::new(EmissiveTriangle {
                    corners: corners.map(Triple::from),
                    primitive,
                    area,
                    normal: handedness.normal(corners).into(),
                    side: Integer::new(side as u32),
                }));
                lights.hidden_from.push(geometry.objects[object as usize].hidden_from.0 & !ray_flag::SHADOW);

                // The light tree needs to know whether the triangle shines to one side only, and to which.
                let shining = if side == Side::Both { outward } else { Some(handedness) };
                let axis = shining.unwrap_or(Winding::Anticlockwise).normal(corners);
                let bounds = Bounds::of(corners);
                clusters.push(Cluster { bounds, intensity: area, axis, spread: 0.0, is_two_sided: shining.is_none() });
            }
        }

        // Each cluster's intensity is its area so far, and is still to be multiplied by its radiance.
        let surfaces = lights.triangles.iter().map(|triangle| (triangle.get().primitive, triangle.get().normal.into()));
        let radiances = mean_radiances(geometry, materials, surfaces.collect());
        for (cluster, radiance) in clusters.iter_mut().zip(&radiances) {
            cluster.intensity *= radiance;
        }
        let total = clusters.iter().copied().reduce(Cluster::joined).map(|all| Cluster { axis: Vec3::ZERO, ..all });
        Self { tree: LightTree::new(&clusters), radiances, total, ..lights }
    }

    pub fn is_empty(&self) -> bool {
        self.triangles.is_empty()
    }

    /// The pdf per area of sampling a point on `primitive` from `receiver`, for the `active` lanes.
    #[inline(always)]
    pub fn area_pdf<S: Simd>(
        &self,
        receiver: &Receiver<S>,
        primitive: Primitive<Float<S>>,
        active: Mask<S>,
    ) -> Float<S> {
        let points = receiver.points();
        let objects = primitive.object.get().to_array();
        let triangles = primitive.triangle.get().to_array();
        let mut pdf = Row::ZERO;
        for lane in active.lanes() {
            if let Some(&index) = self.indices.get(&[objects[lane], triangles[lane]]) {
                let area = self.triangles[index as usize].get().area;
                pdf.0[lane] = self.tree.probability::<S>(points[lane], index as usize) / area;
            }
        }
        Float::from(&pdf)
    }
}

impl Light for MeshLights {
    #[inline(always)]
    fn sample<S: Simd>(&self, receiver: &Receiver<S>, [pick, across]: [Float<S>; 2]) -> LightSample<S> {
        // Pick a triangle, and then a point in it uniformly.
        let Choices { emitters, probability, rest } = self.tree.choose_each(receiver.points(), pick);
        let indices = emitters.map(|index| index as usize);
        let EmissiveTriangle { corners: [a, b, c], primitive, area, normal, side } =
            Packed::gather::<S>(|lane| &self.triangles[indices[lane]]);

        let depth = rest.sqrt();
        let emitter = SurfacePoint { primitive, u: depth * across, v: depth * across.one_minus() };
        let to_light = (b - a).mul_add(emitter.u, (c - a).mul_add(emitter.v, a)) - receiver.position;
        let direction = to_light.normalize();
        let distance = to_light.length();

        // Convert the pdf from area to solid angle.
        let cos = normal.dot(direction).min(1.0);
        let pdf = distance.squared() * probability / (area * cos.abs());
        let is_seen = side.get().equals(Side::Both as u32) | cos.at_most(0.0);
        let weight = Triple::splat(Float::one_if(is_seen).safe_div(pdf));
        let emitter_radiance = Float::from_fn(|lane| self.radiances[indices[lane]]);
        let hidden_from = Uint::load(&indices.map(|index| self.hidden_from[index]));
        LightSample {
            direction,
            distance: distance * (1.0 - SHORTFALL),
            weight,
            pdf,
            emitter,
            emitter_radiance,
            hidden_from,
        }
    }
}

/// The way in which a triangle's corners run, seen from one of its sides.
#[derive(Clone, Copy)]
enum Winding {
    Anticlockwise,
    Clockwise,
}

impl Winding {
    /// The unit normal on the side from which `corners` run this way.
    fn normal(self, corners: [Vec3; 3]) -> Vec3 {
        let normal = area_vector(corners).normalize().as_vec3();
        match self {
            Self::Anticlockwise => normal,
            Self::Clockwise => -normal,
        }
    }
}

/// How an object's triangles wind from outside, if it is closed and does not hold the `viewer`. What such an object
/// emits inwards is hardly ever seen.
fn outward_winding(geometry: &Geometry, object: u32, viewer: Vec3) -> Option<Winding> {
    let bounds = geometry.mesh(object).rest_bounds.transformed(geometry.pose(object).transform);
    let cone = |corners: [Vec3; 3]| area_vector(corners).dot((corners[0] - bounds.centre()).as_dvec3());
    let volume: f64 = geometry.triangles(object).map(cone).sum();
    let holds_viewer = viewer.clamp(bounds.low, bounds.high) == viewer;
    if volume == 0.0 || holds_viewer || !geometry.mesh(object).is_watertight() {
        return None;
    }
    Some(if volume > 0.0 { Winding::Anticlockwise } else { Winding::Clockwise })
}
