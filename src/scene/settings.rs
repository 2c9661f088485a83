//! The scene file's tables.

use crate::image::WorkingSpace;
use crate::light::SkySampling;
use std::path::PathBuf;

use glam::{DVec3, UVec2, Vec2, Vec3};
use serde::Serialize;

use crate::bsdf::{HiddenFrom, ray_flag};
use crate::image::{Transform, View};
use crate::limits;
use crate::material::DisplacementMethod;
use crate::schema::{Choice, ImageFile, Key, KeyKind, RampStop, Rgb, Table, choice, keys};

/// The version of the scene format.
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
    const OPTIONS: &[(&str, Self)] = &[
        ("srgb", Self::Srgb),
        ("standard", Self::Srgb),
        ("filmic", Self::Filmic),
        ("agx", Self::Agx),
        ("blender_filmic", Self::BlenderFilmic),
    ];
}

impl Choice for WorkingSpace {
    const OPTIONS: &[(&str, Self)] = &[("rec709", Self::Rec709), ("rec2020", Self::Rec2020), ("acescg", Self::Acescg)];
}

choice! {
    #[derive(Serialize)]
    #[serde(rename_all = "snake_case")]
    pub enum Filter { BlackmanHarris = "blackman_harris", Gaussian = "gaussian", Box = "box" }
}

keys! {
    /// `[render]`
    #[derive(Serialize)]
    pub struct RenderSettings {
        /// The picture's width in pixels.
        width: u32 = 960 => within(1, limits::IMAGE_SIDE),
        /// The picture's height in pixels.
        height: u32 = 540 => within(1, limits::IMAGE_SIDE),
        /// Scales both sides, for a quick look.
        percent: f32 = 100.0 => within(0.01, 10_000),
        /// The paths for each pixel.
        samples: u32 = 64 => within(1, limits::SAMPLES),
        /// Chooses the noise.
        seed: u32 = 0 => within(i32::MIN, u32::MAX),
        /// The most bounces of a path; 0 is direct light only.
        max_bounces: u32 = 12 => within(0, limits::BOUNCES),
        /// The most diffuse reflections of a path.
        diffuse_bounces: Option<u32> => within(0, limits::BOUNCES),
        /// The most glossy reflections of a path.
        glossy_bounces: Option<u32> => within(0, limits::BOUNCES),
        /// The most times that a path passes glass and translucent surfaces.
        transmission_bounces: Option<u32> => within(0, limits::BOUNCES),
        /// The transparent surfaces that a path may cross.
        transparent_bounces: u32 = 64 => within(0, limits::BOUNCES),
        /// Above 0, the most that direct light may add to a sample at a time.
        clamp_direct: f32 = 0.0 => at_least(0.0),
        /// Above 0, the most that bounced light may add to a sample at a time, against fireflies. Blender starts at 10.
        clamp_indirect: f32 = 0.0 => at_least(0.0),
        /// Cycles' switch, which here changes only the clamps: without it they cut each of several lights lower.
        light_tree: bool = true,
        /// Blurs gloss that is seen after a broad bounce, against fireflies. Blender starts at 1.
        filter_glossy: f32 = 0.0 => at_least(0.0),
        /// Whether glossy surfaces throw light on diffuse ones.
        reflective_caustics: bool = true,
        /// Whether light reaches diffuse surfaces through glass.
        refractive_caustics: bool = true,
        /// The pixel filter.
        filter: Filter,
        /// The filter's width in pixels: how far `blackman_harris` reaches, and all of `box`. 0 uses only pixels'
        /// centres.
        filter_width: f32 = 1.5 => within(0, 100),
        /// Above 0, a pixel stops once its noise is below this; 0.01 is usual.
        noise_threshold: f32 = 0.0 => at_least(0.0),
        /// Leaves the world out of the picture, and adds alpha.
        transparent: bool = false,
        /// Adds albedo, normal and depth to an EXR file.
        passes: bool = false,
        /// Denoises the picture, if Open Image Denoise is there.
        denoise: bool = false,
        /// Multiplies all output.
        film_exposure: f32 = 1.0 => within(0, 1e6),
        /// Brightens PNG and JPEG output, in stops.
        exposure: f32 = 0.0 => within(-64, 64),
        /// The view transform of PNG and JPEG output. `srgb` clips highlights, `filmic` is a fit of ACES, and the last
        /// two are fits of Blender's views.
        view: Transform,
        /// The primaries of all colours in the scene, and of EXR output. Images are converted to them.
        working_space: WorkingSpace,
    }
}

impl RenderSettings {
    pub fn size(&self) -> UVec2 {
        // Each side is rounded down, as in Blender.
        let scaled = |side: u32| ((f64::from(side) * f64::from(self.percent) / 100.0 + 1e-3) as u32).max(1);
        UVec2::new(scaled(self.width), scaled(self.height))
    }

