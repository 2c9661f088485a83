//! The world's light, from its settings.

use glam::Vec3;

use super::settings::{SkyModel, WorldSettings};
use crate::bsdf::{HiddenFrom, ray_flag};
use crate::error::Result;
use crate::light::daylight::{self, Daylight};
use crate::light::{Coverage, Decoding, Lamp, LampKind, Sky, SunLight, WorldKind};
use crate::material::{Graph, Material, MaterialDescription};
use crate::schema::Setting;
use crate::shading::Viewpoint;

pub fn daylight(settings: &WorldSettings) -> Option<Daylight> {
    settings.sky.map(|SkyModel::Daylight| Daylight {
        elevation: settings.sun_elevation.to_radians(),
        azimuth: (settings.sun_azimuth + settings.rotation).rem_euclid(360.0).to_radians(),
        haze: settings.haze,
    })
}

/// The lamp that goes with a daylight sky.
pub fn sun(settings: &WorldSettings, hidden_from: HiddenFrom) -> Option<Lamp> {
    let sun = daylight(settings)?.sun();
    let kind = LampKind::Sun(SunLight { irradiance: sun.irradiance * settings.strength, ..sun });
    Some(Lamp::new(kind, HiddenFrom(hidden_from.0 | ray_flag::CAMERA)))
}

/// Compiles the graph of the world or a lamp. It is evaluated for directions, which have no origin.
pub fn compile(graph: MaterialDescription, viewpoint: Viewpoint) -> Result<Material> {
    Material::compile(graph, Viewpoint { origin: Vec3::ZERO, has_far_meshes: false, is_world: true, ..viewpoint })
}

/// The width of a graph's guide, and the directions along each of its texels: enough to find a sun in its images.
fn guide_size(graph: &Graph) -> (u32, u32) {
    const WIDTHS: [u32; 2] = [256, 2048];
    const MOST_DIRECTIONS: u32 = 4;
    let settings = graph.nodes.iter().flat_map(|node| &node.settings.given);
    let width =
        |(_, setting): &(usize, Setting)| if let Setting::Image(image) = setting { image.texture.width } else { 0 };
    let wanted = settings.map(width).max().unwrap_or_default() as u32;
    (wanted.next_multiple_of(2).clamp(WIDTHS[0], WIDTHS[1]), wanted.div_ceil(WIDTHS[1]).clamp(1, MOST_DIRECTIONS))
}

pub fn build(settings: &WorldSettings, material: Option<Material>, coverage: Coverage) -> WorldKind {
    if let Some(material) = material {
        let (width, side) = guide_size(&material.description.graph);
        WorldKind::graph(material, settings.strength, width, side, coverage)
    } else if let Some(daylight) = daylight(settings) {
        WorldKind::Sky(Sky::new(
            daylight.texels().into_iter(),
            daylight::WIDTH,
            Decoding { is_srgb: false, strength: settings.strength },
            0.0,
            coverage,
        ))
    } else if let Some(image) = &settings.image {
        let decoding = Decoding { is_srgb: image.texture.is_srgb(), strength: settings.strength };
        WorldKind::Sky(Sky::new(image.texture.colors(), image.texture.width, decoding, settings.rotation, coverage))
    } else if coverage == Coverage::Whole {
        // Only a picture can be sampled.
        const WIDTH: usize = 64;
        let texels = std::iter::repeat_n(settings.color, WIDTH * WIDTH / 2);
        WorldKind::Sky(Sky::new(texels, WIDTH, Decoding { is_srgb: false, strength: settings.strength }, 0.0, coverage))
    } else {
        WorldKind::Plain((settings.color * settings.strength).max(Vec3::ZERO))
    }
}
