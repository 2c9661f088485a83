//! Reads `[[objects]]`, with their meshes and their scatters.

use glam::{Affine3A, DAffine3, EulerRot, Mat3, Quat, Vec3};

use super::document::Entry;
use super::kinds::Kind;
use super::materials::Materials;
use super::models::{ModelKey, ModelSource, Models};
use super::tables::{check_table, list_of_tables, named_tables};
use super::values;
use crate::error::{Error, Result};
use crate::geometry::MeshAttribute;
use crate::limits;
use crate::noise::cell_noise;
use crate::scene::description::{
    Instance, IvyDescription, MeshDescription, Model, ObjectDescription, PartDescription, ScatterDescription,
};
use crate::scene::instances;
use crate::scene::loader::Loader;
use crate::scene::settings::{
    IvySettings, ModelSettings, ObjectSettings, ScatterSettings, Visibility, object_keys, scatter_keys,
};
use crate::schema::{Key, KeyKind, Link, ReadTable, Settings, Table};

pub struct ObjectReader<'a> {
    materials: &'a mut Materials,
    loader: &'a mut Loader,
    models: Models,
}

impl<'a> ObjectReader<'a> {
    pub fn new(materials: &'a mut Materials, loader: &'a mut Loader) -> Self {
        Self { materials, loader, models: Models::default() }
    }

    pub fn into_meshes(self) -> Vec<MeshDescription> {
        self.models.meshes
    }

    /// Reads the objects, leaving out those whose model cannot be read.
    pub fn read_objects(&mut self, root: Entry) -> Vec<ObjectDescription> {
        let tables = list_of_tables(root, "objects", self.loader);
        self.models = Models::reading_ahead(tables.iter().filter_map(|table| table.get("mesh")?.file()).collect());
        (0..).zip(tables).filter_map(|(index, table)| self.read_object(index, table)).collect()
    }

    fn read_object(&mut self, index: u32, table: Entry) -> Option<ObjectDescription> {
        let subject = format!("object {index}");
        let settings = check_table(Some(table), object_keys(), &subject, self.loader);
        let scatters = list_of_tables(table, "scatter", self.loader);
        let ivies = list_of_tables(table, "ivy", self.loader);
        let is_ground = !(scatters.is_empty() && ivies.is_empty());
        let parts = self.read_model(&settings, is_ground, table, &subject);

        let ground = parts.as_ref().map(|parts| &parts[0].model);
        let scatters = scatters.into_iter().filter_map(|table| self.read_scatter(table, ground, &subject)).collect();
        let ivies = ivies.into_iter().enumerate();
        let ivies = ivies.filter_map(|(index, table)| self.read_ivy(index, table, ground, &subject)).collect();
        let attributes = self.read_attributes(table, &subject);

        let placed = self.read_instances(ObjectSettings::read(&settings), index, is_ground);
        let parts = parts?.into_iter().map(|part| self.place(part, placed.as_ref().map_err(Clone::clone)?));
        let parts = parts.collect::<Result<_>>().map_err(|error| error.within(&subject).at(table.place()));
        let parts = self.loader.errors.keep(parts)?;
        Some(ObjectDescription { parts, attributes, scatters, ivies, is_backdrop: false, place: table.place() })
    }

    /// The places where the object with this `index` stands: one, unless it has `instances`.
    fn read_instances(&mut self, settings: ObjectSettings, index: u32, is_ground: bool) -> Result<Vec<Instance>> {
        let ObjectSettings { position, rotation, shear, scale, random, instances } = settings;
        let [x, y, z] = rotation.map(f32::to_radians).to_array();
        let rotation = Quat::from_euler(EulerRot::ZYX, z, y, x);
        let shear = Mat3::from_cols(Vec3::X, Vec3::new(shear.x, 1.0, 0.0), Vec3::new(shear.y, shear.z, 1.0));
        let linear = Affine3A::from_mat3(Mat3::from_quat(rotation) * shear * Mat3::from_diagonal(scale)).as_daffine3();
        let transform = DAffine3::from_translation(position) * linear;

        let Some(file) = instances else {
            return Ok(vec![Instance { transform, random: random.unwrap_or_else(|| cell_noise(index)) }]);
        };
        if is_ground {
            return Err(Error::new("an object with `instances` cannot bear ivy or a scatter"));
        }
        self.loader.note_file(&file);
        let mut instances = instances::read(&file)?;
        instances.iter_mut().for_each(|instance| instance.transform = transform * instance.transform);
        Ok(instances)
    }

    /// Takes a `part` from the coordinates of its model to each of the places where its object stands.
    fn place(&self, part: PartDescription, places: &[Instance]) -> Result<PartDescription> {
        let count = part.instances.len() as u64 * places.len() as u64;
        if count > limits::COPIES.into() {
            return Err(Error::new(format!(
                "it has {count} instances of one mesh, and the limit is {}",
                limits::COPIES
            )));
        }
        let mesh = &self.models.meshes[part.model.mesh as usize].mesh;
        let mut instances = Vec::with_capacity(count as usize);
        for outer in places {
            for inner in &part.instances {
                let transform = outer.transform * inner.transform * DAffine3::from_translation(mesh.origin);
                let reach = mesh.rest_bounds.transformed(transform.as_affine3a()).magnitude();
                if reach > limits::MAGNITUDE || !transform.as_affine3a().is_finite() {
                    return Err(Error::new(format!(
                        "it reaches beyond the limit of {:e} from the origin",
                        limits::MAGNITUDE
                    )));
                }
                let random = if inner.random == 0.0 { outer.random } else { (outer.random + inner.random).fract() };
                instances.push(Instance { transform, random });
            }
        }
        Ok(PartDescription { instances, ..part })
    }

