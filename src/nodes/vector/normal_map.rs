use crate::nodes::prelude::*;
use crate::shading::{ShadingPoint, UvFrame};

choice! {
    enum Space {
        Tangent = "tangent",
        Object = "object",
        World = "world",
        BlenderObject = "blender_object",
        BlenderWorld = "blender_world",
    }
}

keys! {
    struct Inputs {
        /// The normal, with -1..1 mapped to 0..1.
        color: Vector = Rgb([0.5, 0.5, 1.0]),
        /// Blends from the plain normal to the mapped one.
        strength: Value = 1.0,
        /// The space that the normal is given in; `tangent` follows the UVs.
        space: Space,
        /// The attribute that `tangent` follows, in place of the UVs.
        uv_map: Option<String>,
    }
}

pub fn definition() -> NodeType {
    NodeType::new("normal_map", "Reads a normal from a colour.", [vector_out("normal", "In world space.")], record)
}

fn record(Node { point, viewpoint, .. }: &Node, Inputs { color, strength, space, uv_map }: Inputs) -> [Signal; 1] {
    let mapped = color.map(|channel| channel.mul_add(2.0, -1.0));
    // Blender's old bakes have Y and Z the other way.
    let flipped = mapped * Triple::new(1.0, -1.0, -1.0);

    let to_world = |normal: Vector| point.placement.normal_to_world(normal);
    let facing = |outward: Vector| outward.normalize().negate_if(point.backfacing);
    let blend = |outward: Vector| point.normal.mix(facing(outward), strength.max(0.0));
    let normal = match space {
        Space::World => blend(mapped),
        Space::BlenderWorld => blend(flipped),
        Space::Object => blend(to_world(mapped)),
        Space::BlenderObject => blend(to_world(flipped)),
        Space::Tangent => {
            let tilted = Triple::new(mapped.x * strength, mapped.y * strength, ONE.mix(mapped.z, strength.saturate()));
            facing(to_world(tilted.along(tangent_frame(point, point.uv_frame(uv_map.as_deref(), viewpoint)))))
        }
    };
    [Signal::Vector(normal.normalize_or(point.normal))]
}

/// The tangent along U, the bitangent on the side of V, and the outward normal, in object space.
fn tangent_frame(point: &ShadingPoint, frame: UvFrame) -> [Vector; 3] {
    let normal = point.rest_normal().normalize_or(frame.normal.normalize());
    let tangent = (frame.dp_du - normal * frame.dp_du.dot(normal)).normalize();
    let bitangent = normal.cross(tangent);
    [tangent, bitangent.negate_if(bitangent.dot(frame.dp_dv).below(0.0)), normal]
}
