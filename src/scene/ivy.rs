//! Grows the ivy that a scene asks for, and adds it to the geometry.

use glam::{DVec3, Vec3};

use super::description::{IvyDescription, Model};
use super::objects::GeometryBuilder;
use super::settings::IvySettings;
use crate::color::LUMINANCE;
use crate::error::Result;
use crate::geometry::bvh::Bvh;
use crate::geometry::{Bounds, Pose};
use crate::ivy::{Habit, Roots, Support, grow};
use crate::schema::Settings;
use crate::shading::{PathSegment, evaluate_at};

/// The defaults: how many leaves fit along an object's diagonal, and the share of it that the first shoots run.
const LEAVES_ACROSS: f32 = 36.0;
const LENGTH: f32 = 0.8;

pub struct GrownIvy {
    /// The object that the plant is on, and the plant's index among that object's.
    pub host: u32,
    pub index: usize,
    pub settings: Settings,
    /// The plant's habit, with all defaults worked out.
    pub habit: Habit,
    /// The objects of the plant's stems and of its leaves.
    pub objects: [u32; 2],
    pub leaves: usize,
}

impl GeometryBuilder<'_> {
    /// Grows one plant on the description with the index `host`, and over all described objects, which are in `bvh`.
    pub fn grow_ivy(&mut self, description: &IvyDescription, host: u32, bvh: &Bvh, origin: DVec3) -> Result<GrownIvy> {
        let settings: IvySettings = description.settings();
        let object = self.firsts[host as usize];
        let material = &self.materials[self.geometry.materials(object)[0] as usize];
        let program = description.density.map(|link| material.compile_output(link)).transpose()?;
        let mut density = |point| match &program {
            Some(program) => evaluate_at(&self.geometry, program, [PathSegment::at(point)])[0].dot(LUMINANCE),
            None => 1.0,
        };

        let mut support = Support::new(&self.geometry, bvh, object, self.described, &mut density);
        let habit = habit(&settings, support.bounds);
        let roots = match &settings.roots {
            Some(places) => Roots::At(places.iter().map(|place| (place - origin).as_vec3()).collect()),
            None => Roots::Count(settings.root_count),
        };
        let plant = grow(&habit, &roots, &mut support).map_err(|error| error.within("ivy").at(&description.place))?;

        let first = self.geometry.objects.len() as u32;
        for (mesh, material) in plant.meshes(habit.leaf_size).into_iter().zip(description.materials) {
            self.geometry.meshes.push(mesh);
            let mesh = self.geometry.meshes.len() as u32 - 1;
            let model = Model { mesh, materials: vec![material], hidden_from: Default::default() };
            self.add(&model, Pose::default(), &description.place)?;
        }
        let IvyDescription { index, given, .. } = description;
        Ok(GrownIvy {
            host,
            index: *index,
            settings: given.clone(),
            habit,
            objects: [first, first + 1],
            leaves: plant.leaves.len(),
        })
    }
}

fn habit(settings: &IvySettings, host: Bounds) -> Habit {
    let IvySettings { branching, gravity, adhesion, leaf_density, seed, .. } = *settings;
    let diagonal = host.size().as_dvec3().length() as f32;
    Habit {
        leaf_size: settings.leaf_size.unwrap_or(diagonal / LEAVES_ACROSS).max(f32::MIN_POSITIVE),
        length: settings.length.unwrap_or(diagonal * LENGTH),
        branching,
        gravity,
        adhesion,
        leaf_density,
        light: settings.light.normalize_or(Vec3::Z),
        seed,
    }
}
