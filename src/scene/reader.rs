//! Checks tables against their keys, and collects all that is wrong.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{Vec3, Vec4};
use rustc_hash::FxHashMap;

use super::document::{DECIMAL_COMMA, Entry, has_decimal_comma};
use crate::error::{Error, Errors, Result};
use crate::schema::{Key, Kind, Setting, Settings, same_name};
use crate::{color::decode_srgb, files, image::Texture};

pub struct Reader<'a> {
    pub errors: Errors,
    pub warnings: Vec<String>,
    pub files: &'a mut Vec<PathBuf>,
    textures: FxHashMap<PathBuf, Result<Arc<Texture>>>,
}

/// Turns a link's text into a setting for a key.
pub type Linker<'a> = &'a dyn Fn(&Key, &str) -> Result<Setting>;

impl<'a> Reader<'a> {
    pub fn new(files: &'a mut Vec<PathBuf>) -> Self {
        Self { errors: Errors::default(), warnings: Vec::new(), files, textures: FxHashMap::default() }
    }

    pub fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub fn note_file(&mut self, path: &Path) {
        if !self.files.iter().any(|known| known == path) {
            self.files.push(path.into());
        }
    }

    pub fn texture(&mut self, path: &Path) -> Result<Arc<Texture>> {
        self.note_file(path);
        let texture = self.textures.entry(path.into()).or_insert_with(|| Texture::read(path).map(Arc::new)).clone()?;
        texture.warning(path).into_iter().for_each(|warning| self.warn(warning));
        Ok(texture)
    }

    /// The tables of `[[name]]`.
    pub fn tables<'d>(&mut self, parent: Entry<'d>, name: &str) -> Vec<Entry<'d>> {
        let Some(entry) = parent.get(name) else { return Vec::new() };
        entry.list().unwrap_or_else(|| {
            let error =
                Error::new(format!("`{name}` must be a list of tables")).help("start each with double brackets");
            self.errors.push(error.at(entry.key_place()));
            Vec::new()
        })
    }

    /// The entries of a table of named things.
    pub fn named<'d>(&mut self, parent: Entry<'d>, name: &str) -> Vec<(&'d str, Entry<'d>)> {
        let Some(entry) = parent.get(name) else { return Vec::new() };
        let error = || Error::new(format!("`{name}` must be a table")).at(entry.key_place());
        self.errors.keep(entry.table().ok_or_else(error)).into_iter().flatten().collect()
    }

    /// A key that is wrong is reported and left at its default. `subject` names the table in messages.
    pub fn settings(&mut self, table: Option<Entry>, keys: &'static [Key], subject: &str) -> Settings {
        self.linked_settings(table, keys, subject, None)
    }

    /// With a `linker` the table is a node, whose `type` has been read.
    pub fn linked_settings(
        &mut self,
        table: Option<Entry>,
        keys: &'static [Key],
        subject: &str,
        linker: Option<Linker>,
    ) -> Settings {
        let mut settings = Settings { keys, given: Vec::new() };
        let Some(table) = table.filter(|_| !self.errors.is_full()) else { return settings };
        let Some(entries) = table.table() else {
            self.errors.push(Error::new(format!("{subject} must be a table")).at(table.place()));
            return settings;
        };
        let mut seen = Vec::new();
        let noun = if linker.is_some() { "input" } else { "key" };
        for (name, entry) in entries.filter(|(name, _)| linker.is_none() || !same_name(name, "type")) {
            let Some(index) = keys.iter().position(|key| key.answers_to(name)) else {
                let error = Error::new(format!("{subject} has no {noun} `{name}`")).at(entry.key_place());
                self.errors.push(error.suggest(name, keys.iter().map(|key| key.name)));
                continue;
            };
            let key = &keys[index];
            let setting = match seen.contains(&index) {
                true => Err(Error::new("it is given twice, under two spellings")),
                false => self.setting(key, entry, linker),
            };
            let setting =
                setting.map_err(|error| error.within(&format!("{subject}: `{}`", key.name)).at(entry.place()));
            settings.given.extend(self.errors.keep(setting).map(|setting| (index, setting)));
            seen.push(index);
        }
        for (_, key) in keys.iter().enumerate().filter(|(index, key)| key.required && !seen.contains(index)) {
            self.errors.push(Error::new(format!("{subject} needs `{}`", key.name)).at(table.place()));
        }
        settings
    }

    fn setting(&mut self, key: &Key, entry: Entry, linker: Option<Linker>) -> Result<Setting> {
        let file = |name: &str| files::locate(files::folder_of(&entry.document.path), name);
        let is_hex = |text: &str| text.starts_with('#') && key.kind != Kind::Shader;
        Ok(match (&key.kind, entry.text(), linker) {
            (Kind::Nested, ..) => Setting::Flag(true),
            (_, Some(link), Some(linker)) if key.is_socket() && !is_hex(link) => linker(key, link)?,
            (Kind::Shader | Kind::Link | Kind::Text, Some(text), _) => Setting::Text(text.into()),
            (Kind::File, Some(name), _) => Setting::File(file(name)),
            (Kind::Image, Some(name), _) => Setting::Image(file(name), self.texture(&file(name))?),
            (Kind::Choice(words), Some(given), _) => {
                let unknown =
                    || Error::new(format!("there is no option `{given}`")).suggest(given, words.iter().copied());
                Setting::Text(words.iter().find(|word| same_name(word, given)).ok_or_else(unknown)?.to_string())
            }
            (Kind::Flag, ..) => Setting::Flag(entry.flag().ok_or_else(|| expected("`true` or `false`", entry))?),
            (Kind::Whole, text, _) => {
                // Blender spells dimensions as "3D".
                let spelled = text.and_then(|text| text.strip_suffix(['d', 'D'])?.parse().ok());
                let whole = spelled.or(entry.number()).filter(|number: &f64| number.fract() == 0.0);
                Setting::Number(in_range(key, whole.ok_or_else(|| expected("a whole number", entry))?)?)
            }
            (Kind::Number, _, None) => Setting::Number(number(key, entry)?),
            (Kind::Number, ..) if entry.list().is_none() => Setting::Number(number(key, entry)?),
            (Kind::Number | Kind::Vector, None, _) => Setting::Triple(numbers::<3>(key, entry)?.into()),
            (Kind::Number | Kind::Vector | Kind::Color, ..) => match color(key, entry)? {
                opaque if opaque.w == 1.0 => Setting::Triple(opaque.truncate()),
                _ => return Err(expected("three numbers", entry)),
            },
            (Kind::Pair, ..) => Setting::Triple(glam::Vec2::from(numbers::<2>(key, entry)?).extend(0.0)),
            (Kind::Stops, ..) => Setting::Stops(stops(key, entry)?),
            (Kind::Shader | Kind::Link, None, _) => return Err(expected("a node's name in quotes", entry)),
            (_, None, _) => return Err(expected("text in quotes", entry)),
        })
    }
}

