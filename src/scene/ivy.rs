//! Grows the ivy that a scene asks for, and adds it to the geometry.

use glam::{DVec3, Vec3};

use super::description::{IvyDescription, Model};
use super::objects::GeometryBuilder;
use super::settings::{IvySettings, RootPlace};
use crate::color::LUMINANCE;
use crate::error::Result;
use crate::geometry::bvh::Bvh;
use crate::geometry::{Bounds, Pose};
use crate::ivy::{Habit, Plant, Rooting, Roots, Support, Wood, grow};
use crate::schema::{Setting, Settings};
use crate::shading::{PathSegment, evaluate_at};

/// The defaults: how many leaves fit along an object's diagonal, and the share of it that the first shoots run.
const LEAVES_ACROSS: f32 = 36.0;
const LENGTH: f32 = 0.8;

/// The size of a real leaf's card in metres, and the fewest and the most of those that may fit along the diagonal.
const REAL_LEAF: f32 = 0.13;
const REAL_LEAVES_ACROSS: [f32; 2] = [16.0, 90.0];

pub struct GrownIvy {
    /// The object that the plant is on, and the plant's index among that object's.
    pub host: u32,
    pub index: usize,
    /// The index of that object's mesh in the geometry's objects.
    pub support: u32,
    pub settings: Settings,
    /// The plant's habit, with all defaults worked out.
    pub habit: Habit,
    /// The objects of the plant's stems and of its leaves.
    pub objects: [u32; 2],
    pub plant: Plant,
}

impl GrownIvy {
    /// The value of one of the plant's keys, even if its default had to be worked out.
    pub fn setting(&self, name: &str) -> Option<Setting> {
        self.settings.get(name).cloned().or_else(|| match name {
            "leaf_size" => Some(self.habit.leaf_size.into()),
            "length" => Some(self.habit.length.into()),
            _ => None,
        })
    }

    /// The places where the plant starts, measured from the scene's origin.
    pub fn roots(&self) -> impl Iterator<Item = Vec3> {
        self.plant.nodes.iter().take_while(|node| node.parent.is_none()).map(|node| node.position)
    }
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
        let habit = description.habit(support.bounds);
        let roots = match &settings.roots {
            Some(places) => Roots::At(places.iter().map(|place| (place - origin).as_vec3()).collect()),
            None => Roots::Count(
                settings.root_count,
                match settings.rooting {
                    RootPlace::Foot => Rooting::Foot,
                    RootPlace::Ground => Rooting::Ground,
                    RootPlace::Top => Rooting::Top,
                },
            ),
        };
        let plant = grow(&habit, &roots, &mut support).map_err(|error| error.within("ivy").at(&description.place))?;

        let first = self.geometry.objects.len() as u32;
        let materials = [vec![description.stem_material], description.leaf_materials.clone()];
        for (mesh, materials) in plant.meshes(&habit, materials[1].len()).into_iter().zip(materials) {
            self.geometry.meshes.push(mesh);
            let mesh = self.geometry.meshes.len() as u32 - 1;
            let model = Model { mesh, materials, hidden_from: Default::default() };
            self.add(&model, Pose::default(), &description.place)?;
        }
        let IvyDescription { index, given, .. } = description;
        Ok(GrownIvy {
            host,
            index: *index,
            support: object,
            settings: given.clone(),
            habit,
            objects: [first, first + 1],
            plant,
        })
    }
}

impl IvyDescription {
    /// The plant's habit on a `host` with these bounds.
    pub fn habit(&self, host: Bounds) -> Habit {
        let settings = self.settings();
        let diagonal = host.size().as_dvec3().length() as f32;
        let [fewest, most] = REAL_LEAVES_ACROSS;
        let is_real = settings.kind.is_some() && self.is_in_metres;
        let leaves_across = if is_real { (diagonal / REAL_LEAF).clamp(fewest, most) } else { LEAVES_ACROSS };
        Habit {
            leaf_size: settings.leaf_size.unwrap_or(diagonal / leaves_across).max(f32::MIN_POSITIVE),
            length: settings.length.unwrap_or(diagonal * LENGTH),
            branching: settings.branching,
            gravity: settings.gravity,
            adhesion: settings.adhesion,
            leaf_density: settings.leaf_density,
            climb: settings.climb,
            trailing: settings.trailing,
            patchiness: settings.patchiness,
            clearing: settings.clearing,
            shingle: settings.shingle,
            fold: settings.fold,
            wood: Wood { thickness: settings.stem_thickness, gnarl: settings.gnarl, rootlets: settings.rootlets },
            is_smooth: settings.smooth,
            light: settings.light.normalize_or(Vec3::Z),
            seed: settings.seed,
        }
    }
}
