//! Reads the lamps and the world.

use glam::Vec3;

use super::{camera::frame, document::Entry, reader::Reader, tables};
use crate::error::{Error, Result};
use crate::light::daylight::{self, Daylight};
use crate::light::{Lamp, Shape, World};
use crate::schema::{Setting, Settings, same_name};

pub fn read_lamps(root: Entry, reader: &mut Reader) -> Vec<Lamp> {
    let mut lamps = Vec::new();
    for (index, table) in reader.tables(root, "lights").into_iter().enumerate() {
        let subject = format!("light {index}");
        let given = table.get("type").and_then(Entry::text).unwrap_or_default();
        let Some((_, keys)) = tables::LIGHTS.iter().find(|kind| same_name(kind.0, given)) else {
            let error = Error::new(if given.is_empty() {
                "it needs a `type`".into()
            } else {
                format!("there is no light type `{given}`")
            });
            let error = error.suggest(given, tables::LIGHTS.iter().map(|kind| kind.0));
            reader.errors.push(error.within(&subject).at(table.get("type").unwrap_or(table).place()));
            continue;
        };
        let errors_before = reader.errors.count();
        let settings = reader.settings(Some(table), keys, &subject);
        if reader.errors.count() == errors_before {
            lamps.extend(reader.errors.keep(lamp(&settings).map_err(|error| error.within(&subject).at(table.place()))));
        }
    }
    lamps
}

fn lamp(settings: &Settings) -> Result<Lamp> {
    let (shape, strength) = match settings.text("type") {
        "sun" => {
            let travel = settings
                .triple("direction")
                .try_normalize()
                .ok_or_else(|| Error::new("its `direction` has no length"))?;
            (Shape::Sun { towards: -travel, radius: settings.number("angle").to_radians() / 2.0 }, "strength")
        }
        "point" => (Shape::Sphere { centre: settings.triple("position"), radius: settings.number("radius") }, "power"),
        _ => {
            let centre = settings.triple("position");
            let size = settings.triple("size");
            let [right, up, _] = frame(settings.triple("look_at") - centre, settings.triple("up"))?;
            (Shape::Rectangle { centre, sides: [up * size.y, right * size.x] }, "power")
        }
    };
    Ok(Lamp { shape, strength: settings.triple("color") * settings.number(strength) })
}

pub fn read_world(table: Option<Entry>, reader: &mut Reader) -> Settings {
    let settings = reader.settings(table, &tables::WORLD, "`[world]`");
    if let Some(table) = table.filter(|_| settings.has("sky") && settings.has("image")) {
        reader.errors.push(Error::new("`[world]` takes either `sky` or `image`").at(table.place()));
    }
    settings
}

pub fn daylight(settings: &Settings) -> Option<Daylight> {
    let azimuth = (settings.number("sun_azimuth") + settings.number("rotation")).rem_euclid(360.0).to_radians();
    settings.has("sky").then(|| Daylight {
        elevation: settings.number("sun_elevation").to_radians(),
        azimuth,
        haze: settings.number("haze"),
    })
}

/// Adds a daylight sky's sun to `lamps`.
pub fn build_world(settings: &Settings, lamps: &mut Vec<Lamp>) -> World {
    let strength = settings.number("strength");
    if let Some(daylight) = daylight(settings) {
        lamps.push(Lamp { strength: daylight.sun().strength * strength, ..daylight.sun() });
        World::image(daylight.texels().into_iter(), daylight::WIDTH, strength, 0.0)
    } else if let Some(Setting::Image(_, texture)) = settings.get("image") {
        World::image(texture.linear_colors(), texture.width, strength, settings.number("rotation"))
    } else {
        World::Plain((settings.triple("color") * strength).max(Vec3::ZERO))
    }
}
