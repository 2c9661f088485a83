//! The scene file's tables.

use std::path::PathBuf;

use glam::{DVec3, UVec2, Vec2, Vec3};
use serde::Serialize;

use crate::image::{Transform, View};
use crate::limits;
use crate::material::DisplacementMethod;
use crate::schema::{Choice, ImageFile, Key, KeyKind, Rgb, Table, choice, keys};

/// Of the format.
pub const VERSION: u32 = 1;

pub fn root_keys() -> Vec<Key> {
    let version = Key::new("version", KeyKind::Whole, "The version of the format.").default(VERSION).within(1, VERSION);
    let tables = ["render", "camera", "world", "lights", "objects", "materials"];
    [version].into_iter().chain(tables.map(nested)).collect()
}

fn nested(name: &'static str) -> Key {
    Key::new(name, KeyKind::Nested, "See its own table.")
}

impl Choice for Transform {
    const OPTIONS: &[(&str, Self)] = &[("srgb", Self::Srgb), ("standard", Self::Srgb), ("filmic", Self::Filmic)];
}

keys! {
    /// `[render]`
    #[derive(Serialize)]
    pub struct RenderSettings {
        /// In pixels.
        width: u32 = 960 => within(1, limits::IMAGE_SIDE),
        /// In pixels.
        height: u32 = 540 => within(1, limits::IMAGE_SIDE),
        /// Scales both sides, for a quick look.
        percent: f32 = 100.0 => within(0.01, 10_000),
        /// Paths for each pixel.
        samples: u32 = 64 => within(1, limits::SAMPLES),
        /// Chooses the noise.
        seed: u32 = 0 => within(i32::MIN, u32::MAX),
        /// 0 is direct light only.
        max_bounces: u32 = 12 => within(0, limits::BOUNCES),
        /// The transparent surfaces that a path may cross.
        transparent_bounces: u32 = 64 => within(0, limits::BOUNCES),
        /// How far the Blackman-Harris filter reaches, in pixels; 0 uses only centres.
        filter_width: f32 = 1.5 => within(0, 100),
        /// Above 0, a pixel stops once its noise is below this; 0.01 is usual.
        noise_threshold: f32 = 0.0 => at_least(0.0),
        /// Leaves the world out of the picture, and adds alpha.
        transparent: bool = false,
        /// Adds albedo, normal and depth to an EXR file.
        passes: bool = false,
        /// Brightens PNG and JPEG output, in stops.
        exposure: f32 = 0.0 => within(-64, 64),
        /// For PNG and JPEG output: `filmic` rolls highlights off, and the others clip them.
        view: Transform,
    }
}

impl RenderSettings {
    pub fn size(&self) -> UVec2 {
        // Rounded down, as in Blender.
        let scaled = |side: u32| ((f64::from(side) * f64::from(self.percent) / 100.0 + 1e-3) as u32).max(1);
        UVec2::new(scaled(self.width), scaled(self.height))
    }

    pub fn display(&self) -> View {
        View { transform: self.view, exposure: self.exposure }
    }
}

choice! {
    pub enum Projection { Perspective = "perspective" | "persp", Orthographic = "orthographic" | "ortho" }
}

keys! {
    /// `[camera]`
    pub struct CameraSettings {
        /// The projection.
        r#type: Projection,
        /// By default, far enough away to show all objects.
        position: Option<DVec3>,
        /// By default, the middle of all objects.
        look_at: Option<DVec3>,
        /// What points up in the picture.
        up: Vec3 = Vec3::Z,
        /// The horizontal field of view.
        fov: f32 = 40.0 => within(0.001, 179.9),
        /// The width that an orthographic camera sees.
        ortho_width: f32 = 2.0 => at_least(1e-9),
        /// The radius of the lens.
        aperture: f32 = 0.0 => at_least(0.0),
        /// By default, the distance to `look_at`.
        focus_distance: Option<f32> => at_least(1e-9),
    }
}

choice! {
    pub enum SkyModel { Daylight = "daylight" }
}

keys! {
    /// `[world]`
    pub struct WorldSettings {
        /// The same light from all sides.
        color: Vec3 = Rgb([0.0; 3]) => at_least(0.0),
        /// An equirectangular image, with +X in the middle.
        image: Option<ImageFile>,
        /// A clear sky with its sun.
        sky: Option<SkyModel>,
        /// Multiplies the light.
        strength: f32 = 1.0 => at_least(0.0),
        /// Turns the image or sky about Z.
        rotation: f32 = 0.0,
        /// The sky's sun, above the horizon.
        sun_elevation: f32 = 40.0 => within(0, 90),
        /// Where it stands, anticlockwise from +X.
        sun_azimuth: f32 = -60.0,
        /// From very clear at 2 to milky at 10, with softer shadows.
        haze: f32 = 3.0 => within(2, 10),
    }
}

