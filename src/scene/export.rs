//! A scene as JSON, with nothing left to interpret: defaults filled in, meshes read, copies placed and the sky drawn.
//! The bridge to Cycles builds its scene from this.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use glam::{DAffine3, DVec3, Vec3};
use serde_json::{Map, Value, json};

use super::compiled::Scene;
use super::world;
use crate::bsdf::HiddenFrom;
use crate::geometry::Mesh;
use crate::light::{AreaLight, Lamp, LampKind, SphereLight, SpotLight, SunLight, daylight};
use crate::material::{Graph, GraphNode, MaterialDescription};
use crate::schema::{Choice, ImageFile, Link, RampStop, Setting};

pub fn to_json(scene: &Scene) -> Value {
    let Scene { camera, geometry, lighting, origin, .. } = scene;
    let world = &lighting.world;
    let portal = |&area| Lamp::new(LampKind::Area(area), HiddenFrom::NONE);
    // Cycles displaces for itself, so it gets the meshes as they were before.
    let exported: Vec<_> =
        (0..geometry.meshes.len() as u32).filter(|mesh| !scene.undisplaced.contains_key(mesh)).collect();
    let undisplaced = |mesh: u32| exported.binary_search(scene.undisplaced.get(&mesh).unwrap_or(&mesh)).ok();
    let objects = (0..).zip(&geometry.objects).map(|(index, object)| {
        let from_file = DAffine3::from_translation(-geometry.mesh(index).origin);
        let matrix = DAffine3::from_translation(*origin) * geometry.pose(index).transform.as_daffine3() * from_file;
        json!({
            "mesh": undisplaced(object.mesh),
            "displaced": object.mesh,
            "materials": geometry.materials(index),
            "matrix": matrix.to_cols_array_2d(),
            "random": geometry.pose(index).random,
            "attributes": Map::from_iter(geometry.attributes(index).iter().map(|each| (each.name.clone(), json!(each.values[0].to_array())))),
            "hidden_from": hidden_from(object.hidden_from),
        })
    });
    let sky = world::daylight(world).map(|sky| {
        json!({ "width": daylight::WIDTH, "texels": sky.texels().iter().map(|texel| texel.to_array()).collect::<Vec<_>>() })
    });
    json!({
        "render": scene.settings,
        "size": camera.size.to_array(),
        "camera": {
            "position": point(camera.position, *origin),
            "axes": camera.axes.map(|axis| axis.to_array()),
            "perspective": camera.perspective,
            "width": camera.window.x,
            "height": camera.window.y,
            "shift": camera.shift.to_array(),
            "clip": camera.clip.to_array(),
            "aperture": camera.aperture,
            "focus_distance": camera.focus_distance,
        },
        "world": {
            "color": world.color.to_array(),
            "image": world.image.clone().map(|image| setting(&image.into())),
            "strength": world.strength,
            "rotation": world.rotation,
            "sampling": world.sampling.word(),
            "graph": scene.lights.world.material().map(|compiled| material(&compiled.description)),
            "hidden_from": hidden_from(scene.lights.world.hidden_from),
        },
        "sky": sky,
        "lights": lighting.lamps.iter().map(|each| lamp(each, *origin)).collect::<Vec<_>>(),
        "portals": lighting.portals.iter().map(|each| lamp(&portal(each), *origin)).collect::<Vec<_>>(),
        "meshes": exported.iter().map(|&index| mesh(&geometry.meshes[index as usize])).collect::<Vec<_>>(),
        "objects": objects.collect::<Vec<_>>(),
        "materials": scene.materials.iter().map(|compiled| material(&compiled.description)).collect::<Vec<_>>(),
    })
}

/// A setting that is not a link, as JSON.
pub fn setting(setting: &Setting) -> Value {
    // Convert by way of text, so that 0.8 does not become 0.800000011920929.
    let short = |number: f32| number.to_string().parse().unwrap_or(Value::Null);
    match setting {
        Setting::Number(number) if number.fract() == 0.0 => json!(*number as i64),
        Setting::Number(number) => short(*number as f32),
        Setting::Triple(triple) => json!(triple.as_vec3().to_array().map(short)),
        Setting::Flag(flag) => json!(flag),
        Setting::Text(text) => json!(text),
        Setting::Image(ImageFile { embedded: Some(bytes), .. }) => {
            json!(format!("data:;base64,{}", STANDARD.encode(bytes)))
        }
        Setting::File(path) | Setting::Image(ImageFile { path, .. }) => {
            json!(path.canonicalize().as_ref().unwrap_or(path).to_string_lossy())
        }
        Setting::Stops(stops) => stops
            .iter()
            .map(|RampStop { position, color }| json!([short(*position), color.to_array().map(short)]))
            .collect(),
        Setting::Points(points) => points.iter().map(|point| point.to_array().to_vec()).collect(),
        Setting::Link(_) => Value::Null,
    }
}

