//! The keys of the scene file's tables.

use std::sync::LazyLock;

use crate::geometry::{Mesh, shapes};
use crate::limits;
use crate::schema::{Key, Kind};
use crate::shading::DISPLACEMENT_METHODS;

pub const VERSION: u32 = 1;

type Keys = LazyLock<Vec<Key>>;

pub static ROOT: Keys = LazyLock::new(|| {
    let tables = ["render", "camera", "world", "lights", "objects", "materials"];
    let version = Key::whole("version", VERSION, [1, VERSION], "The version of the format.");
    [version].into_iter().chain(tables.map(|name| Key::new(name, Kind::Nested, "See its own table."))).collect()
});

/// Whether a view transform is the filmic one.
pub const VIEWS: [(&str, bool); 3] = [("srgb", false), ("standard", false), ("filmic", true)];

pub static RENDER: Keys = LazyLock::new(|| {
    vec![
        Key::whole("width", 960, [1, limits::IMAGE_SIDE], "In pixels."),
        Key::whole("height", 540, [1, limits::IMAGE_SIDE], "In pixels."),
        Key::whole("samples", 64, [1, limits::SAMPLES], "Paths for each pixel."),
        seed("Chooses the noise."),
        Key::whole("max_bounces", 12, [0, limits::BOUNCES], "0 is direct light only."),
        Key::whole("transparent_bounces", 64, [0, limits::BOUNCES], "The transparent surfaces that a path may cross."),
        Key::number("filter_width", 1.5, "How far the Blackman-Harris filter reaches, in pixels; 0 uses only centres.")
            .within(0, 100),
        Key::number("noise_threshold", 0.0, "Above 0, a pixel stops once its noise is below this; 0.01 is usual.")
            .at_least(0.0),
        Key::flag("transparent", false, "Leaves the world out of the picture, and adds alpha."),
        Key::flag("passes", false, "Adds albedo, normal and depth to an EXR file."),
        Key::number("exposure", 0.0, "Brightens PNG and JPEG output, in stops.").within(-64, 64),
        Key::choice(
            "view",
            &VIEWS,
            "For PNG and JPEG output: `filmic` rolls highlights off, and the others clip them.",
        ),
    ]
});

fn seed(help: &'static str) -> Key {
    Key::whole("seed", 0, [0, 0], help).within(i32::MIN, u32::MAX)
}

/// Whether a projection is the perspective one.
pub const PROJECTIONS: [(&str, bool); 4] =
    [("perspective", true), ("orthographic", false), ("persp", true), ("ortho", false)];

pub static CAMERA: Keys = LazyLock::new(|| {
    vec![
        Key::choice("type", &PROJECTIONS, "The projection."),
        Key::new("position", Kind::Vector, "By default, far enough away to show all objects."),
        Key::new("look_at", Kind::Vector, "By default, the middle of all objects."),
        Key::vector("up", [0.0, 0.0, 1.0], "What points up in the picture."),
        Key::number("fov", 40.0, "The horizontal field of view.").within(0.001, 179.9),
        Key::number("ortho_width", 2.0, "The width that an orthographic camera sees.").at_least(1e-9),
        Key::number("aperture", 0.0, "The radius of the lens.").at_least(0.0),
        Key::new("focus_distance", Kind::Number, "By default, the distance to `look_at`.").at_least(1e-9),
    ]
});

pub static WORLD: Keys = LazyLock::new(|| {
    vec![
        Key::color("color", [0.0; 3], "The same light from all sides.").at_least(0.0),
        Key::new("image", Kind::Image, "An equirectangular image, with +X in the middle."),
        Key::choice("sky", &[("daylight", ())], "A clear sky with its sun.").optional(),
        Key::number("strength", 1.0, "Multiplies the light.").at_least(0.0),
        Key::number("rotation", 0.0, "Turns the image or sky about Z."),
        Key::number("sun_elevation", 40.0, "The sky's sun, above the horizon.").within(0, 90),
        Key::number("sun_azimuth", -60.0, "Where it stands, anticlockwise from +X."),
        Key::number("haze", 3.0, "From very clear at 2 to milky at 10, with softer shadows.").within(2, 10),
    ]
});