choice! {
    pub enum LightType { Sun = "sun", Point = "point", Area = "area" }
}

impl LightType {
    pub fn keys(self) -> Vec<Key> {
        let own = match self {
            Self::Sun => SunSettings::keys(),
            Self::Point => PointSettings::keys(),
            Self::Area => AreaSettings::keys(),
        };
        [LightSettings::keys(), own].concat()
    }
}

keys! {
    /// What all `[[lights]]` have.
    pub struct LightSettings {
        /// The kind of light.
        r#type: LightType => required(),
        /// Its colour.
        color: Vec3 = Rgb([1.0; 3]),
    }
}

keys! {
    pub struct SunSettings {
        /// The way that the light travels.
        direction: Vec3,
        /// The irradiance.
        strength: f32 = 1.0,
        /// The sun's diameter.
        angle: f32 = 0.526 => within(0, 180),
    }
}

keys! {
    pub struct PointSettings {
        /// Its centre.
        position: DVec3,
        /// The intensity is power / 4π.
        power: f32,
        /// Softens shadows.
        radius: f32 = 0.0 => at_least(0.0),
    }
}

keys! {
    pub struct AreaSettings {
        /// Its centre.
        position: DVec3,
        /// What it faces.
        look_at: DVec3,
        /// The radiance is power / (π · area), on one side.
        power: f32,
        /// Its two sides; the first is level.
        size: Vec2 = [1.0; 2] => at_least(1e-9),
        /// What the first side is level against.
        up: Vec3 = Vec3::Z,
    }
}

choice! {
    pub enum Shape { Plane = "plane", Sphere = "sphere", Cube = "cube" }
}

choice! {
    pub enum UpAxis { Y = "y", Z = "z" }
}

keys! {
    /// What objects and scatters both have.
    pub struct ModelSettings {
        /// An OBJ file.
        mesh: Option<PathBuf>,
        /// In place of `mesh`; it spans -1 to 1.
        shape: Option<Shape>,
        /// With `y`, a file's (x, y, z) becomes (x, -z, y).
        up: UpAxis,
        /// By default each face's `usemtl`: the scene's, else the MTL file's, else grey.
        material: Option<String>,
        /// Each level splits every face in four, and the result is smooth.
        subdivide: u32 = 0 => within(0, limits::SUBDIVISIONS),
    }
}

keys! {
    /// `[[objects]]`
    pub struct ObjectSettings {
        /// Applied last.
        position: DVec3 = Vec3::ZERO,
        /// XYZ Euler angles.
        rotation: Vec3 = Vec3::ZERO,
        /// Applied first; a negative one mirrors.
        scale: Vec3 = Vec3::ONE,
        /// For `object_info`; by default OSL's `cellnoise` of the object's index.
        random: Option<f32>,
    }
}

pub fn object_keys() -> Vec<Key> {
    [ModelSettings::keys(), ObjectSettings::keys(), vec![nested("scatter")]].concat()
}

keys! {
    /// `[[objects.scatter]]`
    pub struct ScatterSettings {
        /// The number of copies if the density is 1 all over.
        count: u32 => within(0, limits::COPIES),
        /// A node output of the object's material: the chance that a copy stays.
        density: Option<String> => of_kind(KeyKind::Link),
        /// Chooses the places, turns and sizes.
        seed: u32 = 0 => within(i32::MIN, u32::MAX),
        /// The least and the greatest size.
        scale: Vec2 = [1.0; 2],
        /// The range of turns about a copy's own Z axis.
        turn: f32 = 360.0,
        /// The most that a copy leans.
        tilt: f32 = 0.0,
        /// A copy stands upright at 0, and along the surface's normal at 1.
        align: f32 = 1.0 => within(0, 1),
    }
}

pub fn scatter_keys() -> Vec<Key> {
    [ModelSettings::keys(), ScatterSettings::keys()].concat()
}

keys! {
    /// `[materials.NAME]`
    pub struct MaterialSettings {
        /// A link to a shader.
        surface: Option<String> => of_kind(KeyKind::Shader) => required(),
        /// A link to a `displacement` node.
        displacement: Option<String> => of_kind(KeyKind::Link),
        /// `displacement` and `both` move the vertices.
        displacement_method: DisplacementMethod,
    }
}

pub fn material_keys() -> Vec<Key> {
    [MaterialSettings::keys(), vec![nested("nodes")]].concat()
}
