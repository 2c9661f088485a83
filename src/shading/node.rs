//! One node of a graph, while it is being recorded for one shading point.

use std::cell::RefCell;
use std::sync::Arc;

use super::point::{ShadingPoint, Viewpoint};
use super::signal::Signal;
use super::warning::RenderWarning;
use crate::bsdf::ray_flag;
use crate::schema::{Key, KeyKind, Link, Setting, Settings};
use crate::vm::{Condition, ONE, Value, ZERO};

/// The shading point at which an input is evaluated.
#[derive(Clone, Copy)]
pub enum At {
    /// The point that the ray hit.
    Centre,
    /// One of the two points beside it, over which bump takes its slopes.
    Beside(usize),
}

pub struct Node<'a> {
    pub name: &'a str,
    /// The place where the scene file defines the node.
    pub place: &'a str,
    pub settings: &'a Settings,
    pub outputs: &'a [Key],
    /// For each output, whether anything reads it.
    pub used: &'a [bool],
    pub point: &'a ShadingPoint,
    pub viewpoint: &'a Viewpoint,
    /// Gives the signal that has been recorded at the other end of a link.
    pub follow: &'a dyn Fn(Link, At) -> Signal,
    /// The warnings that this node has made, at any shading point.
    pub warnings: &'a RefCell<Vec<Arc<RenderWarning>>>,
}

impl AsRef<Settings> for Node<'_> {
    fn as_ref(&self) -> &Settings {
        self.settings
    }
}

impl Node<'_> {
    /// The signal that an input socket gets from its link, its value or its default, if it has any of them.
    pub fn input(&self, name: &str, at: At) -> Option<Signal> {
        let is_color = self.settings.key(name)?.kind == KeyKind::Color;
        match *self.settings.get(name)? {
            Setting::Link(link) => Some((self.follow)(link, at)),
            Setting::Number(number) => Some(Signal::Number((number as f32).into())),
            Setting::Triple(triple) if is_color => Some(Signal::Color(triple.as_vec3().into())),
            Setting::Triple(triple) => Some(Signal::Vector(triple.as_vec3().into())),
            _ => None,
        }
    }

    pub fn is_linked(&self, input: &str) -> bool {
        self.settings.link(input).is_some()
    }

    pub fn is_used(&self, output: &str) -> bool {
        self.outputs.iter().zip(self.used).any(|(key, &used)| used && key.name == output)
    }

    /// The weight of glossy reflection: 1, or 0 where it would make a caustic that the scene leaves out.
    pub fn may_reflect(&self) -> Value {
        self.unless_caustic(self.viewpoint.lacks_reflective_caustics)
    }

    /// The weight of refraction: 1, or 0 where it would make a caustic that the scene leaves out.
    pub fn may_refract(&self) -> Value {
        self.unless_caustic(self.viewpoint.lacks_refractive_caustics)
    }

    fn unless_caustic(&self, is_left_out: bool) -> Value {
        let (flags, _) = self.point.segment.history.unpack();
        if is_left_out { ONE - flags[ray_flag::DIFFUSE.ilog2() as usize] } else { ONE }
    }

    /// Passes `value` on, with one warning for the node if `clamped` ever holds.
    pub fn warn_if(&self, clamped: Condition, value: Value) -> Value {
        if clamped.0 == ZERO {
            return value;
        }
        self.warning("a linked value is past its limit, and was clamped", false).watch(value, clamped)
    }

    pub fn warn(&self, message: String) {
        self.warning(&message, false).raise();
    }

    /// Prepares an error that the render raises if it comes to that.
    pub fn fault(&self, message: String) -> Arc<RenderWarning> {
        self.warning(&message, true)
    }

    /// Prepares a `heading` under which a shader prints.
    pub fn messages(&self, heading: String) -> Arc<RenderWarning> {
        self.with_text(format!("node `{}`: {heading}", self.name), false)
    }

    /// The node's warning with this message. Each message makes one, however often the node is recorded.
    fn warning(&self, message: &str, is_fault: bool) -> Arc<RenderWarning> {
        self.with_text(format!("node `{}`: {message} ({})", self.name, self.place), is_fault)
    }

    fn with_text(&self, text: String, is_fault: bool) -> Arc<RenderWarning> {
        let mut warnings = self.warnings.borrow_mut();
        warnings.iter().find(|known| known.text == text).cloned().unwrap_or_else(|| {
            let warning = RenderWarning::new(text, is_fault);
            warnings.push(warning.clone());
            warning
        })
    }
}
