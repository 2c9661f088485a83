//! Finds the poses of copies that are scattered over an object's surface.

use std::f32::consts::TAU;

use glam::{Affine3A, Quat, Vec2, Vec3};

use super::description::ScatterDescription;
use super::settings::ScatterSettings;
use crate::color::LUMINANCE;
use crate::error::{Error, Result};
use crate::geometry::{Geometry, Pose, SurfacePoint, area_vector};
use crate::limits;
use crate::material::Material;
use crate::noise::random_unit;
use crate::sampling::Distribution;
use crate::shading::{PathSegment, evaluate_at};

/// The candidates whose density is evaluated together.
const CHUNK: u32 = 1 << 14;

/// The decision that one of a candidate's random numbers is for.
#[derive(Clone, Copy)]
enum Draw {
    Triangle,
    Depth,
    Across,
    Survival,
    ObjectRandom,
    Size,
    Turn,
    Tilt,
    TiltDirection,
}

/// A point on the ground where a copy may stand.
struct Candidate {
    numbers: Numbers,
    point: SurfacePoint,
}

/// One candidate's random numbers. Each has its own, so a change of density moves no copy that stays.
#[derive(Clone, Copy)]
struct Numbers {
    seed: u64,
    candidate: u32,
}

impl Numbers {
    /// A number in 0..1.
    fn get(self, draw: Draw) -> f32 {
        let index = self.seed ^ (u64::from(self.candidate) << 4 | draw as u64);
        random_unit(index)
    }
}

/// The copies on the object `ground`. `stream` keeps scatters with the same seed apart.
pub fn scatter(
    description: &ScatterDescription,
    stream: u64,
    ground: u32,
    geometry: &Geometry,
    materials: &[Material],
) -> Result<Vec<Pose>> {
    let settings = &description.settings;
    let mesh = &geometry.meshes[description.model.mesh as usize];
    let reach = mesh.rest_bounds.magnitude() + mesh.origin.length() as f32;
    if settings.scale.abs().max_element() * reach > limits::MAGNITUDE {
        let error = Error::new(format!("the copies are larger than the limit of {:e}", limits::MAGNITUDE));
        return Err(error.at(&description.place));
    }
    let material = &materials[geometry.materials(ground)[0] as usize];
    let density = description.density.map(|link| material.compile_output(link)).transpose()?;

    // Candidates are stratified over the ground's area.
    let areas: Vec<_> = geometry.triangles(ground).map(|corners| area_vector(corners).length()).collect();
    let triangles = Distribution::new(areas.into_iter());
    let count = if triangles.is_empty() { 0 } else { settings.count };
    // Any large odd number spreads the streams over the bits.
    let seed = u64::from(settings.seed) << 32 ^ stream.wrapping_mul(0xd1b5_4a32_d192_ed03);
    let candidate = |index: u32| {
        let numbers = Numbers { seed, candidate: index };
        let stratum = (f64::from(index) + f64::from(numbers.get(Draw::Triangle))) / f64::from(count);
        let (triangle, _) = triangles.pick((stratum as f32).min(1.0 - f32::EPSILON));
        let depth = numbers.get(Draw::Depth).sqrt();
        let across = numbers.get(Draw::Across);
        Candidate {
            numbers,
            point: SurfacePoint::new(ground, triangle as u32, [depth * across, depth * (1.0 - across)]),
        }
    };

    // Each candidate stays with the chance that the density gives.
    let mut poses = Vec::new();
    for first in (0..count).step_by(CHUNK as usize) {
        let candidates: Vec<_> = (first..count.min(first + CHUNK)).map(candidate).collect();
        let points = candidates.iter().map(|candidate| PathSegment::at(candidate.point));
        let densities = density.as_ref().map(|program| evaluate_at(geometry, program, points));
        for (index, candidate) in candidates.iter().enumerate() {
            let chance = densities.as_ref().map_or(1.0, |densities| densities[index].dot(LUMINANCE));
            if candidate.numbers.get(Draw::Survival) < chance {
                let mut pose = pose(candidate, settings, geometry);
                pose.transform.translation += pose.transform.matrix3 * mesh.origin.as_vec3a();
                poses.push(pose);
            }
        }
    }
    Ok(poses)
}

fn pose(candidate: &Candidate, settings: &ScatterSettings, geometry: &Geometry) -> Pose {
    let SurfacePoint { primitive, u, v } = candidate.point;
    let ground = primitive.object.get();

    // Find the position and the normal.
    let mesh = geometry.mesh(ground);
    let to_world = geometry.pose(ground).transform;
    let triangle = &mesh.triangles[primitive.triangle.get() as usize];
    let between = |[a, b, c]: [Vec3; 3]| a + (b - a) * u + (c - a) * v;
    let position = to_world.transform_point3(between(mesh.corners(triangle)));
    let smooth = between(triangle.corners.map(|corner| mesh.normals[corner.normal as usize]));
    let outward = smooth.normalize_or(area_vector(mesh.corners(triangle)).normalize_or_zero().as_vec3());
    let normal = to_world.matrix3.inverse().transpose().mul_vec3(outward).normalize_or(Vec3::Z);

    // Turn the copy about its own axis, tilt it, and lean it towards the normal.
    let draw = |draw| candidate.numbers.get(draw);
    let turn = Quat::from_rotation_z((draw(Draw::Turn) - 0.5) * settings.turn.to_radians());
    let tilt_axis = Vec2::from_angle(draw(Draw::TiltDirection) * TAU).extend(0.0);
    let tilt = Quat::from_axis_angle(tilt_axis, draw(Draw::Tilt).sqrt() * settings.tilt.to_radians());
    let align = Quat::IDENTITY.slerp(Quat::from_rotation_arc(Vec3::Z, normal), settings.align);

    let size = settings.scale.x + (settings.scale.y - settings.scale.x) * draw(Draw::Size);
    let transform = Affine3A::from_scale_rotation_translation(Vec3::splat(size), align * tilt * turn, position);
    Pose { transform, random: draw(Draw::ObjectRandom) }
}
