//! Reads `[[lights]]`.

use glam::DVec3;

use super::document::Entry;
use super::materials::read_emitter;
use super::tables::{check_table, list_of_tables};
use crate::error::{Error, Result};
use crate::light::{AreaLight, Lamp, LampKind, SphereLight, SpotLight, SunLight};
use crate::scene::camera::frame;
use crate::scene::description::LampDescription;
use crate::scene::loader::Loader;
use crate::scene::settings::{
    AreaSettings, AreaShape, LightSettings, LightType, PointSettings, SpotSettings, SunSettings, Visibility,
};
use crate::schema::{Choice, ReadTable, Settings, same_name};

/// Reads the lamps, with their positions measured from `origin`.
pub fn read_lamps(root: Entry, origin: DVec3, loader: &mut Loader) -> Vec<LampDescription> {
    let mut lamps = Vec::new();
    for (index, table) in list_of_tables(root, "lights", loader).into_iter().enumerate() {
        // The type decides the other keys.
        let subject = format!("light {index}");
        let Some(kind) = loader.errors.keep(light_type(table).map_err(|error| error.within(&subject))) else {
            continue;
        };
        let errors_before = loader.errors.count();
        let settings = check_table(Some(table), kind.keys(), &subject, loader);
        let graph =
            read_emitter(&format!("({subject})"), &subject, LightSettings::read(&settings).surface, table, loader);
        if loader.errors.count() == errors_before {
            let lamp = lamp(&settings, origin).map_err(|error| error.within(&subject).at(table.place()));
            let is_portal = kind == LightType::Area && AreaSettings::read(&settings).portal;
            lamps.extend(loader.errors.keep(lamp).map(|lamp| LampDescription { lamp, graph, is_portal }));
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
    // The least spread of an area light, in degrees. A narrower beam could not be told from rounding.
    const LEAST_SPREAD: f32 = 0.1;

    let LightSettings { r#type, color, multiple_importance, .. } = ReadTable::read(settings);
    let bulb = || {
        let PointSettings { position, power, radius, soft_falloff } = ReadTable::read(settings);
        SphereLight {
            centre: (position - origin).as_vec3(),
            radius,
            power: color * power,
            has_soft_falloff: soft_falloff,
        }
    };
    let kind = match r#type {
        LightType::Sun => {
            let SunSettings { direction, strength, angle } = ReadTable::read(settings);
            let travel = direction.try_normalize().ok_or_else(|| Error::new("its `direction` has no length"))?;
            LampKind::Sun(SunLight {
                towards: -travel,
                half_angle: angle.to_radians() / 2.0,
                irradiance: color * strength,
            })
        }
        LightType::Point => LampKind::Sphere(bulb()),
        LightType::Spot => {
            let SpotSettings { look_at, angle, blend, scale, up } = ReadTable::read(settings);
            let [right, up, ahead] = frame((look_at - origin).as_vec3() - bulb().centre, up)?;
            let axes = [right * scale.x, up * scale.y, ahead];
            LampKind::Spot(SpotLight { bulb: bulb(), axes, half_angle: angle.to_radians() / 2.0, blend })
        }
        LightType::Area => {
            let AreaSettings { position, look_at, power, size, up, shape, spread, .. } = ReadTable::read(settings);
            let [right, up, _] = frame((look_at - position).as_vec3(), up)?;
            LampKind::Area(AreaLight {
                centre: (position - origin).as_vec3(),
                sides: [up * size.y, right * size.x],
                is_round: shape == AreaShape::Ellipse,
                half_spread: spread.max(LEAST_SPREAD).to_radians() / 2.0,
                power: color * power,
            })
        }
    };
    Ok(Lamp { is_met_by_bounces: multiple_importance, ..Lamp::new(kind, Visibility::read(settings).hidden_from()) })
}
