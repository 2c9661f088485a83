//! Keys: the name, kind, default and limits of one entry of a table.

use super::setting::Setting;
use crate::limits;

#[derive(Clone)]
pub struct Key {
    pub name: &'static str,
    pub kind: KeyKind,
    pub default: Option<Setting>,
    pub required: bool,
    /// The range of each of the key's numbers.
    pub least: f64,
    pub most: f64,
    /// Blender's names for the key, where they differ by more than case, spaces and underscores.
    pub aliases: &'static [&'static str],
    pub help: &'static str,
}

/// The kind of value that a key takes. In a node, numbers, vectors, colours and shaders are sockets, and take links.
#[derive(Clone, PartialEq)]
pub enum KeyKind {
    Number,
    Vector,
    Color,
    Shader,
    Whole,
    Pair,
    Flag,
    Choice(Vec<&'static str>),
    Text,
    File,
    Image,
    Stops,
    Points,
    Link,
    /// Tables, which are read by themselves.
    Nested,
}

impl KeyKind {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Number => "number",
            Self::Vector => "vector",
            Self::Color => "colour",
            Self::Shader => "shader",
            Self::Whole => "integer",
            Self::Pair => "pair",
            Self::Flag => "flag",
            Self::Choice(_) => "option",
            Self::Text => "name",
            Self::File | Self::Image => "path",
            Self::Stops => "stops",
            Self::Points => "points",
            Self::Link => "link",
            Self::Nested => "tables",
        }
    }
}

/// A default that makes its key a colour rather than a vector.
pub struct Rgb(pub [f32; 3]);

/// A value that can stand as a key's default.
pub trait KeyDefault {
    fn apply(self, key: Key) -> Key;
}

impl<T: Into<Setting>> KeyDefault for T {
    fn apply(self, key: Key) -> Key {
        Key { default: Some(self.into()), required: false, ..key }
    }
}

impl KeyDefault for Rgb {
    fn apply(self, key: Key) -> Key {
        self.0.apply(key.of_kind(KeyKind::Color))
    }
}

/// The largest number of any key: just above the limit, which as an `f32` lies a little below its decimal form.
const LARGEST: f64 = limits::MAGNITUDE.next_up() as f64;

impl Key {
    /// A key that may be left out, and then has no value.
    pub fn new(name: &'static str, kind: KeyKind, help: &'static str) -> Self {
        Self { name, kind, default: None, required: false, least: -LARGEST, most: LARGEST, aliases: &[], help }
    }

    pub fn default(self, default: impl KeyDefault) -> Self {
        default.apply(self)
    }

    pub fn required(self) -> Self {
        Self { default: None, required: true, ..self }
    }

    pub fn optional(self) -> Self {
        Self { default: None, required: false, ..self }
    }

    pub fn of_kind(self, kind: KeyKind) -> Self {
        Self { kind, ..self }
    }

    pub fn within(self, least: impl Into<f64>, most: impl Into<f64>) -> Self {
        Self { least: least.into().max(-LARGEST), most: most.into().min(LARGEST), ..self }
    }

    pub fn at_least(self, least: f64) -> Self {
        self.within(least, LARGEST)
    }

    pub fn alias(self, aliases: &'static [&'static str]) -> Self {
        Self { aliases, ..self }
    }

    /// The one of `keys` with exactly this name, or else the first that answers to it.
    pub fn position(keys: &[Self], name: &str) -> Option<usize> {
        keys.iter().position(|key| key.name == name).or_else(|| keys.iter().position(|key| key.answers_to(name)))
    }

    fn answers_to(&self, name: &str) -> bool {
        same_name(self.name, name) || self.aliases.iter().any(|alias| same_name(alias, name))
    }

    pub fn is_socket(&self) -> bool {
        matches!(self.kind, KeyKind::Number | KeyKind::Vector | KeyKind::Color | KeyKind::Shader)
    }
}

/// Whether two names differ only in case, spaces and underscores, as Blender's do from ours.
pub fn same_name(a: &str, b: &str) -> bool {
    let letters = |name| str::bytes(name).filter(|byte| !b" _".contains(byte)).map(|byte| byte.to_ascii_lowercase());
    letters(a).eq(letters(b))
}