pub static LIGHTS: [(&str, &Keys); 3] = [("sun", &SUN), ("point", &POINT), ("area", &AREA)];

fn light(own: impl IntoIterator<Item = Key>) -> Vec<Key> {
    let shared =
        [Key::choice("type", &LIGHTS, "The kind of light.").required(), Key::color("color", [1.0; 3], "Its colour.")];
    shared.into_iter().chain(own).collect()
}

static SUN: Keys = LazyLock::new(|| {
    light([
        Key::new("direction", Kind::Vector, "The way that the light travels.").required(),
        Key::number("strength", 1.0, "The irradiance."),
        Key::number("angle", 0.526, "The sun's diameter.").within(0, 180),
    ])
});

static POINT: Keys = LazyLock::new(|| {
    light([
        Key::new("position", Kind::Vector, "Its centre.").required(),
        Key::new("power", Kind::Number, "The intensity is power / 4π.").required(),
        Key::number("radius", 0.0, "Softens shadows.").at_least(0.0),
    ])
});

static AREA: Keys = LazyLock::new(|| {
    light([
        Key::new("position", Kind::Vector, "Its centre.").required(),
        Key::new("look_at", Kind::Vector, "What it faces.").required(),
        Key::new("power", Kind::Number, "The radiance is power / (π · area), on one side.").required(),
        Key::pair("size", [1.0; 2], "Its two sides; the first is level.").at_least(1e-9),
        Key::vector("up", [0.0, 0.0, 1.0], "What the first side is level against."),
    ])
});

type MakeShape = fn() -> Mesh;

pub const SHAPES: [(&str, MakeShape); 3] =
    [("plane", shapes::plane), ("sphere", shapes::sphere), ("cube", shapes::cube)];
/// Whether a file's meshes have to be stood up.
pub const UPS: [(&str, bool); 2] = [("y", true), ("z", false)];

fn model(own: impl IntoIterator<Item = Key>) -> Vec<Key> {
    let shared = [
        Key::new("mesh", Kind::File, "An OBJ file."),
        Key::choice("shape", &SHAPES, "In place of `mesh`; it spans -1 to 1.").optional(),
        Key::choice("up", &UPS, "With `y`, a file's (x, y, z) becomes (x, -z, y)."),
        Key::new(
            "material",
            Kind::Text,
            "By default each face's `usemtl`: the scene's, else the MTL file's, else grey.",
        ),
        Key::whole(
            "subdivide",
            0,
            [0, limits::SUBDIVISIONS],
            "Each level splits every face in four, and the result is smooth.",
        ),
    ];
    shared.into_iter().chain(own).collect()
}

pub static OBJECT: Keys = LazyLock::new(|| {
    model([
        Key::vector("position", [0.0; 3], "Applied last."),
        Key::vector("rotation", [0.0; 3], "XYZ Euler angles."),
        Key::vector("scale", [1.0; 3], "Applied first; a negative one mirrors."),
        Key::new("random", Kind::Number, "For `object_info`; by default OSL's `cellnoise` of the object's index."),
        Key::new("scatter", Kind::Nested, "Copies of other meshes on this one."),
    ])
});

pub static SCATTER: Keys = LazyLock::new(|| {
    model([
        Key::whole("count", 0, [0, limits::COPIES], "The number of copies if the density is 1 all over.").required(),
        Key::new("density", Kind::Link, "A node output of the object's material: the chance that a copy stays."),
        seed("Chooses the places, turns and sizes."),
        Key::pair("scale", [1.0; 2], "The least and the greatest size."),
        Key::number("turn", 360.0, "The range of turns about a copy's own Z axis."),
        Key::number("tilt", 0.0, "The most that a copy leans."),
        Key::number("align", 1.0, "A copy stands upright at 0, and along the surface's normal at 1.").within(0, 1),
    ])
});

pub static MATERIAL: Keys = LazyLock::new(|| {
    vec![
        Key::new("surface", Kind::Shader, "A link to a shader.").required(),
        Key::new("displacement", Kind::Link, "A link to a `displacement` node."),
        Key::choice("displacement_method", &DISPLACEMENT_METHODS, "`displacement` and `both` move the vertices."),
        Key::new("nodes", Kind::Nested, "The nodes by name, each with its `type`."),
    ]
});
