//! Nodes that give a surface relief.

use super::{node::normal_input, prelude::*};

pub fn bump() -> NodeType {
    let inputs = [
        Key::number("height", 1.0, "The relief."),
        Key::number("distance", 0.001, "The length that a height of 1 stands for."),
        Key::number("strength", 1.0, "Blends from the plain normal to the bumped one."),
        Key::number("filter_width", 0.1, "The step over which the slope is taken, in pixels."),
        normal_input(),
        Key::flag("invert", false, "Makes dents of bumps."),
    ];
    let kind = NodeType::new(
        "bump",
        "Tilts the normal by a height.",
        inputs,
        [vector_out("normal", "The tilted normal.")],
        |node| {
            let distance = node.number("distance") * if node.flag("invert") { -1.0 } else { 1.0 };
            let steps = node.site.steps(node.number("filter_width"));
            let tilted = Site::tilt(node.normal(), steps, node.rises("height").map(|rise| rise * distance));
            Ok(vec![Signal::Vector(node.normal().mix(tilted, node.number("strength").max(0.0)).normalize())])
        },
    );
    NodeType { slope_of: Some(["height", "filter_width"]), ..kind }
}

#[derive(Clone, Copy)]
enum Space {
    Tangent,
    /// With the sign of Y and Z.
    Object(f32),
    World(f32),
}

const SPACES: [(&str, Space); 5] = [
    ("tangent", Space::Tangent),
    ("object", Space::Object(1.0)),
    ("world", Space::World(1.0)),
    ("blender_object", Space::Object(-1.0)),
    ("blender_world", Space::World(-1.0)),
];

pub fn normal_map() -> NodeType {
    let inputs = [
        Key::color("color", [0.5, 0.5, 1.0], "The normal, with -1..1 mapped to 0..1."),
        Key::number("strength", 1.0, "Blends from the plain normal to the mapped one."),
        Key::choice("space", &SPACES, "`tangent` follows the UVs."),
    ];
    NodeType::new(
        "normal_map",
        "Reads a normal from a colour.",
        inputs,
        [vector_out("normal", "In world space.")],
        |node| {
            let site = node.site;
            let strength = node.number("strength");
            let mapped = node.vector("color").map(|channel| channel.mul_add(2.0, -1.0));
            let facing = |outward: Vector| outward.normalize().negate_if(site.backfacing);
            let blend = |outward: Vector| site.normal.mix(facing(outward), strength.max(0.0));
            let normal = match node.choice("space", &SPACES) {
                Space::World(sign) => blend(mapped * Triple::new(1.0, sign, sign)),
                Space::Object(sign) => blend(site.normal_to_world(mapped * Triple::new(1.0, sign, sign))),
                Space::Tangent => {
                    let [u, v, flat] = site.uv_axes();
                    let up = site.local_normal().normalize_or(flat.normalize());
                    let tangent = (u - up * u.dot(up)).normalize();
                    let bitangent = up.cross(tangent).negate_if(up.cross(tangent).dot(v).below(0.0));
                    let tilt =
                        Triple::new(mapped.x * strength, mapped.y * strength, ONE.mix(mapped.z, strength.saturate()));
                    facing(site.normal_to_world(tilt.along([tangent, bitangent, up])))
                }
            };
            Ok(vec![Signal::Vector(normal.normalize_or(site.normal))])
        },
    )
}

const SCALED_WITH_OBJECT: [(&str, bool); 2] = [("object", true), ("world", false)];

pub fn displacement() -> NodeType {
    let inputs = [
        Key::number("height", 0.0, "The relief."),
        Key::number("midlevel", 0.5, "The height that stays in place."),
        Key::number("scale", 0.01, "The length that a height of 1 stands for."),
        normal_input(),
        Key::choice("space", &SCALED_WITH_OBJECT, "In `object` space the relief grows with the object."),
    ];
    let outputs = [vector_out("displacement", "The offset in world space, for a material's `displacement`.")];
    NodeType::new("displacement", "Moves the surface along its normal.", inputs, outputs, |node| {
        let direction = match node.choice("space", &SCALED_WITH_OBJECT) {
            true => node.site.in_world(node.site.normal_to_local(node.normal()).normalize()),
            false => node.normal(),
        };
        Ok(vec![Signal::Vector(direction * ((node.number("height") - node.number("midlevel")) * node.number("scale")))])
    })
}