fn expected(what: &str, entry: Entry) -> Error {
    let found: String = entry.source().lines().next().unwrap_or_default().chars().take(60).collect();
    let error = Error::new(format!("expected {what}, and found `{found}`"));
    if has_decimal_comma(&found) { error.help(DECIMAL_COMMA) } else { error }
}

fn in_range(key: &Key, number: f64) -> Result<f64> {
    let show = |number: f64| if number.abs() < 1e10 { format!("{number}") } else { format!("{number:.0e}") };
    match key.range {
        _ if number.is_nan() => Err(Error::new("it is not a number")),
        (least, _) if number < least => {
            Err(Error::new(format!("{} is below the limit of {}", show(number), show(least))))
        }
        (_, most) if number > most => Err(Error::new(format!("{} is above the limit of {}", show(number), show(most)))),
        _ => Ok(number),
    }
}

/// `true` and `false` are 1 and 0, for sockets that are switches.
fn number(key: &Key, entry: Entry) -> Result<f64> {
    in_range(key, entry.number().or(entry.flag().map(f64::from)).ok_or_else(|| expected("a number", entry))?)
}

/// `N` numbers, or one for all.
fn numbers<const N: usize>(key: &Key, entry: Entry) -> Result<[f32; N]> {
    let items = entry.list().unwrap_or_else(|| vec![entry; N]);
    let numbers =
        items.into_iter().map(|item| number(key, item).map(|number| number as f32)).collect::<Result<Vec<_>>>()?;
    numbers.try_into().map_err(|_| expected(&format!("{N} numbers"), entry))
}

/// Three numbers, four with alpha, one for grey, or sRGB in hex.
fn color(key: &Key, entry: Entry) -> Result<Vec4> {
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
        Some(items) if items.len() == 4 && !has_decimal_comma(entry.source()) => numbers(key, entry).map(Vec4::from),
        _ => Ok(Vec3::from(numbers(key, entry)?).extend(1.0)),
    }
}

fn stops(key: &Key, entry: Entry) -> Result<Vec<(f32, Vec4)>> {
    let items = entry.list().filter(|items| !items.is_empty()).ok_or_else(|| expected("a list of stops", entry))?;
    let stop = |item: Entry| match item.list().as_deref() {
        Some(&[place, value]) => Ok(((number(key, place)? as f32).clamp(0.0, 1.0), color(key, value)?)),
        _ => Err(expected("a stop such as `[0.5, [r, g, b]]`", item)),
    };
    let mut stops = items.into_iter().map(stop).collect::<Result<Vec<_>>>()?;
    stops.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(stops)
}
