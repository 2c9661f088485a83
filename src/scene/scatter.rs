//! Copies of a mesh, strewn over an object's surface as instances.

use std::f32::consts::TAU;

use glam::{Affine3A, Quat, Vec2, Vec3};

use crate::error::{Error, Result};
use crate::geometry::{Geometry, Object, area_vector};
use crate::limits;
use crate::sampling::Distribution;
use crate::schema::{Link, Settings};
use crate::shading::{Evaluator, Material, Point};

pub struct Scatter {
    /// The object to cover.
    pub ground: u32,
    pub copy: Object,
    /// A material and one of its outputs.
    pub density: Option<(u32, Link)>,
    pub settings: Settings,
    pub place: String,
}

impl Scatter {
    /// `stream` keeps scatters with the same seed apart.
    pub fn strew(&self, stream: u64, geometry: &mut Geometry, materials: &[Material]) -> Result<()> {
        let areas: Vec<_> = geometry.triangles(self.ground).map(|corners| area_vector(corners).length()).collect();
        let triangles = Distribution::new(areas.into_iter());
        let count = if triangles.is_empty() { 0 } else { self.settings.whole("count") };
        let probe = self.density.map(|(material, link)| materials[material as usize].probe(link)).transpose()?;
        let sizes = self.settings.triple("scale");
        let reach = geometry.meshes[self.copy.mesh as usize].rest_bounds.magnitude();
        if sizes.abs().max_element() * reach > limits::MAGNITUDE {
            return Err(
                Error::new(format!("the copies are larger than the limit of {:e}", limits::MAGNITUDE)).at(&self.place)
            );
        }
        // Each place has its own numbers, so a change of density moves no copy that stays.
        let seed = u64::from(self.settings.whole("seed")) << 32 ^ stream.wrapping_mul(0xd1b5_4a32_d192_ed03);
        let dice = |place: u32| -> [f32; 9] {
            std::array::from_fn(|draw| split_mix(seed ^ (u64::from(place) * 16 + draw as u64)))
        };
        for first in (0..count).step_by(1 << 14) {
            let places: Vec<_> = (first..count.min(first + (1 << 14)))
                .map(|place| {
                    let [jitter, depth, across, rest @ ..] = dice(place);
                    let (triangle, _) = triangles.pick(
                        (((f64::from(place) + f64::from(jitter)) / f64::from(count)) as f32).min(1.0 - f32::EPSILON),
                    );
                    (triangle as u32, [depth.sqrt() * across, depth.sqrt() * (1.0 - across)], rest)
                })
                .collect();
            let points: Vec<_> =
                places.iter().map(|&(triangle, weights, _)| Point::on(self.ground, triangle, weights)).collect();
            let densities = probe.as_ref().map(|probe| Evaluator::new(geometry, 0.0).triples(probe, &points));
            for (index, (triangle, weights, [chance, random, pose @ ..])) in places.into_iter().enumerate() {
                if densities.as_ref().is_none_or(|densities| chance < densities[index].dot(crate::color::LUMINANCE)) {
                    geometry.add(self.copy, self.pose(geometry, triangle, weights, pose), random);
                }
            }
        }
        Ok(())
    }

    fn pose(
        &self,
        geometry: &Geometry,
        triangle: u32,
        [u, v]: [f32; 2],
        [size, turn, tilt, towards]: [f32; 4],
    ) -> Affine3A {
        let mesh = geometry.mesh(self.ground);
        let transform = geometry.transform(self.ground);
        let settings = &self.settings;
        let triangle = &mesh.triangles[triangle as usize];
        let between = |[a, b, c]: [Vec3; 3]| a + (b - a) * u + (c - a) * v;
        let smooth = between(triangle.corners.map(|corner| mesh.normals[corner.normal as usize]));
        let local = smooth.normalize_or(area_vector(mesh.corners(triangle)).normalize_or_zero().as_vec3());
        let normal = transform.matrix3.inverse().transpose().mul_vec3(local).normalize_or(Vec3::Z);
        let rotation = Quat::IDENTITY.slerp(Quat::from_rotation_arc(Vec3::Z, normal), settings.number("align"))
            * Quat::from_axis_angle(
                Vec2::from_angle(towards * TAU).extend(0.0),
                tilt.sqrt() * settings.number("tilt").to_radians(),
            )
            * Quat::from_rotation_z((turn - 0.5) * settings.number("turn").to_radians());
        let sizes = settings.triple("scale");
        let position = transform.transform_point3(between(mesh.corners(triangle)));
        Affine3A::from_scale_rotation_translation(Vec3::splat(sizes.x + (sizes.y - sizes.x) * size), rotation, position)
    }
}

/// A number in 0..1, by the mixer of SplitMix64 (Steele, Lea and Flood 2014).
fn split_mix(index: u64) -> f32 {
    let mut bits = index.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    (bits >> 40) as f32 / (1 << 24) as f32
}
