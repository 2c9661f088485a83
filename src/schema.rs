//! The keys of a scene file's tables and nodes. The parser, its errors, `ivyray nodes`, the reference page and the
//! JSON Schema all come from these definitions.

use std::{path::PathBuf, sync::Arc};

use glam::{Vec3, Vec4};

use crate::{image::Texture, limits};

#[derive(Clone)]
pub struct Key {
    pub name: &'static str,
    pub kind: Kind,
    pub default: Option<Setting>,
    pub required: bool,
    /// What each of its numbers may be.
    pub range: (f64, f64),
    /// Blender's names for it, where they differ by more than case, spaces and underscores.
    pub aliases: &'static [&'static str],
    pub help: &'static str,
}

/// In a node, numbers, vectors, colours and shaders are sockets, and take links.
#[derive(Clone, PartialEq)]
pub enum Kind {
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
    Link,
    /// Tables, which are read by themselves.
    Nested,
}

impl Kind {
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
            Self::Link => "link",
            Self::Nested => "tables",
        }
    }
}

#[derive(Clone)]
pub enum Setting {
    Number(f64),
    Triple(Vec3),
    Flag(bool),
    Text(String),
    File(PathBuf),
    Image(PathBuf, Arc<Texture>),
    Stops(Vec<(f32, Vec4)>),
    Link(Link),
}

/// A node's output, by index.
#[derive(Clone, Copy, PartialEq)]
pub struct Link {
    pub node: usize,
    pub output: usize,
}

impl Key {
    pub fn new(name: &'static str, kind: Kind, help: &'static str) -> Self {
        Self { name, kind, default: None, required: false, range: (0.0, 0.0), aliases: &[], help }.at_least(f64::MIN)
    }

    pub fn number(name: &'static str, default: f32, help: &'static str) -> Self {
        Self { default: Some(Setting::Number(default.into())), ..Self::new(name, Kind::Number, help) }
    }

    pub fn whole(name: &'static str, default: u32, [least, most]: [u32; 2], help: &'static str) -> Self {
        Self {
            default: Some(Setting::Number(default.into())),
            ..Self::new(name, Kind::Whole, help).within(least, most)
        }
    }

    pub fn vector(name: &'static str, default: [f32; 3], help: &'static str) -> Self {
        Self { default: Some(Setting::Triple(default.into())), ..Self::new(name, Kind::Vector, help) }
    }

    pub fn color(name: &'static str, default: [f32; 3], help: &'static str) -> Self {
        Self { kind: Kind::Color, ..Self::vector(name, default, help) }
    }

    pub fn pair(name: &'static str, [x, y]: [f32; 2], help: &'static str) -> Self {
        Self { kind: Kind::Pair, ..Self::vector(name, [x, y, 0.0], help) }
    }

    pub fn flag(name: &'static str, default: bool, help: &'static str) -> Self {
        Self { default: Some(Setting::Flag(default)), ..Self::new(name, Kind::Flag, help) }
    }

    /// The first of `options` is the default.
    pub fn choice<T>(name: &'static str, options: &[(&'static str, T)], help: &'static str) -> Self {
        let words = options.iter().map(|option| option.0).collect();
        Self { default: Some(Setting::Text(options[0].0.into())), ..Self::new(name, Kind::Choice(words), help) }
    }

    pub fn required(self) -> Self {
        Self { required: true, ..self.optional() }
    }

    /// With no default.
    pub fn optional(self) -> Self {
        Self { default: None, ..self }
    }

    pub fn within(self, least: impl Into<f64>, most: impl Into<f64>) -> Self {
        let largest = f64::from(limits::MAGNITUDE.next_up());
        Self { range: (least.into().max(-largest), most.into().min(largest)), ..self }
    }

    pub fn at_least(self, least: f64) -> Self {
        self.within(least, f64::INFINITY)
    }

    pub fn alias(self, aliases: &'static [&'static str]) -> Self {
        Self { aliases, ..self }
    }

    pub fn answers_to(&self, name: &str) -> bool {
        same_name(self.name, name) || self.aliases.iter().any(|alias| same_name(alias, name))
    }

    pub fn is_socket(&self) -> bool {
        matches!(self.kind, Kind::Number | Kind::Vector | Kind::Color | Kind::Shader)
    }
}

/// Whether two names differ only in case, spaces and underscores, as Blender's do from ours.
pub fn same_name(a: &str, b: &str) -> bool {
    let letters = |name| str::bytes(name).filter(|byte| !b" _".contains(byte)).map(|byte| byte.to_ascii_lowercase());
    letters(a).eq(letters(b))
}

/// A table that has been checked against its keys. A getter gives zero or nothing for a key without a value.
#[derive(Clone)]
pub struct Settings {
    pub keys: &'static [Key],
    /// What the file gives, by the key's index.
    pub given: Vec<(usize, Setting)>,
}

impl Settings {
    pub fn given(&self, name: &str) -> Option<&Setting> {
        self.given.iter().find(|(key, _)| self.keys[*key].name == name).map(|(_, setting)| setting)
    }

    pub fn get(&self, name: &str) -> Option<&Setting> {
        debug_assert!(self.keys.iter().any(|key| key.name == name), "no key `{name}`");
        self.given(name).or_else(|| self.keys.iter().find(|key| key.name == name)?.default.as_ref())
    }

    pub fn has(&self, name: &str) -> bool {
        self.given(name).is_some()
    }

    pub fn number(&self, name: &str) -> f32 {
        if let Some(&Setting::Number(number)) = self.get(name) { number as f32 } else { 0.0 }
    }

    pub fn whole(&self, name: &str) -> u32 {
        if let Some(&Setting::Number(number)) = self.get(name) { number as i64 as u32 } else { 0 }
    }

    pub fn triple(&self, name: &str) -> Vec3 {
        if let Some(&Setting::Triple(triple)) = self.get(name) { triple } else { Vec3::splat(self.number(name)) }
    }

    pub fn flag(&self, name: &str) -> bool {
        matches!(self.get(name), Some(Setting::Flag(true)))
    }

    pub fn text(&self, name: &str) -> &str {
        if let Some(Setting::Text(text)) = self.get(name) { text } else { "" }
    }

    /// What the chosen word stands for among the `options` that the key was made from.
    pub fn choice<T: Copy>(&self, name: &str, options: &[(&str, T)]) -> T {
        options.iter().find(|option| option.0 == self.text(name)).unwrap_or(&options[0]).1
    }

    pub fn link(&self, name: &str) -> Option<Link> {
        if let Some(&Setting::Link(link)) = self.given(name) { Some(link) } else { None }
    }

    pub fn links(&self) -> impl Iterator<Item = Link> {
        self.given.iter().filter_map(|(_, setting)| if let &Setting::Link(link) = setting { Some(link) } else { None })
    }
}
