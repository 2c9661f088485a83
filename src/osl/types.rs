//! OSL's types, and which converts to which.

use std::fmt;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Void,
    Int,
    Float,
    Triple(TripleKind),
    Matrix,
    Text,
    Closure,
    Struct(Arc<Struct>),
    /// An array's element and length. A parameter may leave the length open.
    Array(Arc<Type>, Option<usize>),
    /// Any type at all, for parameters in the standard library.
    Any,
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum TripleKind {
    Color,
    Vector,
    Point,
    Normal,
}

#[derive(Debug)]
pub struct Struct {
    pub name: String,
    pub fields: Vec<(String, Type)>,
    pub size: usize,
    pub depth: usize,
    pub has_closure: bool,
}

impl PartialEq for Struct {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

/// The built-in types, in the order in which they are preferred where overloads differ only in their result.
const NAMED: [(&str, Type); 11] = [
    ("float", Type::Float),
    ("int", Type::Int),
    ("color", Type::COLOR),
    ("vector", Type::VECTOR),
    ("point", Type::POINT),
    ("normal", Type::NORMAL),
    ("matrix", Type::Matrix),
    ("string", Type::Text),
    ("closure", Type::Closure),
    ("void", Type::Void),
    ("__any", Type::Any),
];

impl Type {
    pub const COLOR: Self = Self::Triple(TripleKind::Color);
    pub const VECTOR: Self = Self::Triple(TripleKind::Vector);
    pub const POINT: Self = Self::Triple(TripleKind::Point);
    pub const NORMAL: Self = Self::Triple(TripleKind::Normal);

    pub fn named(name: &str) -> Option<Self> {
        NAMED.into_iter().find(|(known, _)| *known == name).map(|(_, found)| found)
    }

    pub fn preference(&self) -> usize {
        NAMED.iter().position(|(_, known)| known == self).unwrap_or(NAMED.len())
    }

    /// The cells that a value takes: one for each number, string and closure.
    pub fn size(&self) -> usize {
        match self {
            Self::Void | Self::Any => 0,
            Self::Int | Self::Float | Self::Text | Self::Closure => 1,
            Self::Triple(_) => 3,
            Self::Matrix => 16,
            Self::Struct(structure) => structure.size,
            Self::Array(element, length) => element.size().saturating_mul(length.unwrap_or(0)),
        }
    }

    /// How many structs deep the type is.
    pub fn depth(&self) -> usize {
        match self {
            Self::Struct(structure) => structure.depth,
            Self::Array(element, _) => element.depth(),
            _ => 0,
        }
    }

    pub fn has_closure(&self) -> bool {
        match self {
            Self::Struct(structure) => structure.has_closure,
            Self::Array(element, _) => element.has_closure(),
            other => *other == Self::Closure,
        }
    }

    /// The type of an array's elements, or else this type.
    pub fn element(&self) -> &Self {
        if let Self::Array(element, _) = self { element } else { self }
    }

    pub fn is_scalar(&self) -> bool {
        matches!(self, Self::Int | Self::Float)
    }

    /// How well a `given` value suits this type, if it converts by itself. The scores are those of OSL's own compiler,
    /// so that the same overloads win.
    pub fn fit(&self, given: &Self) -> Option<u32> {
        match (self, given) {
            _ if self == given => Some(100),
            (Self::Float, Self::Int) => Some(77),
            (Self::Array(element, None), Self::Array(other, _)) if element == other => Some(44),
            (Self::Triple(a), Self::Triple(b)) if *a != TripleKind::Color && *b != TripleKind::Color => Some(32),
            (Self::Triple(_), Self::Triple(_)) => Some(27),
            (Self::Triple(_) | Self::Matrix, Self::Int | Self::Float) => Some(23),
            (Self::Array(element, length), Self::Array(other, other_length)) => {
                let is_alike = element == other || matches!((&**element, &**other), (Self::Triple(_), Self::Triple(_)));
                (is_alike && (length.is_none() || length >= other_length)).then_some(23)
            }
            (Self::Any, _) => Some(1),
            _ => None,
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Struct(structure) => write!(f, "{}", structure.name),
            Self::Array(element, Some(length)) => write!(f, "{element}[{length}]"),
            Self::Array(element, None) => write!(f, "{element}[]"),
            Self::Closure => write!(f, "closure color"),
            _ => write!(f, "{}", NAMED[self.preference()].0),
        }
    }
}
