//! The renderer's services: what a shader can ask about the scene. The answers are Cycles'.

use glam::{Affine3A, Vec3};

use super::call::{Call, cells};
use super::cell::Cell;
use super::integer;
use crate::bsdf::ray_flag;
use crate::osl::source::Outcome;
use crate::osl::syntax::Binary;
use crate::osl::types::Type;
use crate::shading::{Node, Vector};
use crate::simd::Real;
use crate::vm::{Condition, ONE, Value, ZERO, columns};

/// The cells of a global variable. Those that are left out here are zero.
pub fn global(name: &str, Node { point, viewpoint, .. }: &Node) -> Vec<Cell> {
    let triple = |vector: Vector| cells(vector.to_array());
    match name {
        "P" | "Ps" => triple(point.world_position(viewpoint)),
        "I" => triple(point.view()),
        "N" => triple(point.normal),
        "Ng" => triple(point.true_normal),
        "u" => cells([point.barycentrics()[1]]),
        "v" => cells([point.barycentrics()[2]]),
        "dPdu" => triple(point.edges()[0].negate_if(point.backfacing)),
        "dPdv" => triple(point.edges()[1].negate_if(point.backfacing)),
        "time" => cells([0.5.into()]),
        "dtime" => cells([ONE]),
        _ => Vec::new(),
    }
}

pub fn call(call: &mut Call) -> Outcome<Vec<Cell>> {
    let node = call.context.node;
    let truth = |condition: Condition| Ok(cells([integer::constant(1).if_else(condition, ZERO)]));
    match call.name {
        "backfacing" => truth(node.point.backfacing),
        "raytype" => {
            let flags = integer::apply(
                Binary::BitAnd,
                columns(node.point.segment.history)[0],
                integer::constant(ray_type(&call.text(0)?) as i32),
            );
            truth(integer::compare(Binary::NotEqual, flags, ZERO))
        }
        "getattribute" => get_attribute(call),
        "__space" => space(call),
        "isconnected" => call.lacks("`isconnected`"),
        _ => {
            let axis = usize::from(call.name == "Dy");
            let changes: Option<Vec<_>> =
                call.floats(0).into_iter().map(|value| node.point.derivative(value, axis)).collect();
            changes.map_or_else(
                || call.lacks("derivatives of a variable inside the loop that changes it"),
                |changes| Ok(cells(changes)),
            )
        }
    }
}

fn ray_type(name: &str) -> u32 {
    match name {
        "camera" => ray_flag::CAMERA,
        "shadow" => ray_flag::SHADOW,
        "diffuse" => ray_flag::DIFFUSE,
        "glossy" => ray_flag::GLOSSY,
        "singular" => ray_flag::SINGULAR,
        "reflection" => ray_flag::REFLECTION,
        "refraction" => ray_flag::TRANSMISSION,
        _ => 0,
    }
}

/// OSL's `getattribute`: writes the second argument and gives 1, or gives 0.
fn get_attribute(call: &mut Call) -> Outcome<Vec<Cell>> {
    let node @ Node { point, viewpoint, .. } = call.context.node;
    let name = call.text(0)?;
    let value = match &*name {
        "geom:uv" | "UVMap" => point.uv(),
        "geom:generated" => point.generated(),
        "geom:vertex_color" | "Color" | "Col" => point.vertex_color().0,
        "geom:random_per_island" => Vector::splat(point.island_random()),
        "object:location" => point.object_location(viewpoint),
        "object:random" => Vector::splat(point.placement.random),
        "path:ray_length" => Vector::splat(point.segment.ray.far),
        "path:ray_depth" => Vector::splat(point.segment.depth),
        "path:transparent_depth" => Vector::splat(point.segment.transparent_depth),
        _ => {
            // Names with a colon are Cycles' own attributes, so Cycles would have found this one.
            if name.contains(':') {
                node.warn(format!("ivyray does not have the attribute `{name}`"));
            }
            return Ok(cells([ZERO]));
        }
    };

    let number = if value == Vector::splat(value.x) { value.x } else { value.mean() };
    match call.arguments[1].r#type {
        Type::Int => call.write(1, [integer::from_float(number)]),
        Type::Float => call.write(1, [number]),
        Type::Triple(_) | Type::Array(..) => call.write(1, value.to_array()),
        _ => return Ok(cells([ZERO])),
    }
    Ok(cells([integer::constant(1)]))
}

/// The matrix from a named space to the world, for row vectors.
fn space(call: &Call) -> Outcome<Vec<Cell>> {
    let node @ Node { point, viewpoint, .. } = call.context.node;
    let fixed = |transform: Affine3A| transform.to_cols_array_2d().map(|column| Vector::from(Vec3::from(column)));
    let rows = match &*call.text(0)? {
        "object" | "shader" => {
            let [x, y, z] = point.placement.axes;
            [x, y, z, point.object_location(viewpoint)]
        }
        "camera" => fixed(Affine3A::from_translation(viewpoint.origin) * viewpoint.to_camera.inverse()),
        name @ ("screen" | "raster" | "NDC") => return call.lacks(&format!("the space `{name}`")),
        name => {
            if !matches!(name, "common" | "world") {
                node.warn(format!("there is no space `{name}`, so it is the world"));
            }
            fixed(Affine3A::IDENTITY)
        }
    };
    let last_column: [Value; 4] = [ZERO, ZERO, ZERO, ONE];
    Ok(cells(rows.into_iter().zip(last_column).flat_map(|(row, last)| [row.x, row.y, row.z, last])))
}
