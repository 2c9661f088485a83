//! The signal that a link carries, with Cycles' conversions between kinds of socket.

use super::closure::Closure;
use crate::color::LUMINANCE;
use crate::simd::Triple;
use crate::vm::Value;

/// A point, direction or colour on the tape.
pub type Vector = Triple<Value>;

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
            Self::Color(grey) if grey == Triple::splat(grey.x) => grey.x,
            Self::Color(color) => color.dot(LUMINANCE.into()),
            Self::Vector(_) | Self::Shader(_) => self.vector().mean(),
        }
    }

    pub fn vector(&self) -> Vector {
        match *self {
            Self::Number(number) => Triple::splat(number),
            Self::Vector(triple) | Self::Color(triple) => triple,
            Self::Shader(_) => Triple::splat(0.0),
        }
    }

    /// The signal as a closure. As in Blender, a colour that feeds a shader socket is emitted.
    pub fn shader(self) -> Closure {
        match self {
            Self::Shader(closure) => closure,
            color => Closure::emission(color.vector()),
        }
    }
}
