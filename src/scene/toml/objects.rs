//! Reads `[[objects]]`, with their meshes and their scatters.

use std::path::PathBuf;

use glam::{Affine3A, DAffine3, EulerRot, Mat3, Quat, Vec3};
use rustc_hash::FxHashMap;

use super::document::Entry;
use super::materials::Materials;
use super::tables::{check_table, list_of_tables, named_tables};
use super::values;
use crate::error::Error;
use crate::geometry::{MeshAttribute, obj, shapes};
use crate::limits;
use crate::noise::cell_noise;
use crate::scene::description::{IvyDescription, MeshDescription, Model, ObjectDescription, ScatterDescription};
use crate::scene::loader::Loader;
use crate::scene::mtl::Library;
use crate::scene::settings::{
    IvySettings, ModelSettings, ObjectSettings, ScatterSettings, Shape, UpAxis, Visibility, object_keys, scatter_keys,
};
use crate::schema::{Key, KeyKind, Link, ReadTable, Settings, Table};

pub struct ObjectReader<'a> {
    materials: &'a mut Materials,
    loader: &'a mut Loader,
    meshes: Vec<LoadedMesh>,
    /// The index of each mesh, by source and levels of subdivision. A mesh that cannot be read has none.
    known_meshes: FxHashMap<(MeshSource, u32), Option<u32>>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum MeshSource {
    File(PathBuf, UpAxis),
    Shape(Shape),
}

struct LoadedMesh {
    description: MeshDescription,
    /// The OBJ file, and the rest of each of its `mtllib` lines.
    path: PathBuf,
    libraries: Vec<String>,
    /// The material of each of the mesh's slots, once an object has needed them.
    slot_materials: Option<Vec<u32>>,
}

impl<'a> ObjectReader<'a> {
    pub fn new(materials: &'a mut Materials, loader: &'a mut Loader) -> Self {
        Self { materials, loader, meshes: Vec::new(), known_meshes: FxHashMap::default() }
    }

    pub fn into_meshes(self) -> Vec<MeshDescription> {
        self.meshes.into_iter().map(|mesh| mesh.description).collect()
    }

    /// Reads the objects, leaving out those whose mesh cannot be read.
    pub fn read_objects(&mut self, root: Entry) -> Vec<ObjectDescription> {
        let tables = list_of_tables(root, "objects", self.loader);
        (0..).zip(tables).filter_map(|(index, table)| self.read_object(index, table)).collect()
    }

    fn read_object(&mut self, index: u32, table: Entry) -> Option<ObjectDescription> {
        let subject = format!("object {index}");
        let settings = check_table(Some(table), object_keys(), &subject, self.loader);
        let model = self.read_model(&settings, table, &subject);
        let scatters = list_of_tables(table, "scatter", self.loader).into_iter();
        let scatters = scatters.filter_map(|table| self.read_scatter(table, model.as_ref(), &subject)).collect();
        let ivies = list_of_tables(table, "ivy", self.loader).into_iter().enumerate();
        let ivies = ivies.filter_map(|(index, table)| self.read_ivy(index, table, model.as_ref(), &subject)).collect();
        let attributes = self.read_attributes(table, &subject);
        let model = model?;

        let ObjectSettings { position, rotation, shear, scale, random } = ReadTable::read(&settings);
        let [x, y, z] = rotation.map(f32::to_radians).to_array();
        let rotation = Quat::from_euler(EulerRot::ZYX, z, y, x);
        let mesh = &self.meshes[model.mesh as usize].description.mesh;
        let shear = Mat3::from_cols(Vec3::X, Vec3::new(shear.x, 1.0, 0.0), Vec3::new(shear.y, shear.z, 1.0));
        let linear = Affine3A::from_mat3(Mat3::from_quat(rotation) * shear * Mat3::from_diagonal(scale)).as_daffine3();
        let transform = DAffine3::from_translation(position) * linear * DAffine3::from_translation(mesh.origin);
        if mesh.rest_bounds.transformed(transform.as_affine3a()).magnitude() > limits::MAGNITUDE {
            let message = format!("{subject} reaches beyond the limit of {:e} from the origin", limits::MAGNITUDE);
            self.loader.errors.push(Error::new(message).at(table.place()));
        }
        let random = random.unwrap_or_else(|| cell_noise(index));
        Some(ObjectDescription {
            model,
            transform,
            random,
            attributes,
            scatters,
            ivies,
            is_backdrop: false,
            place: table.place(),
        })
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
        let model = self.read_model(&settings, table, &subject)?;
        let settings = ScatterSettings::read(&settings);

        let density = self.read_density(settings.density.as_deref(), table, ground?, &subject);
        Some(ScatterDescription { model, settings, density, place: table.place() })
    }

