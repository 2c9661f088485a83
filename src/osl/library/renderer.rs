//! The renderer's services: what a shader can ask about the scene. The answers are Cycles'.

use super::call::{Call, cells};
use super::cell::Cell;
use super::integer;
use crate::bsdf::ray_flag;
use crate::osl::source::Outcome;
use crate::osl::syntax::Binary;
use crate::osl::types::Type;
use crate::shading::{Named, Node, Vector};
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
        "dtime" | "__log" => cells([ONE]),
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
    let name = call.text(0)?;
    let Some(Named { values, alpha, is_given }) = attribute(&name, call.context.node) else {
        call.context.node.warn(format!("ivyray does not have the attribute `{name}`"));
        return Ok(cells([ZERO]));
    };
    let number = if values == Vector::splat(values.x) { values.x } else { values.mean() };
    let new = match call.arguments[1].r#type {
        Type::Int => vec![integer::from_float(number)],
        Type::Float => vec![number],
        Type::Triple(_) | Type::Array(..) => vec![values.x, values.y, values.z, alpha],
        _ => return Ok(cells([ZERO])),
    };

    // Where the attribute is missing, the variable keeps its value.
    let is_found = is_given.above(0.0);
    let old = call.arguments[1].cells.iter().map(Cell::number);
    let chosen: Vec<_> = new.into_iter().zip(old).map(|(new, old)| new.if_else(is_found, old)).collect();
    call.write(1, chosen);
    Ok(cells([integer::constant(1).if_else(is_found, ZERO)]))
}

/// An attribute by its name, unless that is one of Cycles' own which ivyray lacks. Those have a colon.
fn attribute(name: &str, Node { point, viewpoint, .. }: &Node) -> Option<Named<Value>> {
    let always = |values: Vector| Named { values, alpha: ONE, is_given: ONE };
    let number = |value: Value| always(Vector::splat(value));
    let bounces = |kind: usize| number(point.segment.history.unpack().1[kind]);
    let or_else = |own: Named<Value>, other: Named<Value>| {
        let is_own = own.is_given.above(0.0);
        Named {
            values: own.values.if_else(is_own, other.values),
            alpha: own.alpha.if_else(is_own, other.alpha),
            is_given: own.is_given.max(other.is_given),
        }
    };
    let object_color = || or_else(point.object_attribute("info.color"), number(ONE));
    Some(match name {
        "geom:uv" | "UVMap" => always(point.uv()),
        "geom:generated" => always(point.generated()),
        "geom:vertex_color" | "Color" | "Col" => {
            let (values, alpha) = point.vertex_color();
            or_else(point.mesh_attribute(name), Named { values, alpha, is_given: Value::one_if(alpha.above(0.0)) })
        }
        "geom:random_per_island" => number(point.island_random()),
        "geom:is_curve" | "geom:is_point" | "object:is_light" => number(ZERO),
        "geom:numpolyvertices" => number(3.0.into()),
        "object:location" => always(point.object_location(viewpoint)),
        "object:random" => number(point.placement.random),
        "object:color" => object_color(),
        "object:alpha" => number(object_color().alpha),
        "object:index" => always(point.object_attribute("info.pass_index").values),
        "path:ray_length" => number(point.ray_length(viewpoint)),
        "path:ray_depth" => number(point.segment.depth),
        "path:transparent_depth" => number(point.segment.transparent_depth),
        "path:diffuse_depth" => bounces(0),
        "path:glossy_depth" => bounces(1),
        "path:transmission_depth" => bounces(2),
        _ if name.contains(':') => return None,
        _ => point.mesh_attribute(name),
    })
}
