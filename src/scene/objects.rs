//! Reads the objects and their meshes, and puts them in place.

use std::path::PathBuf;

use glam::{Affine3A, EulerRot, Quat};
use rustc_hash::FxHashMap;

use super::{document::Entry, materials::Library, mtl, reader::Reader, scatter::Scatter, tables};
use crate::error::{Error, Errors, Result};
use crate::geometry::{Bounds, Geometry, Mesh, Object, obj};
use crate::limits;
use crate::noise::cell_noise;
use crate::schema::{Setting, Settings};
use crate::shading::{Material, displace};

/// Everything that will stand in the scene, before subdivision, displacement and scattering.
#[derive(Default)]
pub struct Cast {
    geometry: Geometry,
    /// One for each of the geometry's meshes.
    sources: Vec<Source>,
    known_meshes: FxHashMap<(PathBuf, bool, u32), Option<u32>>,
    /// By mesh and by the material that covers it all.
    known_palettes: FxHashMap<(u32, Option<u32>), u32>,
    scatters: Vec<Scatter>,
}

struct Source {
    path: PathBuf,
    libraries: Vec<String>,
    subdivide: u32,
    place: String,
}

impl Cast {
    pub fn read(root: Entry, library: &mut Library, reader: &mut Reader) -> Self {
        let mut cast = Self::default();
        for (index, table) in (0..).zip(reader.tables(root, "objects")) {
            let subject = format!("object {index}");
            let settings = reader.settings(Some(table), &tables::OBJECT, &subject);
            let object = cast.model(&settings, (table, &subject), library, reader);
            for table in reader.tables(table, "scatter") {
                let subject = format!("{subject}: scatter");
                let settings = reader.settings(Some(table), &tables::SCATTER, &subject);
                let (Some(ground), Some(copy)) = (object, cast.model(&settings, (table, &subject), library, reader))
                else {
                    continue;
                };
                let material = cast.geometry.palettes[ground.palette as usize];
                let find = |(link, recipe): (Entry, &crate::shading::Recipe)| {
                    let found = recipe.graph.find_value(settings.text("density"));
                    found.map_err(|error| error.within(&format!("{subject}: {}", recipe.context())).at(link.place()))
                };
                let density = table.get("density").zip(library.recipes[material as usize].as_ref()).map(find);
                let density = density.and_then(|link| reader.errors.keep(link)).map(|link| (material, link));
                cast.scatters.push(Scatter {
                    ground: cast.geometry.objects.len() as u32,
                    copy,
                    density,
                    settings,
                    place: table.place(),
                });
            }
            let Some(object) = object else { continue };
            let [x, y, z] = settings.triple("rotation").map(f32::to_radians).to_array();
            let rotation = Quat::from_euler(EulerRot::ZYX, z, y, x);
            let transform = Affine3A::from_scale_rotation_translation(
                settings.triple("scale"),
                rotation,
                settings.triple("position"),
            );
            if cast.geometry.meshes[object.mesh as usize].rest_bounds.transformed(transform).magnitude()
                > limits::MAGNITUDE
            {
                let error = Error::new(format!(
                    "{subject} reaches beyond the limit of {:e} from the origin",
                    limits::MAGNITUDE
                ));
                reader.errors.push(error.at(table.place()));
            }
            cast.geometry.add(
                object,
                transform,
                if settings.has("random") { settings.number("random") } else { cell_noise(index) },
            );
        }
        cast
    }

    /// The mesh and materials that a table asks for.
    fn model(
        &mut self,
        settings: &Settings,
        (table, subject): (Entry, &str),
        library: &mut Library,
        reader: &mut Reader,
    ) -> Option<Object> {
        let material = table.get("material").filter(|_| settings.has("material")).and_then(|entry| {
            reader
                .errors
                .keep(library.find(settings.text("material")).map_err(|error| error.within(subject).at(entry.place())))
        });
        if table.table().is_some() && table.get("mesh").is_some() == table.get("shape").is_some() {
            reader.errors.push(Error::new(format!("{subject} needs either `mesh` or `shape`")).at(table.place()));
        }
        let mesh = self.mesh(settings, table, reader)?;
        let palette = *self.known_palettes.entry((mesh, material)).or_insert_with(|| {
            let slots = &self.geometry.meshes[mesh as usize].slots;
            let source = &self.sources[mesh as usize];
            let mut imported = None;
            for name in slots {
                let chosen = material.or_else(|| library.get(name)).or_else(|| {
                    let imported =
                        imported.get_or_insert_with(|| mtl::read_all(&source.path, &source.libraries, reader));
                    let found = imported.get(name).or_else(|| {
                        imported.iter().find(|other| other.0.eq_ignore_ascii_case(name)).map(|other| other.1)
                    })?;
                    Some(library.generate(name, found.to_toml(reader), &found.file, reader))
                });
                self.geometry.palettes.push(chosen.unwrap_or_else(|| library.grey(reader)));
            }
            (self.geometry.palettes.len() - slots.len()) as u32
        });
        Some(Object { mesh, palette })
    }