    fn read_ivy(&mut self, index: usize, table: Entry, host: Option<&Model>, object: &str) -> Option<IvyDescription> {
        let subject = format!("{object}: ivy");
        let given = check_table(Some(table), IvySettings::keys(), &subject, self.loader);
        let IvySettings { stem_material, leaf_material, density, .. } = ReadTable::read(&given);
        let [stems, leaves] = [(stem_material, "stem"), (leaf_material, "leaf")].map(|(name, part)| {
            let Some(name) = name else { return self.materials.of_ivy(&format!("ivy_{part}"), self.loader) };
            let place = table.get(&format!("{part}_material"))?.place();
            self.loader.errors.keep(self.materials.find(&name).map_err(|error| error.within(&subject).at(place)))
        });
        let density = self.read_density(density.as_deref(), table, host?, &subject);
        Some(IvyDescription { index, given, materials: [stems?, leaves?], density, place: table.place() })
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

    /// The mesh and materials that a table asks for.
    fn read_model(&mut self, settings: &Settings, table: Entry, subject: &str) -> Option<Model> {
        let hidden_from = Visibility::read(settings).hidden_from();
        let settings = ModelSettings::read(settings);
        let material = settings.material.as_ref().and_then(|name| {
            let place = table.get("material")?.place();
            self.loader.errors.keep(self.materials.find(name).map_err(|error| error.within(subject).at(place)))
        });
        if table.table().is_some() && table.get("mesh").is_some() == table.get("shape").is_some() {
            self.loader.errors.push(Error::new(format!("{subject} needs either `mesh` or `shape`")).at(table.place()));
        }

        // Each mesh is read once.
        let source = match settings.mesh {
            Some(path) => MeshSource::File(path, settings.up),
            None => MeshSource::Shape(settings.shape?),
        };
        let key = (source, settings.subdivide);
        if !self.known_meshes.contains_key(&key) {
            let loaded = self.load_mesh(&key.0, settings.subdivide, table);
            self.known_meshes.insert(key.clone(), loaded);
        }
        let mesh = self.known_meshes[&key]?;

        let materials = match material {
            Some(material) => vec![material; self.meshes[mesh as usize].description.mesh.slots.len()],
            None => self.slot_materials(mesh),
        };
        Some(Model { mesh, materials, hidden_from })
    }

    fn load_mesh(&mut self, source: &MeshSource, subdivide: u32, table: Entry) -> Option<u32> {
        let place_of = |key: &str| table.get(key).unwrap_or(table).place();
        let mut path = PathBuf::new();
        let mut libraries = Vec::new();
        let mesh = match source {
            MeshSource::Shape(Shape::Plane) => shapes::plane(),
            MeshSource::Shape(Shape::Sphere) => shapes::sphere(),
            MeshSource::Shape(Shape::Cube) => shapes::cube(),
            MeshSource::File(file, up) => {
                self.loader.note_file(file);
                let mut obj = self.loader.errors.keep(obj::read(file).map_err(|error| error.at(place_of("mesh"))))?;
                obj.warning.into_iter().for_each(|warning| self.loader.warn(warning));
                if *up == UpAxis::Y {
                    obj.mesh.stand_up();
                }
                path = file.clone();
                libraries = obj.libraries;
                obj.mesh
            }
        };
        let description = MeshDescription { mesh, subdivide, place: place_of("subdivide") };
        self.meshes.push(LoadedMesh { description, path, libraries, slot_materials: None });
        Some(self.meshes.len() as u32 - 1)
    }

    /// The material for each `usemtl` name of a mesh: the scene's, else the MTL file's, else the default.
    fn slot_materials(&mut self, mesh: u32) -> Vec<u32> {
        let Self { materials, loader, meshes, .. } = self;
        let LoadedMesh { description, path, libraries, slot_materials } = &mut meshes[mesh as usize];
        // The MTL files are read only if they are needed.
        let mut library = None;
        let mesh = &description.mesh;
        let is_painted = mesh.is_painted();
        let mut choose = |name: &String| {
            if let Some(own) = materials.get(name) {
                return own;
            }
            let library = library.get_or_insert_with(|| Library::read(path, libraries, loader));
            match library.find(name, mesh.slots.len() == 1, loader) {
                Some(material) => {
                    let name = if name.is_empty() { &material.name } else { name };
                    materials.import(name, material, is_painted, loader)
                }
                None => materials.stand_in(is_painted),
            }
        };
        slot_materials.get_or_insert_with(|| mesh.slots.iter().map(&mut choose).collect()).clone()
    }
}
