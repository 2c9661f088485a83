//! The walk over a whole document.

use super::document::{Document, Entry};
use super::lights::read_lamps;
use super::materials::{Materials, read_emitter};
use super::objects::ObjectReader;
use super::tables::{check_table, read_table};
use crate::error::Error;
use crate::limits;
use crate::scene::description::{CameraDescription, SceneDescription, Source, WorldDescription, choose_origin};
use crate::scene::loader::Loader;
use crate::scene::settings::{self, RenderSettings, Visibility, WorldSettings};
use crate::schema::ReadTable;

/// Describes the scene of a document. What is wrong in a table is left in `loader`, and the description goes without
/// it.
pub fn describe(document: &Document, loader: &mut Loader) -> SceneDescription {
    let root = document.root();
    let place_of = |table: &str| root.get(table).unwrap_or(root).place();
    check_table(Some(root), settings::root_keys(), "the scene", loader);

    let render: RenderSettings = read_table(root.get("render"), "`[render]`", loader);
    loader.errors.keep(limits::check_image_size(render.size()).map_err(|error| error.at(place_of("render"))));

    let settings = read_table(root.get("camera"), "`[camera]`", loader);
    let camera = CameraDescription { settings, place: place_of("camera") };

    let world = read_world(root.get("world"), loader);

    // The objects add the materials of their MTL files to the scene's own.
    let mut materials = Materials::read(root, loader);
    let own_materials = materials.all.len();
    let mut reader = ObjectReader::new(&mut materials, loader);
    let objects = reader.read_objects(root);
    let meshes = reader.into_meshes();

    let origin = choose_origin(&camera.settings, &meshes, &objects);
    let lamps = read_lamps(root, origin, loader);

    let digest = document.digest();
    SceneDescription {
        source: Source::SceneFile,
        origin,
        render,
        camera,
        world,
        lamps,
        materials: materials.all,
        own_materials,
        meshes,
        objects,
        digest,
    }
}

fn read_world(table: Option<Entry>, loader: &mut Loader) -> WorldDescription {
    const SUBJECT: &str = "`[world]`";
    let given = check_table(table, settings::world_keys(), SUBJECT, loader);
    let settings = WorldSettings::read(&given);
    let sources = [settings.sky.is_some(), settings.image.is_some(), settings.surface.is_some()];
    if let Some(table) = table
        && sources.iter().filter(|&&is_given| is_given).count() > 1
    {
        loader.errors.push(Error::new("`[world]` takes either `sky` or `image` or `surface`").at(table.place()));
    }

    let graph = table.and_then(|table| read_emitter("(world)", SUBJECT, settings.surface.clone(), table, loader));
    WorldDescription { settings, graph, hidden_from: Visibility::read(&given).hidden_from() }
}