    pub fn display(&self) -> View {
        View { transform: self.view, exposure: self.exposure, space: self.working_space }
    }
}

choice! {
    pub enum Projection { Perspective = "perspective" | "persp", Orthographic = "orthographic" | "ortho" }
}

keys! {
    /// `[camera]`
    #[derive(Clone)]
    pub struct CameraSettings {
        /// The projection.
        r#type: Projection,
        /// Where the camera stands; by default, far enough away to show all objects.
        position: Option<DVec3>,
        /// The point that the camera faces; by default, the middle of all objects.
        look_at: Option<DVec3>,
        /// The direction that points up in the picture.
        up: Vec3 = Vec3::Z,
        /// The horizontal field of view.
        fov: f32 = 40.0 => within(0.001, 179.9),
        /// The width that an orthographic camera sees.
        ortho_width: f32 = 2.0 => at_least(1e-9),
        /// The radius of the lens.
        aperture: f32 = 0.0 => at_least(0.0),
        /// The distance that is in focus; by default, that to `look_at`.
        focus_distance: Option<f32> => at_least(1e-9),
        /// The least depth that the camera sees, along its axis.
        clip_start: f32 = 0.0 => at_least(0.0),
        /// The greatest depth that the camera sees.
        clip_end: Option<f32> => at_least(0.0),
        /// Moves the view right and up without turning it, in widths of the picture.
        shift: Vec2 = [0.0; 2] => within(-1e4, 1e4),
        /// A pixel's width over its height.
        pixel_aspect: f32 = 1.0 => within(0.001, 1000),
    }
}

choice! {
    pub enum SkyModel { Daylight = "daylight" }
}

keys! {
    /// `[world]`
    pub struct WorldSettings {
        /// A colour that shines evenly from all sides.
        color: Vec3 = Rgb([0.0; 3]) => at_least(0.0),
        /// An equirectangular image, with +X in the middle.
        image: Option<ImageFile>,
        /// A clear sky with its sun.
        sky: Option<SkyModel>,
        /// A link to an `emission` among the world's `nodes`, which are as a material's.
        surface: Option<String> => of_kind(KeyKind::Shader),
        /// Multiplies the light.
        strength: f32 = 1.0 => at_least(0.0),
        /// Turns the image or sky about Z.
        rotation: f32 = 0.0,
        /// The angle of the sky's sun above the horizon.
        sun_elevation: f32 = 40.0 => within(0, 90),
        /// The direction of the sky's sun, anticlockwise from +X.
        sun_azimuth: f32 = -60.0,
        /// The sky's haze, from very clear at 2 to milky at 10, with softer shadows.
        haze: f32 = 3.0 => within(2, 10),
        /// How Cycles would sample the world. It shows only where shadow rays and bounces see different things.
        sampling: SkySampling,
    }
}

/// The keys of `[world]`. It has no `visible_shadow`, since the world casts no shadow.
pub fn world_keys() -> Vec<Key> {
    let visibility = Visibility::keys().into_iter().filter(|key| key.name != "visible_shadow");
    WorldSettings::keys().into_iter().chain(visibility).chain([nested("nodes")]).collect()
}

keys! {
    /// The keys that say which rays see an object, a light or the world.
    pub struct Visibility {
        /// Whether camera rays see it.
        visible_camera: bool = true,
        /// Whether diffuse surfaces get light from it.
        visible_diffuse: bool = true,
        /// Whether it shows in reflections.
        visible_glossy: bool = true,
        /// Whether it shows through glass.
        visible_transmission: bool = true,
        /// Whether an object casts shadows, or whether anything casts shadows in a light.
        visible_shadow: Option<bool> = true,
    }
}

impl Visibility {
    pub fn hidden_from(&self) -> HiddenFrom {
        let kinds = [
            (self.visible_camera, ray_flag::CAMERA),
            (self.visible_diffuse, ray_flag::DIFFUSE),
            (self.visible_glossy, ray_flag::GLOSSY),
            (self.visible_transmission, ray_flag::TRANSMISSION),
            (self.visible_shadow != Some(false), ray_flag::SHADOW),
        ];
        HiddenFrom(kinds.into_iter().filter(|&(is_visible, _)| !is_visible).map(|(_, flag)| flag).sum())
    }
}

choice! {
    pub enum LightType { Sun = "sun", Point = "point", Spot = "spot", Area = "area" }
}