    fn read_attributes(&mut self, table: Entry, subject: &str) -> Vec<MeshAttribute> {
        let key = Key::new("attributes", KeyKind::Color, "");
        let entries = named_tables(table, "attributes", self.loader);
        let read = |(name, entry): (&str, Entry)| {
            let value = values::color(&key, entry)
                .map_err(|error| error.within(&format!("{subject}: `{name}`")).at(entry.place()));
            Some(MeshAttribute { values: vec![self.loader.errors.keep(value)?], ..MeshAttribute::new(name.into()) })
        };
        entries.into_iter().filter_map(read).collect()
    }

    fn read_scatter(&mut self, table: Entry, ground: Option<&Model>, object: &str) -> Option<ScatterDescription> {
        let subject = format!("{object}: scatter");
        let settings = check_table(Some(table), scatter_keys(), &subject, self.loader);
        let model = self.read_model(&settings, true, table, &subject)?.remove(0).model;
        let settings = ScatterSettings::read(&settings);

        let density = self.read_density(settings.density.as_deref(), table, ground?, &subject);
        Some(ScatterDescription { model, settings, density, place: table.place() })
    }

    fn read_ivy(&mut self, index: usize, table: Entry, host: Option<&Model>, object: &str) -> Option<IvyDescription> {
        let subject = format!("{object}: ivy");
        let given = check_table(Some(table), IvySettings::keys(), &subject, self.loader);
        let IvySettings { kind, stem_material, leaf_material, leaf_colors, density, .. } = ReadTable::read(&given);
        let kind = self.loader.errors.keep(Kind::read(kind))?;
        let given = kind.complete(given, self.loader);

        let stems = match stem_material {
            Some(name) => self.find_material(&name, table.get("stem_material")?, &subject),
            None => Some(kind.stem_material(self.materials, self.loader)),
        };
        let leaves = match leaf_material {
            Some(name) => self.find_material(&name, table.get("leaf_material")?, &subject).map(|only| vec![only]),
            None => Some(kind.leaf_materials(leaf_colors, self.materials, self.loader)),
        };
        let host = host?;
        Some(IvyDescription {
            index,
            given,
            density: self.read_density(density.as_deref(), table, host, &subject),
            stem_material: stems?,
            leaf_materials: leaves?,
            is_in_metres: self.models.is_in_metres(host.mesh),
            place: table.place(),
        })
    }

    /// The scene's material with this `name`, which `entry` gives.
    fn find_material(&mut self, name: &str, entry: Entry, subject: &str) -> Option<u32> {
        self.loader.errors.keep(self.materials.find(name).map_err(|error| error.within(subject).at(entry.place())))
    }

    /// The link of a table's `density`, into the first material of its `ground`.
    fn read_density(&mut self, text: Option<&str>, table: Entry, ground: &Model, subject: &str) -> Option<Link> {
        let entry = table.get("density")?;
        let material = &self.materials.all[ground.materials[0] as usize];
        // A material without nodes has errors, which have been reported.
        let text = text.filter(|_| !material.graph.nodes.is_empty())?;
        let context = format!("{subject}: {}", material.subject());
        self.loader
            .errors
            .keep(material.graph.find_value(text).map_err(|error| error.within(&context).at(entry.place())))
    }

    /// The parts of the model that a table asks for, in the model's own coordinates. If it `is_joined`, there is one.
    fn read_model(
        &mut self,
        settings: &Settings,
        is_joined: bool,
        table: Entry,
        subject: &str,
    ) -> Option<Vec<PartDescription>> {
        let hidden_from = Visibility::read(settings).hidden_from();
        let settings = ModelSettings::read(settings);
        let material =
            settings.material.as_ref().and_then(|name| self.find_material(name, table.get("material")?, subject));
        if table.table().is_some() && table.get("mesh").is_some() == table.get("shape").is_some() {
            self.loader.errors.push(Error::new(format!("{subject} needs either `mesh` or `shape`")).at(table.place()));
        }

        let source = match settings.mesh {
            Some(path) => ModelSource::File(path, settings.up),
            None => ModelSource::Shape(settings.shape?),
        };
        let key = ModelKey { source, subdivide: settings.subdivide, is_joined };
        let place_of = |key: &str| table.get(key).unwrap_or(table).place();
        let found = self.models.find(key, || place_of("subdivide"), self.loader);
        let index = self.loader.errors.keep(found.map_err(|error| error.at(place_of("mesh"))))?;

        // Give each part its materials, and each instance after the first a random number to add to the object's.
        let parts = self.models.all[index].parts.clone();
        let slot_count = |mesh: u32| self.models.meshes[mesh as usize].mesh.slots.len();
        let slot_materials = match material {
            Some(material) => parts.iter().map(|part| vec![material; slot_count(part.mesh)]).collect(),
            None => self.models.slot_materials(index, self.materials, self.loader),
        };
        let mut randoms = [0.0].into_iter().chain((1..).map(cell_noise));
        let mut described = Vec::new();
        for (part, materials) in parts.into_iter().zip(slot_materials) {
            let instances = part.instances.into_iter().zip(&mut randoms);
            let instances = instances.map(|(transform, random)| Instance { transform, random }).collect();
            described.push(PartDescription { model: Model { mesh: part.mesh, materials, hidden_from }, instances });
        }
        Some(described)
    }
}