    fn mesh(&mut self, settings: &Settings, table: Entry, reader: &mut Reader) -> Option<u32> {
        let file = if let Some(Setting::File(path)) = settings.get("mesh") { Some(path) } else { None };
        let path =
            file.cloned().or_else(|| settings.has("shape").then(|| format!("\0{}", settings.text("shape")).into()))?;
        let stand_up = file.is_some() && settings.choice("up", &tables::UPS);
        let subdivide = settings.whole("subdivide");
        *self.known_meshes.entry((path.clone(), stand_up, subdivide)).or_insert_with(|| {
            let (mut mesh, libraries) = if file.is_some() {
                reader.note_file(&path);
                let obj = reader
                    .errors
                    .keep(obj::read(&path).map_err(|error| error.at(table.get("mesh").unwrap_or(table).place())))?;
                obj.warning.into_iter().for_each(|warning| reader.warn(warning));
                (obj.mesh, obj.libraries)
            } else {
                (settings.choice("shape", &tables::SHAPES)(), Vec::new())
            };
            if stand_up {
                mesh.stand_up();
            }
            self.geometry.meshes.push(mesh);
            self.sources.push(Source {
                path,
                libraries,
                subdivide,
                place: table.get("subdivide").unwrap_or(table).place(),
            });
            Some(self.sources.len() as u32 - 1)
        })
    }

    pub fn bounds(&self) -> Bounds {
        let objects = 0..self.geometry.objects.len() as u32;
        let each =
            objects.map(|object| self.geometry.mesh(object).rest_bounds.transformed(self.geometry.transform(object)));
        each.fold(Bounds::default(), Bounds::with)
    }

    fn palette(&self, object: Object) -> &[u32] {
        &self.geometry.palettes[object.palette as usize..][..self.geometry.meshes[object.mesh as usize].slots.len()]
    }

    /// Counts the triangles and copies before any is made.
    pub fn check_size(&self, materials: &[Option<Material>], errors: &mut Errors) {
        let displaces =
            |material: &u32| materials[*material as usize].as_ref().is_some_and(|found| found.displacement.is_some());
        let models = self.geometry.objects.iter().chain(self.scatters.iter().map(|scatter| &scatter.copy));
        let displaced =
            models.filter(|object| self.palette(**object).iter().any(displaces)).map(|object| object.mesh as usize);
        let meshes = (0..self.sources.len()).chain(displaced).map(|mesh| {
            let source = &self.sources[mesh];
            ((self.geometry.meshes[mesh].triangles.len() as u64) << (2 * source.subdivide), &source.place)
        });
        let copies = self.scatters.iter().map(|scatter| (scatter.settings.whole("count").into(), &scatter.place));
        errors
            .keep(check_total(meshes, "triangles", limits::TRIANGLES).map_err(|error| error.help("lower `subdivide`")));
        errors.keep(check_total(copies, "copies", limits::COPIES.into()));
    }

    /// The finished geometry, and each displaced mesh with the one that it was made from.
    pub fn place(mut self, materials: &[Material]) -> Result<(Geometry, Vec<(u32, u32)>)> {
        self.geometry.meshes.iter_mut().zip(&self.sources).for_each(|(mesh, source)| mesh.subdivide(source.subdivide));
        let mut displaced_from = Vec::new();
        let mut displaced = |cast: &mut Self, object: Object, pose| {
            if cast.palette(object).iter().all(|&material| materials[material as usize].displacement.is_none()) {
                return object;
            }
            let mesh: Mesh =
                displace(cast.geometry.meshes[object.mesh as usize].clone(), cast.palette(object), pose, materials);
            displaced_from.push((cast.geometry.meshes.len() as u32, object.mesh));
            cast.geometry.meshes.push(mesh);
            Object { mesh: cast.geometry.meshes.len() as u32 - 1, ..object }
        };
        for index in 0..self.geometry.objects.len() {
            let object = self.geometry.objects[index];
            let pose = (self.geometry.transform(index as u32), self.geometry.random(index as u32));
            self.geometry.objects[index] = displaced(&mut self, object, pose);
        }
        for (index, mut scatter) in std::mem::take(&mut self.scatters).into_iter().enumerate() {
            // The copies share one mesh, so it is displaced once, where it stands in its file.
            scatter.copy = displaced(&mut self, scatter.copy, (Affine3A::IDENTITY, 0.0));
            scatter.strew(index as u64, &mut self.geometry, materials)?;
        }
        Ok((self.geometry, displaced_from))
    }
}

/// Refuses the first of `counts` that takes their sum past `most`, or past the memory.
fn check_total<'a>(counts: impl Iterator<Item = (u64, &'a String)>, things: &str, most: u64) -> Result<()> {
    const BYTES_EACH: u64 = 250;
    let mut total = 0;
    for (count, place) in counts {
        total += count;
        let cause = match total > most {
            true => format!("the limit is {most}"),
            false if limits::memory_for(total * BYTES_EACH) => continue,
            false => "they would pass the limit of the memory".into(),
        };
        return Err(Error::new(format!("this brings the scene to {total} {things}, and {cause}")).at(place));
    }
    Ok(())
}
