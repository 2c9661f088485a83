//! A scene as JSON, with nothing left to interpret: defaults filled in, meshes read, copies placed and the sky drawn.
//! The bridge to Cycles builds its scene from this.

use serde_json::{Map, Value, json};

use super::{Scene, lighting};
use crate::geometry::Mesh;
use crate::light::{Lamp, Shape, daylight};
use crate::schema::{Link, Setting, Settings};
use crate::shading::{DISPLACEMENT_METHODS, Graph, Recipe};

pub fn to_json(scene: &Scene) -> Value {
    let camera = &scene.camera;
    let geometry = &scene.geometry;
    // The other renderer displaces for itself.
    let undisplaced = |mesh: u32| scene.displaced_from.iter().find(|pair| pair.0 == mesh).map_or(mesh, |pair| pair.1);
    let objects = (0..).zip(&geometry.objects).map(|(index, object)| {
        json!({
            "mesh": undisplaced(object.mesh),
            "displaced": object.mesh,
            "materials": geometry.palette(index),
            "matrix": geometry.transform(index).to_cols_array_2d(),
            "random": geometry.random(index),
        })
    });
    let sky = lighting::daylight(&scene.world).map(|sky| {
        json!({ "width": daylight::WIDTH, "texels": sky.texels().iter().map(|texel| texel.to_array()).collect::<Vec<_>>() })
    });
    json!({
        "render": settings(&scene.settings, None),
        "camera": {
            "position": camera.position.to_array(),
            "axes": camera.axes.map(|axis| axis.to_array()),
            "perspective": camera.perspective,
            "width": camera.window.x,
            "aperture": camera.aperture,
            "focus_distance": camera.focus_distance,
        },
        "world": settings(&scene.world, None),
        "sky": sky,
        "lights": scene.lights.lamps.iter().flatten().map(lamp).collect::<Vec<_>>(),
        "meshes": geometry.meshes.iter().filter(|mesh| mesh.rest.is_none()).map(mesh).collect::<Vec<_>>(),
        "objects": objects.collect::<Vec<_>>(),
        "materials": scene.materials.iter().map(|material| recipe(&material.recipe)).collect::<Vec<_>>(),
    })
}

/// A value that is not a link.
pub fn setting(setting: &Setting) -> Value {
    // By way of text, so that 0.8 does not become 0.800000011920929.
    let short = |number: f32| number.to_string().parse().unwrap_or(Value::Null);
    match setting {
        Setting::Number(number) if number.fract() == 0.0 => json!(*number as i64),
        Setting::Number(number) => short(*number as f32),
        Setting::Triple(triple) => json!(triple.to_array().map(short)),
        Setting::Flag(flag) => json!(flag),
        Setting::Text(text) => json!(text),
        Setting::File(path) | Setting::Image(path, _) => {
            json!(path.canonicalize().as_ref().unwrap_or(path).to_string_lossy())
        }
        Setting::Stops(stops) => {
            stops.iter().map(|(place, color)| json!([short(*place), color.to_array().map(short)])).collect()
        }
        Setting::Link(_) => Value::Null,
    }
}

fn link(link: Link, graph: &Graph) -> Value {
    json!({ "node": link.node, "output": graph.nodes[link.node].kind.outputs[link.output].name })
}

fn settings(settings: &Settings, graph: Option<&Graph>) -> Map<String, Value> {
    let value = |found: &Setting| match (found, graph) {
        (Setting::Link(found), Some(graph)) => link(*found, graph),
        _ => setting(found),
    };
    settings.keys.iter().filter_map(|key| Some((key.name.into(), value(settings.get(key.name)?)))).collect()
}

fn recipe(recipe: &Recipe) -> Value {
    let graph = &recipe.graph;
    let nodes = graph.nodes.iter().map(
        |node| json!({ "name": node.name, "type": node.kind.name, "inputs": settings(&node.settings, Some(graph)) }),
    );
    json!({
        "name": recipe.name,
        "nodes": nodes.collect::<Vec<_>>(),
        "surface": recipe.surface.map(|found| link(found, graph)),
        "displacement": recipe.displacement.map(|found| link(found, graph)),
        "displacement_method": DISPLACEMENT_METHODS.iter().find(|method| method.1 == recipe.method).map(|method| method.0),
    })
}

fn lamp(lamp: &Lamp) -> Value {
    let mut value = match lamp.shape {
        Shape::Sun { towards, radius } => json!({ "type": "sun", "towards": towards.to_array(), "radius": radius }),
        Shape::Sphere { centre, radius } => json!({ "type": "point", "centre": centre.to_array(), "radius": radius }),
        Shape::Rectangle { centre, sides } => {
            json!({ "type": "area", "centre": centre.to_array(), "sides": sides.map(|side| side.to_array()) })
        }
    };
    value["strength"] = json!(lamp.strength.to_array());
    value
}

/// Flat arrays. Normals and UVs are given for each corner, and a flat face's normals are zero.
fn mesh(mesh: &Mesh) -> Value {
    let corners = || mesh.triangles.iter().flat_map(|triangle| triangle.corners);
    json!({
        "positions": mesh.positions.iter().flat_map(|position| position.to_array()).collect::<Vec<_>>(),
        "corners": corners().map(|corner| corner.position).collect::<Vec<_>>(),
        "normals": corners().flat_map(|corner| mesh.normals[corner.normal as usize].to_array()).collect::<Vec<_>>(),
        "uvs": corners().flat_map(|corner| mesh.uvs[corner.uv as usize].to_array()).collect::<Vec<_>>(),
        "slots": mesh.triangles.iter().map(|triangle| triangle.slot).collect::<Vec<_>>(),
        "islands": mesh.triangles.iter().map(|triangle| triangle.island).collect::<Vec<_>>(),
    })
}