fn link(link: Link, graph: &Graph) -> Value {
    json!({ "node": link.node, "output": graph.output(link).name })
}

fn node(node: &GraphNode, graph: &Graph) -> Value {
    let value = |found: &Setting| match found {
        Setting::Link(found) => link(*found, graph),
        _ => setting(found),
    };
    // A script computes its own defaults, so only the inputs that are given are listed.
    let is_given = |index: usize| node.script.is_none() || node.settings.given.iter().any(|(key, _)| *key == index);
    let keys = node.kind.inputs.iter().enumerate().filter(|&(index, _)| is_given(index)).map(|(_, key)| key);
    let file = node.script.clone().map(|path| setting(&Setting::File(path)));
    let inputs = keys.filter_map(|key| Some((key.name.into(), value(node.settings.get(key.name)?))));
    json!({ "name": node.name, "type": node.kind.name, "file": file, "inputs": Map::from_iter(inputs) })
}

fn material(material: &MaterialDescription) -> Value {
    let graph = &material.graph;
    json!({
        "name": material.name,
        "nodes": graph.nodes.iter().map(|each| node(each, graph)).collect::<Vec<_>>(),
        "surface": material.surface.map(|found| link(found, graph)),
        "displacement": material.displacement.map(|found| link(found, graph)),
        "displacement_method": material.displacement_method.word(),
    })
}

/// A point in the coordinates of its file.
fn point(local: Vec3, origin: DVec3) -> [f64; 3] {
    (local.as_dvec3() + origin).to_array()
}

fn hidden_from(rays: HiddenFrom) -> Value {
    HiddenFrom::KINDS.iter().filter(|(_, flag)| rays.0 & flag != 0).map(|&(name, _)| name).collect()
}

fn lamp(lamp: &Lamp, origin: DVec3) -> Value {
    let bulb = |kind: &str, SphereLight { centre, radius, power, has_soft_falloff }: SphereLight| {
        json!({
            "type": kind,
            "centre": point(centre, origin),
            "radius": radius,
            "soft_falloff": has_soft_falloff,
            "strength": power.to_array(),
        })
    };
    let mut result = match lamp.kind {
        LampKind::Sun(SunLight { towards, half_angle, irradiance }) => json!({
            "type": "sun", "towards": towards.to_array(), "radius": half_angle, "strength": irradiance.to_array(),
        }),
        LampKind::Sphere(sphere) => bulb("point", sphere),
        LampKind::Spot(SpotLight { bulb: sphere, axes, half_angle, blend }) => {
            let mut spot = bulb("spot", sphere);
            spot["cone"] =
                json!({ "axes": axes.map(|axis| axis.to_array()), "angle": half_angle * 2.0, "blend": blend });
            spot
        }
        LampKind::Area(AreaLight { centre, sides, is_round, half_spread, power }) => json!({
            "type": "area",
            "centre": point(centre, origin),
            "sides": sides.map(|side| side.to_array()),
            "round": is_round,
            "spread": half_spread * 2.0,
            "strength": power.to_array(),
        }),
    };
    result["hidden_from"] = hidden_from(lamp.hidden_from);
    result["multiple_importance"] = lamp.is_met_by_bounces.into();
    result["graph"] = json!(lamp.graph.as_ref().map(|graph| material(&graph.description)));
    result
}

/// A mesh as flat arrays. Normals and UVs are given for each corner, and a flat face's normals are zero.
fn mesh(mesh: &Mesh) -> Value {
    let corners = || mesh.triangles.iter().flat_map(|triangle| triangle.corners);
    json!({
        "positions": mesh.positions.iter().flat_map(|&position| point(position, mesh.origin)).collect::<Vec<_>>(),
        "attributes": Map::from_iter(mesh.attributes.iter().map(|each| {
            let values = corners().flat_map(|corner| mesh.attribute(each.id, corner).unwrap_or_default().to_array());
            (each.name.clone(), values.collect())
        })),
        "colors": mesh.colors.iter().flat_map(|color| color.to_array()).collect::<Vec<_>>(),
        "corners": corners().map(|corner| corner.position).collect::<Vec<_>>(),
        "normals": corners().flat_map(|corner| mesh.normals[corner.normal as usize].to_array()).collect::<Vec<_>>(),
        "uvs": corners().flat_map(|corner| mesh.uvs[corner.uv as usize].to_array()).collect::<Vec<_>>(),
        "slots": mesh.triangles.iter().map(|triangle| triangle.slot).collect::<Vec<_>>(),
        "islands": mesh.triangles.iter().map(|triangle| triangle.island).collect::<Vec<_>>(),
    })
}
