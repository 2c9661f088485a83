//! The stage of a bare model with ivy: a low camera, a ground, trees in the distance, and stone for a model without
//! materials.

use std::path::Path;

use glam::{Vec2, Vec3, Vec3Swizzles};

use super::camera::frame;
use super::description::SceneDescription;
use super::loader::Loader;
use super::toml::{self, Document, GREY};
use crate::error::Result;
use crate::geometry::Bounds;
use crate::limits;

/// The stage's own overrides, which come before the user's.
pub const SETTINGS: [&str; 10] = [
    "render.width=900",
    "render.height=900",
    "render.samples=32",
    "render.max_bounces=4",
    "render.clamp_indirect=4",
    "render.view=filmic",
    "render.exposure=1.05",
    "world.sun_azimuth=-138",
    "world.sun_elevation=36",
    "world.haze=2.6",
];

/// The name by which errors know the scenery.
const SOURCE: &str = "(stage)";

/// How far the ground reaches, in diagonals of the model.
const REACH: f64 = 30.0;
/// The most vertices by which the camera is aimed.
const MOST_POINTS: usize = 20_000;

/// Puts the stage around the scene's model, and gives the text of its scenery. Unless the picture `has_size`, that
/// follows the model's proportions.
pub fn set_up(scene: &mut SceneDescription, has_size: bool, loader: &mut Loader) -> Result<String> {
    // A model that could not be read has left its errors already.
    let Some(ivy) = scene.objects.first().and_then(|object| object.ivies.first()) else { return Ok(String::new()) };
    let bounds = scene.bounds();
    let leaf_size = ivy.habit(bounds).leaf_size;
    if scene.camera.settings.position.is_none() && scene.camera.settings.look_at.is_none() {
        aim_camera(scene, bounds, leaf_size, has_size)?;
    }

    // Describe the scenery. Its textures are measured in leaves, so that all looks of one size.
    let reach = (bounds.size().as_dvec3().length() * REACH).min(f64::from(limits::MAGNITUDE) / 4.0);
    let mut foot = bounds.centre().with_z(bounds.low.z).as_dvec3() + scene.origin;
    foot.z -= reach * 1e-5;
    let per_leaf = leaf_size.recip().min(limits::MAGNITUDE);
    let for_ground = (reach as f32 * per_leaf).min(limits::MAGNITUDE);
    let position = format!("{:?}", foot.to_array());
    let values = [
        ("materials.stone.nodes.leaves.scale", format!("{per_leaf:?}")),
        ("materials.ground.nodes.leaves.scale", format!("{for_ground:?}")),
        ("objects.0.scale", format!("{reach:?}")),
        ("objects.1.scale", format!("{reach:?}")),
        ("objects.0.position", position.clone()),
        ("objects.1.position", position),
    ];
    let mut text = String::from(include_str!("built_in/stage.toml"));
    for (path, value) in values {
        let keys: Vec<_> = path.split('.').map(String::from).collect();
        text = Document::parse(text, Path::new(SOURCE))?.text_with(&keys, &value).unwrap_or_default();
    }
    let scenery = toml::describe(&Document::parse(text.clone(), Path::new(SOURCE))?, loader);

    // Make the faces without a material stone, and add the scenery.
    if let (Ok(grey), Ok(stone)) = (scene.find_material(GREY), scenery.find_material("stone")) {
        scene.materials[grey] = scenery.materials[stone].clone();
    }
    for mut object in scenery.objects {
        for part in &mut object.parts {
            part.model.mesh += scene.meshes.len() as u32;
            part.model.materials.iter_mut().for_each(|material| *material += scene.materials.len() as u32);
        }
        object.is_backdrop = true;
        scene.objects.push(object);
    }
    scene.meshes.extend(scenery.meshes);
    scene.materials.extend(scenery.materials);
    Ok(text)
}

/// Stands the camera as low as the model allows, and so close that the model and its leaves just fit.
fn aim_camera(scene: &mut SceneDescription, bounds: Bounds, leaf_size: f32, has_size: bool) -> Result<()> {
    // The share of the picture that the model fills, on each side of its middle.
    const FILLED: f32 = 0.46;

    // Look up at a tall model from below its middle, and down on a flat one.
    let size = bounds.size();
    let flatness = (1.0 - 2.0 * size.z / size.xy().min_element().max(leaf_size)).max(0.0);
    let rise = 0.11 * size.z / size.max_element();
    let axes @ [right, up, ahead] = frame(Vec3::new(-0.42, 0.9, rise - 0.6 * flatness), Vec3::Z)?;
    let points: Vec<_> = model_points(scene).map(|point| Vec3::from(axes.map(|axis| axis.dot(point)))).collect();
    let seen = Bounds::of(points.iter().copied());

    // The picture keeps its number of pixels.
    let render = &mut scene.render;
    if !has_size {
        let stretch = ((seen.size().x + leaf_size) / (seen.size().y + leaf_size)).clamp(0.75, 1.8).sqrt();
        render.width = (render.width as f32 * stretch / 4.0) as u32 * 4;
        render.height = (render.height as f32 / stretch / 4.0) as u32 * 4;
    }

    // Each point needs the camera to be behind it by some distance.
    let camera = &mut scene.camera.settings;
    let width = 2.0 * (camera.fov.to_radians() / 2.0).tan();
    let window = Vec2::new(width, width * render.height as f32 / render.width as f32) * FILLED;
    let middle = seen.centre();
    let needed =
        |&point: &Vec3| (((point - middle).xy().abs() + leaf_size) / window).max_element() - (point - middle).z;
    let distance = points.iter().map(needed).fold(leaf_size, f32::max);

    let target = right * middle.x + up * middle.y + ahead * middle.z;
    camera.look_at = Some(target.as_dvec3() + scene.origin);
    camera.position = Some((target - ahead * distance).as_dvec3() + scene.origin);
    if camera.aperture == 0.0 {
        // The distance is blurred by about a hundredth of the picture.
        camera.aperture = distance * width * 0.005;
        camera.focus_distance = camera.focus_distance.or(Some(distance - 0.25 * seen.size().z));
    }
    Ok(())
}

/// A sample of the model's vertices, in world space.
fn model_points(scene: &SceneDescription) -> impl Iterator<Item = Vec3> {
    let part = &scene.objects[0].parts[0];
    let positions = &scene.meshes[part.model.mesh as usize].mesh.positions;
    let transform = part.instances[0].pose(scene.origin).transform;
    positions.iter().step_by(positions.len() / MOST_POINTS + 1).map(move |&point| transform.transform_point3(point))
}
