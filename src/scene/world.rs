//! The world's light, from its settings.

use glam::Vec3;

use super::settings::{SkyModel, WorldSettings};
use crate::light::daylight::{self, Daylight};
use crate::light::{Lamp, World};

pub fn daylight(settings: &WorldSettings) -> Option<Daylight> {
    settings.sky.map(|SkyModel::Daylight| Daylight {
        elevation: settings.sun_elevation.to_radians(),
        azimuth: (settings.sun_azimuth + settings.rotation).rem_euclid(360.0).to_radians(),
        haze: settings.haze,
    })
}

/// The lamp that goes with a daylight sky.
pub fn sun(settings: &WorldSettings) -> Option<Lamp> {
    daylight(settings).map(|sky| Lamp { strength: sky.sun().strength * settings.strength, ..sky.sun() })
}

pub fn build(settings: &WorldSettings) -> World {
    if let Some(daylight) = daylight(settings) {
        World::image(daylight.texels().into_iter(), daylight::WIDTH, settings.strength, 0.0)
    } else if let Some(image) = &settings.image {
        World::image(image.texture.linear_colors(), image.texture.width, settings.strength, settings.rotation)
    } else {
        World::Plain((settings.color * settings.strength).max(Vec3::ZERO))
    }
}
