//! The types that a table's fields may have. Each type decides its key's kind, and reads itself.

use std::path::PathBuf;

use glam::{DVec3, Vec2, Vec3};

use super::key::{Key, KeyKind};
use super::setting::{ImageFile, RampStop, Setting};
use super::settings::Settings;

pub trait Field {
    fn key(name: &'static str, help: &'static str) -> Key;
}

/// A field that can be read from a `Source`: a table's [`Settings`], or a node being recorded.
pub trait ReadField<Source>: Field {
    fn read(source: &Source, name: &str) -> Self;
}

/// A field that takes no link, and so needs only its setting.
pub trait Plain: Field {
    /// Reads the field. A required key lacks its setting only in a scene that has an error, and is never rendered.
    fn from_setting(setting: Option<&Setting>) -> Self;
}

impl<Source: AsRef<Settings>, T: Plain> ReadField<Source> for T {
    fn read(source: &Source, name: &str) -> Self {
        Self::from_setting(source.as_ref().get(name))
    }
}

macro_rules! plain_fields {
    ($($type:ty, $kind:ident, $setting:pat => $value:expr;)*) => {$(
        impl Field for $type {
            fn key(name: &'static str, help: &'static str) -> Key {
                Key::new(name, KeyKind::$kind, help).required()
            }
        }

        impl Plain for $type {
            fn from_setting(setting: Option<&Setting>) -> Self {
                if let Some($setting) = setting { $value } else { Self::default() }
            }
        }
    )*};
}

plain_fields! {
    f32, Number, &Setting::Number(number) => number as f32;
    // A negative seed wraps round.
    u32, Whole, &Setting::Number(number) => number as i64 as u32;
    bool, Flag, &Setting::Flag(flag) => flag;
    Vec2, Pair, Setting::Triple(triple) => triple.truncate().as_vec2();
    Vec3, Vector, &Setting::Triple(triple) => triple.as_vec3();
    DVec3, Vector, &Setting::Triple(triple) => triple;
    String, Text, Setting::Text(text) => text.clone();
    PathBuf, File, Setting::File(path) => path.clone();
    Vec<RampStop>, Stops, Setting::Stops(stops) => stops.clone();
    Vec<DVec3>, Points, Setting::Points(points) => points.clone();
}

impl<T: Field> Field for Option<T> {
    fn key(name: &'static str, help: &'static str) -> Key {
        T::key(name, help).optional()
    }
}

impl<T: Plain> Plain for Option<T> {
    fn from_setting(setting: Option<&Setting>) -> Self {
        setting.is_some().then(|| T::from_setting(setting))
    }
}

impl Field for ImageFile {
    fn key(name: &'static str, help: &'static str) -> Key {
        Key::new(name, KeyKind::Image, help)
    }
}

impl Plain for Option<ImageFile> {
    fn from_setting(setting: Option<&Setting>) -> Self {
        if let Some(Setting::Image(image)) = setting { Some(image.clone()) } else { None }
    }
}

/// A field that is one of a few words.
pub trait Choice: Copy + 'static {
    /// Each word with what it stands for. The first is the default.
    const OPTIONS: &[(&str, Self)];

    /// The first word for this option.
    fn word(self) -> &'static str
    where
        Self: PartialEq,
    {
        Self::OPTIONS.iter().find(|option| option.1 == self).unwrap_or(&Self::OPTIONS[0]).0
    }
}

impl<T: Choice> Field for T {
    fn key(name: &'static str, help: &'static str) -> Key {
        let words = T::OPTIONS.iter().map(|option| option.0).collect();
        Key::new(name, KeyKind::Choice(words), help).default(T::OPTIONS[0].0)
    }
}

impl<T: Choice> Plain for T {
    fn from_setting(setting: Option<&Setting>) -> Self {
        let word = String::from_setting(setting);
        T::OPTIONS.iter().find(|option| option.0 == word).unwrap_or(&T::OPTIONS[0]).1
    }
}

/// Declares an enum that is a [`Choice`], with the words for each variant.
macro_rules! choice {
    ($(#[$meta:meta])* $vis:vis enum $name:ident { $($(#[$doc:meta])* $variant:ident = $($word:literal)|+),* $(,)? }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        $vis enum $name { $($(#[$doc])* $variant),* }

        impl $crate::schema::Choice for $name {
            const OPTIONS: &[(&str, Self)] = &[$($(($word, Self::$variant)),+),*];
        }
    };
}
pub(crate) use choice;
