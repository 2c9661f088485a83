//! Turns one TOML value into the setting of a key.

use glam::{DVec2, DVec3, DVec4, Vec3, Vec4};

use super::document::{DECIMAL_COMMA, Entry, has_decimal_comma};
use crate::color::decode_srgb;
use crate::error::{Error, Result};
use crate::scene::loader::Loader;
use crate::schema::{Key, KeyKind, RampStop, Setting, same_name};

/// Reads a key's value, where that is not a link.
pub fn setting(key: &Key, entry: Entry, loader: &mut Loader) -> Result<Setting> {
    let text = || entry.text().ok_or_else(|| expected("text in quotes", entry));
    let file = || entry.file().ok_or_else(|| expected("text in quotes", entry));
    Ok(match &key.kind {
        KeyKind::Nested => Setting::Flag(true),
        KeyKind::Flag => Setting::Flag(entry.flag().ok_or_else(|| expected("`true` or `false`", entry))?),
        KeyKind::Whole => Setting::Number(whole(key, entry)?),
        KeyKind::Number => Setting::Number(number(key, entry)?),
        KeyKind::Pair => Setting::Triple(DVec2::from(numbers(key, entry)?).extend(0.0)),
        KeyKind::Vector if entry.text().is_none() => Setting::Triple(numbers(key, entry)?.into()),
        KeyKind::Vector | KeyKind::Color => match color(key, entry)? {
            opaque if opaque.w == 1.0 => opaque.truncate().into(),
            _ => return Err(expected("three numbers", entry)),
        },
        KeyKind::Stops => Setting::Stops(stops(key, entry)?),
        // One point needs no list around it.
        KeyKind::Points
            if entry.list().is_some_and(|items| items.first().is_some_and(|first| first.number().is_some())) =>
        {
            Setting::Points(vec![numbers(key, entry)?.into()])
        }
        KeyKind::Points => {
            let items = entry.list().filter(|items| items.iter().all(|item| item.list().is_some()));
            let items = items.ok_or_else(|| expected("a list of points, such as `[[0, 0, 0]]`", entry))?;
            Setting::Points(items.into_iter().map(|item| numbers(key, item).map(DVec3::from)).collect::<Result<_>>()?)
        }
        KeyKind::Choice(words) => {
            let given = text()?;
            let unknown = || Error::new(format!("there is no option `{given}`")).suggest(given, words.iter().copied());
            Setting::from(*words.iter().find(|word| same_name(word, given)).ok_or_else(unknown)?)
        }
        KeyKind::Text => text()?.into(),
        KeyKind::Shader | KeyKind::Link => {
            entry.text().ok_or_else(|| expected("a node's name in quotes", entry))?.into()
        }
        KeyKind::File => Setting::File(file()?),
        KeyKind::Image => Setting::Image(loader.image(&file()?)?),
    })
}

fn expected(what: &str, entry: Entry) -> Error {
    let found: String = entry.source().lines().next().unwrap_or_default().chars().take(60).collect();
    let error = Error::new(format!("expected {what}, and found `{found}`"));
    if has_decimal_comma(&found) { error.help(DECIMAL_COMMA) } else { error }
}

fn in_range(key: &Key, number: f64) -> Result<f64> {
    let show = |number: f64| if number.abs() < 1e10 { format!("{number}") } else { format!("{number:.0e}") };
    if number.is_nan() {
        Err(Error::new("it is not a number"))
    } else if number < key.least {
        Err(Error::new(format!("{} is below the limit of {}", show(number), show(key.least))))
    } else if number > key.most {
        Err(Error::new(format!("{} is above the limit of {}", show(number), show(key.most))))
    } else {
        Ok(number)
    }
}

fn whole(key: &Key, entry: Entry) -> Result<f64> {
    // Blender spells dimensions as "3D".
    let spelled = entry.text().and_then(|text| text.strip_suffix(['d', 'D'])?.parse().ok());
    let whole = spelled.or(entry.number()).filter(|number: &f64| number.fract() == 0.0);
    in_range(key, whole.ok_or_else(|| expected("a whole number", entry))?)
}

/// Reads a number. `true` and `false` are 1 and 0, for sockets that are switches.
fn number(key: &Key, entry: Entry) -> Result<f64> {
    in_range(key, entry.number().or(entry.flag().map(f64::from)).ok_or_else(|| expected("a number", entry))?)
}

/// Reads `N` numbers, or one that stands for all.
fn numbers<const N: usize>(key: &Key, entry: Entry) -> Result<[f64; N]> {
    let items = entry.list().unwrap_or_else(|| vec![entry; N]);
    let numbers = items.into_iter().map(|item| number(key, item)).collect::<Result<Vec<_>>>()?;
    numbers.try_into().map_err(|_| expected(&format!("{N} numbers"), entry))
}

/// Reads a colour: three numbers, four with alpha, one for grey, or sRGB in hex.
pub fn color(key: &Key, entry: Entry) -> Result<Vec4> {
    if let Some(text) = entry.text() {
        let digits: Option<Vec<_>> =
            text.strip_prefix('#').and_then(|hex| hex.chars().map(|digit| digit.to_digit(16)).collect());
        let bytes = match digits.as_deref() {
            Some(&[r, g, b]) => [r * 17, g * 17, b * 17],
            Some(&[r, s, g, h, b, c] | &[r, s, g, h, b, c, 15, 15]) => [r * 16 + s, g * 16 + h, b * 16 + c],
            _ => return Err(expected("numbers, or a colour such as \"#4c7a2b\"", entry)),
        };
        return Ok(Vec3::from(bytes.map(|byte| decode_srgb(byte as f32 / 255.0))).extend(1.0));
    }
    match entry.list() {
        Some(items) if items.len() == 4 && !has_decimal_comma(entry.source()) => {
            Ok(DVec4::from(numbers(key, entry)?).as_vec4())
        }
        _ => Ok(DVec3::from(numbers(key, entry)?).as_vec3().extend(1.0)),
    }
}

fn stops(key: &Key, entry: Entry) -> Result<Vec<RampStop>> {
    let items = entry.list().filter(|items| !items.is_empty()).ok_or_else(|| expected("a list of stops", entry))?;
    let stop = |item: Entry| match item.list().as_deref() {
        Some(&[place, value]) => {
            Ok(RampStop { position: (number(key, place)? as f32).clamp(0.0, 1.0), color: color(key, value)? })
        }
        _ => Err(expected("a stop such as `[0.5, [r, g, b]]`", item)),
    };
    let mut stops = items.into_iter().map(stop).collect::<Result<Vec<_>>>()?;
    stops.sort_by(|a, b| a.position.total_cmp(&b.position));
    Ok(stops)
}
