//! The scene around a bare model.

use std::path::Path;

use glam::{DAffine3, DVec3};

use super::description::{
    Instance, MeshDescription, Model, ObjectDescription, PartDescription, SceneDescription, Source,
};
use super::loader::Loader;
use super::toml::{self, Document, Entry, Value};
use crate::error::Result;
use crate::geometry::shapes;
use crate::limits;
use crate::material::{Graph, MaterialDescription};

/// Describes the scene around the model at `path`, with a stage for ivy if the `overrides` ask for any.
pub fn describe(path: &Path, overrides: &[impl AsRef<str>], loader: &mut Loader) -> Result<SceneDescription> {
    let plain = scene_around(path, false).with_overrides(overrides)?;
    let objects = plain.root().get("objects").and_then(Entry::list).unwrap_or_default();
    let has_ivy = objects.iter().any(|object| object.get("ivy").is_some());
    let document = if has_ivy { scene_around(path, true).with_overrides(overrides)? } else { plain };

    let mut scene = SceneDescription { source: Source::Model, ..toml::describe(&document, loader) };
    if has_ivy {
        set_ground(&mut scene)?;
    }
    Ok(scene)
}

/// The model under daylight. Without a camera it frames itself.
///
/// These are the values that a scene file would have, so that `--set` and checkpoints work as they do with one.
fn scene_around(model: &Path, has_ivy: bool) -> Document {
    let name = model.file_name().unwrap_or_default().to_string_lossy();
    let object = Value::table([("mesh", Value::Text(name.into()))]);
    let world = Value::table([
        ("sky", Value::Text("daylight".into())),
        // The sun stands over the camera's left shoulder.
        ("sun_azimuth", Value::Number(-110.0)),
        ("haze", Value::Number(4.0)),
    ]);
    let objects = Value::List(vec![object.into()]);
    if !has_ivy {
        return Document::new(model, Value::table([("objects", objects), ("world", world)]));
    }

    // Dark leaves on a pale model need a view that keeps its highlights. What ivy climbs is seldom wide.
    let render = Value::table([
        ("width", Value::Number(900.0)),
        ("height", Value::Number(900.0)),
        ("view", Value::Text("filmic".into())),
    ]);
    Document::new(model, Value::table([("objects", objects), ("world", world), ("render", render)]))
}

/// Adds a ground under the model, for its ivy to grow out of.
fn set_ground(scene: &mut SceneDescription) -> Result<()> {
    // How far the ground reaches, in diagonals of the model: farther than the camera sees.
    const REACH: f64 = 30.0;

    let mut graph = Graph::default();
    let surface = Some(graph.add("earth", "diffuse", [("color", [0.3, 0.27, 0.21].into())])?);
    scene.materials.push(MaterialDescription { name: "(ground)".into(), graph, surface, ..Default::default() });
    scene.meshes.push(MeshDescription { mesh: shapes::plane(), subdivide: 0, place: String::new() });

    let bounds = scene.bounds();
    let foot = bounds.centre().with_z(bounds.low.z).as_dvec3() + scene.origin;
    let reach = (bounds.size().as_dvec3().length() * REACH).min(f64::from(limits::MAGNITUDE));
    let lowered = foot - DVec3::Z * (reach * 1e-5);
    let materials = vec![scene.materials.len() as u32 - 1];
    let model = Model { mesh: scene.meshes.len() as u32 - 1, materials, hidden_from: Default::default() };
    let transform = DAffine3::from_translation(lowered) * DAffine3::from_scale(DVec3::splat(reach));
    scene.objects.push(ObjectDescription {
        parts: vec![PartDescription { model, instances: vec![Instance { transform, random: 0.0 }] }],
        attributes: Vec::new(),
        scatters: Vec::new(),
        ivies: Vec::new(),
        is_backdrop: true,
        place: String::new(),
    });
    Ok(())
}