impl LightType {
    pub fn keys(self) -> Vec<Key> {
        let own = match self {
            Self::Sun => SunSettings::keys(),
            Self::Point => PointSettings::keys(),
            Self::Spot => <(PointSettings, SpotSettings)>::keys(),
            Self::Area => AreaSettings::keys(),
        };
        let mut visibility = Visibility::keys();
        visibility[0].default = Some(false.into());
        [LightSettings::keys(), own, visibility, vec![nested("nodes")]].concat()
    }
}

keys! {
    /// The keys that all `[[lights]]` have.
    pub struct LightSettings {
        /// The kind of light.
        r#type: LightType => required(),
        /// The light's colour.
        color: Vec3 = Rgb([1.0; 3]),
        /// A link to an `emission` among the light's `nodes`, which multiplies it. It may vary with `ray_length` alone.
        surface: Option<String> => of_kind(KeyKind::Shader),
        /// Whether bounces find the light too. Without that, mirrors and clear glass do not show it.
        multiple_importance: bool = true,
    }
}

keys! {
    pub struct SunSettings {
        /// The direction in which the light travels.
        direction: Vec3,
        /// The irradiance.
        strength: f32 = 1.0,
        /// The sun's angular diameter.
        angle: f32 = 0.526 => within(0, 180),
    }
}

keys! {
    pub struct PointSettings {
        /// The lamp's centre.
        position: DVec3,
        /// The lamp's power; its intensity is power / 4π.
        power: f32,
        /// The lamp's radius, which softens shadows.
        radius: f32 = 0.0 => at_least(0.0),
        /// Makes the lamp a disc that faces what it lights, as Blender does by default, and not a ball.
        soft_falloff: bool = false,
    }
}

keys! {
    pub struct SpotSettings {
        /// The point that the lamp shines at.
        look_at: DVec3,
        /// The cone's full angle.
        angle: f32 = 45.0 => within(0.01, 180),
        /// The share of the cone over which the light fades.
        blend: f32 = 0.15 => within(0, 1),
        /// Stretches the cone horizontally and vertically.
        scale: Vec2 = [1.0; 2] => within(1e-6, 1e6),
        /// The direction that counts as vertical for `scale`.
        up: Vec3 = Vec3::Z,
    }
}

choice! {
    pub enum AreaShape { Rectangle = "rectangle" | "square", Ellipse = "ellipse" | "disc" | "disk" }
}

keys! {
    pub struct AreaSettings {
        /// The lamp's centre.
        position: DVec3,
        /// The point that the lamp faces.
        look_at: DVec3,
        /// The lamp's power; its radiance is power / (π · area), on one side.
        power: f32,
        /// The lamp's two sides; the first is horizontal.
        size: Vec2 = [1.0; 2] => at_least(1e-9),
        /// The direction that counts as vertical for `size`.
        up: Vec3 = Vec3::Z,
        /// The lamp's outline.
        shape: AreaShape,
        /// The full angle over which the lamp shines.
        spread: f32 = 180.0 => within(0, 180),
        /// Makes the lamp a portal: it gives no light, and marks an opening through which the sky shines.
        portal: bool = false,
    }
}

choice! {
    pub enum Shape { Plane = "plane", Sphere = "sphere", Cube = "cube" }
}

choice! {
    pub enum UpAxis { Y = "y", Z = "z" }
}

keys! {
    /// The keys that objects and scatters both have.
    pub struct ModelSettings {
        /// A model: a glTF, OBJ, PLY or STL file.
        mesh: Option<PathBuf>,
        /// A built-in mesh that spans -1 to 1, in place of `mesh`.
        shape: Option<Shape>,
        /// The file's up axis. With `y`, its (x, y, z) becomes (x, -z, y). By default it is `y` for glTF and OBJ, and
        /// `z` for PLY and STL.
        up: Option<UpAxis>,
        /// The material of all faces. By default each face has the one that its file names: the scene's of that name,
        /// else the model's own, else grey.
        material: Option<String>,
        /// The levels of subdivision. Each splits every face in four, and the result is smooth.
        subdivide: u32 = 0 => within(0, limits::SUBDIVISIONS),
    }
}

keys! {
    /// `[[objects]]`
    pub struct ObjectSettings {
        /// The translation, which is applied last.
        position: DVec3 = Vec3::ZERO,
        /// XYZ Euler angles.
        rotation: Vec3 = Vec3::ZERO,
        /// Adds these shares of Y to X, of Z to X and of Z to Y, before the rotation.
        shear: Vec3 = Vec3::ZERO,
        /// The scale, which is applied first; a negative one mirrors.
        scale: Vec3 = Vec3::ONE,
        /// The object's random number for `object_info`; by default OSL's `cellnoise` of the object's index.
        random: Option<f32>,
        /// A NumPy file of float32 with a row for each instance: a transform's four columns of three, and a random
        /// number. The keys above move them all.
        instances: Option<PathBuf>,
}
}

