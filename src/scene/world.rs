//! The world's light, from its settings.

use glam::Vec3;

use super::settings::{SkyModel, WorldSettings};
use crate::bsdf::{HiddenFrom, ray_flag};
use crate::error::Result;
use crate::light::daylight::{self, Daylight};
use crate::light::{Coverage, Decoding, Lamp, LampKind, Sky, SunLight, WorldKind};
use crate::material::{Graph, GraphNode, Material, MaterialDescription};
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

/// The factor that Cycles guesses from a world's nodes, and by which its light tree ranks the sky once more.
pub fn emission_estimate(settings: &WorldSettings, material: Option<&Material>) -> f32 {
    let Some(MaterialDescription { graph, surface, .. }) = material.map(|material| &material.description) else {
        let is_plain = settings.sky.is_none() && settings.image.is_none();
        return settings.strength * if is_plain { settings.color.element_sum() / 3.0 } else { 1.0 };
    };

    // Follow the shaders down from the surface, each with its share. An input that is linked counts as 1.
    const MOST_SHADERS: usize = 256;
    let mut pending = Vec::from_iter(surface.map(|link| (link, 1.0)));
    let mut estimate = 0.0;
    for _ in 0..MOST_SHADERS {
        let Some((link, share)) = pending.pop() else { break };
        let GraphNode { kind, settings: inputs, .. } = &graph.nodes[link.node];
        let constant = |name| match inputs.get(name)? {
            Setting::Number(number) => Some(*number as f32),
            Setting::Triple(color) => Some(color.element_sum() as f32 / 3.0),
            _ => None,
        };
        if kind.name == "mix_shader" || kind.name == "add_shader" {
            let shares = constant("fac").map_or([1.0; 2], |fac| [1.0 - fac, fac]);
            let sides = ["a", "b"].into_iter().zip(shares);
            pending.extend(sides.filter_map(|(side, own)| Some((inputs.link(side)?, share * own))));
        } else {
            estimate += share * constant("color").unwrap_or(1.0) * constant("strength").unwrap_or(1.0);
        }
    }
    estimate.abs()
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
