//! Reads `[[lights]]`.

use glam::DVec3;

use super::document::Entry;
use super::tables::{check_table, list_of_tables};
use crate::error::{Error, Result};
use crate::light::{AreaLight, Lamp, SphereLight, SunLight};
use crate::scene::camera::frame;
use crate::scene::loader::Loader;
use crate::scene::settings::{AreaSettings, LightSettings, LightType, PointSettings, SunSettings};
use crate::schema::{Choice, ReadTable, Settings, same_name};

/// Their positions are measured from `origin`.
pub fn read_lamps(root: Entry, origin: DVec3, loader: &mut Loader) -> Vec<Lamp> {
    let mut lamps = Vec::new();
    for (index, table) in list_of_tables(root, "lights", loader).into_iter().enumerate() {
        // The type decides the other keys.
        let subject = format!("light {index}");
        let Some(kind) = loader.errors.keep(light_type(table).map_err(|error| error.within(&subject))) else {
            continue;
        };
        let errors_before = loader.errors.count();
        let settings = check_table(Some(table), kind.keys(), &subject, loader);
        if loader.errors.count() == errors_before {
            lamps.extend(
                loader.errors.keep(lamp(&settings, origin).map_err(|error| error.within(&subject).at(table.place()))),
            );
        }
    }
    lamps
}

fn light_type(table: Entry) -> Result<LightType> {
    let entry = table.get("type");
    let given = entry.and_then(Entry::text).unwrap_or_default();
    if let Some(&(_, kind)) = LightType::OPTIONS.iter().find(|(word, _)| same_name(word, given)) {
        return Ok(kind);
    }
    let error = match given {
        "" => Error::new("it needs a `type`"),
        _ => Error::new(format!("there is no light type `{given}`")),
    };
    Err(error.suggest(given, LightType::OPTIONS.iter().map(|(word, _)| *word)).at(entry.unwrap_or(table).place()))
}

fn lamp(settings: &Settings, origin: DVec3) -> Result<Lamp> {
    let LightSettings { r#type, color } = ReadTable::read(settings);
    Ok(match r#type {
        LightType::Sun => {
            let SunSettings { direction, strength, angle } = ReadTable::read(settings);
            let travel = direction.try_normalize().ok_or_else(|| Error::new("its `direction` has no length"))?;
            Lamp::Sun(SunLight { towards: -travel, half_angle: angle.to_radians() / 2.0, irradiance: color * strength })
        }
        LightType::Point => {
            let PointSettings { position, power, radius } = ReadTable::read(settings);
            Lamp::Sphere(SphereLight { centre: (position - origin).as_vec3(), radius, power: color * power })
        }
        LightType::Area => {
            let AreaSettings { position, look_at, power, size, up } = ReadTable::read(settings);
            let [right, up, _] = frame((look_at - position).as_vec3(), up)?;
            Lamp::Area(AreaLight {
                centre: (position - origin).as_vec3(),
                sides: [up * size.y, right * size.x],
                power: color * power,
            })
        }
    })
}