pub fn object_keys() -> Vec<Key> {
    [
        ModelSettings::keys(),
        ObjectSettings::keys(),
        Visibility::keys(),
        ["attributes", "scatter", "ivy"].map(nested).into(),
    ]
    .concat()
}

keys! {
    /// `[[objects.scatter]]`
    pub struct ScatterSettings {
        /// The number of copies if the density is 1 all over.
        count: u32 => within(0, limits::COPIES),
        /// A node output of the object's material: the chance that a copy stays.
        density: Option<String> => of_kind(KeyKind::Link),
        /// Chooses the copies' positions, turns and sizes.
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
    [ModelSettings::keys(), ScatterSettings::keys(), Visibility::keys()].concat()
}

choice! {
    pub enum IvyKind { Common = "common", Variegated = "variegated", Creeper = "creeper", Hanging = "hanging" }
}

choice! {
    pub enum RootPlace { Foot = "foot", Ground = "ground", Top = "top" }
}

keys! {
    /// `[[objects.ivy]]`
    pub struct IvySettings {
        /// A habit with its materials. It changes the defaults of the other keys, and any that is given overrides it.
        kind: Option<IvyKind>,
        /// The points at which the plant starts, each moved to the nearest point of the object.
        roots: Option<Vec<DVec3>>,
        /// Without `roots`, how many there are.
        root_count: u32 = 6 => within(0, 10_000),
        /// Where those start: at the object's lowest points, on every part that is near the ground, or along its top.
        rooting: RootPlace,
        /// How far the first shoots run, and so how much is covered. By default, 0.8 of the object's diagonal.
        length: Option<f32> => at_least(0.0),
        /// The width of a grown leaf, which sets all other sizes. By default, 1/36 of that diagonal. With a `kind`,
        /// that of a real leaf if the model is in metres.
        leaf_size: Option<f32> => at_least(1e-12),
        /// Scales the number of leaves.
        leaf_density: f32 = 1.0 => within(0, 4),
        /// Scales the number of side shoots.
        branching: f32 = 1.0 => within(0, 4),
        /// Scales how soon a shoot that has no hold bends down.
        gravity: f32 = 1.0 => within(0, 4),
        /// Scales how well shoots hold on.
        adhesion: f32 = 1.0 => within(0, 4),
        /// Scales how much shoots seek height. Below 0 they trail.
        climb: f32 = 1.0 => within(-4, 4),
        /// Scales how far shoots can hang without a hold.
        trailing: f32 = 1.0 => within(0, 10),
        /// How much the plant gathers into dense patches, with only leading shoots between them.
        patchiness: f32 = 0.0 => within(0, 1),
        /// The size of the part around the object's upper middle that stays bare, such as a statue's face.
        clearing: f32 = 0.0 => within(0, 2),
        /// How much the leaves lie like shingles, with their tips down.
        shingle: f32 = 0.0 => within(0, 1),
        /// How much the leaves are folded along the midrib.
        fold: f32 = 0.0 => within(0, 1),
        /// Scales the thickness of old stems.
        stem_thickness: f32 = 1.0 => within(0.1, 2),
        /// How much old stems wind, swell and are furrowed.
        gnarl: f32 = 0.0 => within(0, 1),
        /// Scales the number of rootlets on old stems, if they are `smooth`.
        rootlets: f32 = 0.0 => within(0, 4),
        /// Whether stems, stalks and blades are finely curved, which takes three times the triangles.
        smooth: bool = false,
        /// The direction towards which the leaves turn.
        light: Vec3 = Vec3::Z,
        /// A node output of the object's material: the plant grows where that is 1, and not where it is 0.
        density: Option<String> => of_kind(KeyKind::Link),
        /// Chooses the plant.
        seed: u32 = 0 => within(i32::MIN, u32::MAX),
        /// A ramp for the leaves' colour, from old and shaded at 0 to young at 1, unless they have a `leaf_material`.
        leaf_colors: Option<Vec<RampStop>>,
        /// The leaves' material; by default, those of the `kind`, or plain green.
        leaf_material: Option<String>,
        /// The stems' material; by default, that of the `kind`, or brown bark.
        stem_material: Option<String>,
    }
}

keys! {
    /// `[materials.NAME]`
    pub struct MaterialSettings {
        /// A link to a shader.
        surface: Option<String> => of_kind(KeyKind::Shader) => required(),
        /// A link to a `displacement` node.
        displacement: Option<String> => of_kind(KeyKind::Link),
        /// How the displacement is shown; `displacement` and `both` move the vertices.
        displacement_method: DisplacementMethod,
    }
}

pub fn material_keys() -> Vec<Key> {
    [MaterialSettings::keys(), vec![nested("nodes")]].concat()
}
