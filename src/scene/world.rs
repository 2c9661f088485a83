//! The world's light, from its settings.

use glam::Vec3;

use super::settings::{SkyModel, WorldSettings};
use crate::light::daylight::{self, Daylight};
use crate::light::{Decoding, Lamp, Sky, SunLight, World};

pub fn daylight(settings: &WorldSettings) -> Option<Daylight> {
    settings.sky.map(|SkyModel::Daylight| Daylight {
        elevation: settings.sun_elevation.to_radians(),
        azimuth: (settings.sun_azimuth + settings.rotation).rem_euclid(360.0).to_radians(),
        haze: settings.haze,
    })
}

/// The lamp that goes with a daylight sky.
pub fn sun(settings: &WorldSettings) -> Option<Lamp> {
    let sun = daylight(settings)?.sun();
    Some(Lamp::Sun(SunLight { irradiance: sun.irradiance * settings.strength, ..sun }))
}

pub fn build(settings: &WorldSettings) -> World {
    if let Some(daylight) = daylight(settings) {
        World::Sky(Sky::new(
            daylight.texels().into_iter(),
            daylight::WIDTH,
            Decoding { is_srgb: false, strength: settings.strength },
            0.0,
        ))
    } else if let Some(image) = &settings.image {
        let decoding = Decoding { is_srgb: image.texture.is_srgb(), strength: settings.strength };
        World::Sky(Sky::new(image.texture.colors(), image.texture.width, decoding, settings.rotation))
    } else {
        World::Plain((settings.color * settings.strength).max(Vec3::ZERO))
    }
}
