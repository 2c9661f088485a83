//! A node's view of its inputs, with Cycles' conversions between kinds of socket.

use std::{cell::OnceCell, ops::Deref, rc::Rc, sync::Arc};

use rustc_hash::FxHashMap;

use super::super::{closure::Closure, graph::GraphNode, kernel::Alarm, site::Viewpoint};
use super::prelude::*;
use crate::color::LUMINANCE;
use crate::schema::{Setting, Settings};

/// What a link carries.
#[derive(Clone)]
pub enum Signal {
    Number(Value),
    Vector(Vector),
    Color(Vector),
    Shader(Closure),
}

impl Signal {
    pub fn number(&self) -> Value {
        match *self {
            Self::Number(number) => number,
            Self::Color(color) if color != Triple::splat(color.x) => color.dot(LUMINANCE.into()),
            Self::Color(grey) => grey.x,
            _ => self.vector().mean(),
        }
    }

    pub fn vector(&self) -> Vector {
        match *self {
            Self::Number(number) => Triple::splat(number),
            Self::Vector(triple) | Self::Color(triple) => triple,
            Self::Shader(_) => Triple::splat(0.0),
        }
    }

    /// As in Blender, a colour in place of a shader glows.
    pub fn shader(self) -> Closure {
        match self {
            Self::Shader(closure) => closure,
            color => Closure::emission(color.vector()),
        }
    }
}

/// Dereferences to its settings, for the options.
pub struct Node<'a> {
    pub spec: &'a GraphNode,
    pub site: &'a Site,
    pub viewpoint: &'a Viewpoint,
    pub signals: &'a FxHashMap<(usize, usize), Rc<[Signal]>>,
    /// The indices of the site, and of the two beside it.
    pub sites: [usize; 3],
    pub used: u32,
    pub alarm: OnceCell<Arc<Alarm>>,
}

impl Deref for Node<'_> {
    type Target = Settings;

    fn deref(&self) -> &Settings {
        &self.spec.settings
    }
}

impl Node<'_> {
    fn input(&self, name: &str, site: usize) -> Option<Signal> {
        let is_color = || self.keys.iter().any(|key| key.name == name && key.kind == Kind::Color);
        match *self.get(name)? {
            Setting::Link(link) => Some(self.signals[&(link.node, self.sites[site])][link.output].clone()),
            Setting::Triple(triple) if is_color() => Some(Signal::Color(triple.into())),
            Setting::Triple(triple) => Some(Signal::Vector(triple.into())),
            _ => Some(Signal::Number(self.spec.settings.number(name).into())),
        }
    }

    pub fn number(&self, name: &str) -> Value {
        self.input(name, 0).map_or(ZERO, |signal| signal.number())
    }

    /// How much a number rises from the site to the two beside it.
    pub fn rises(&self, name: &str) -> [Value; 2] {
        [1, 2].map(|site| self.input(name, site).map_or(ZERO, |signal| signal.number()) - self.number(name))
    }

    pub fn vector(&self, name: &str) -> Vector {
        self.vector_or(name, || Triple::splat(0.0))
    }

    pub fn vector_or(&self, name: &str, unlinked: impl FnOnce() -> Vector) -> Vector {
        self.input(name, 0).map_or_else(unlinked, |signal| signal.vector())
    }

    /// The `normal` input at unit length, or the surface's.
    pub fn normal(&self) -> Vector {
        self.input("normal", 0).map_or(self.site.normal, |signal| signal.vector().normalize_or(self.site.normal))
    }

    pub fn shader(&self, name: &str) -> Closure {
        self.input(name, 0).map_or(Closure::NONE, Signal::shader)
    }

    pub fn is_used(&self, output: &str) -> bool {
        self.spec
            .kind
            .outputs
            .iter()
            .position(|key| key.name == output)
            .is_some_and(|index| self.used >> index & 1 == 1)
    }

    /// Passes `value` on, with one warning for the node if `clamped` ever holds.
    pub fn warn_if(&self, clamped: <Value as Real>::Mask, value: Value) -> Value {
        if clamped.0 == ZERO {
            return value;
        }
        let message = || {
            format!(
                "node `{}`: a linked value is past its limit, and was clamped ({})",
                self.spec.name, self.spec.place
            )
        };
        self.alarm.get_or_init(|| Alarm::new(message())).watch(value, clamped)
    }
}

pub fn normal_input() -> Key {
    Key::new("normal", Kind::Vector, "The shading normal; unlinked, the surface's.")
}

pub fn texture_input() -> Key {
    Key::new("vector", Kind::Vector, "Where to look; unlinked, the generated coordinates.")
}

pub fn fac_input(default: f32, help: &'static str) -> Key {
    Key::number("fac", default, help).alias(&["factor", "factor_float"])
}
