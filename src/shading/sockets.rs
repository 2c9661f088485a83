//! The types of a node's input sockets. A node's options are the plain fields of [`crate::schema`].

use super::closure::{BLACK, Closure};
use super::node::{At, Node};
use super::signal::{Signal, Vector};
use crate::color::LUMINANCE;
use crate::image::WorkingSpace;
use crate::schema::{Field, Key, KeyKind, ReadField};
use crate::vm::{Value, ZERO};

/// A unit normal, which is the surface's unless it is given.
pub struct Normal(pub Vector);

/// Coordinates that are the generated ones unless they are given.
pub struct Generated(pub Vector);

/// Coordinates that are the position in the world unless they are given.
pub struct Position(pub Vector);

/// How much a number rises from the shading point to the two beside it. See [`SlopeInputs`](super::SlopeInputs).
pub struct Slope(pub [Value; 2]);

/// Implements the socket types. Each entry has the type, its key, and how it is read.
macro_rules! sockets {
    (|$node:ident, $name:ident, $help:ident| $($type:ty, $key:expr, $read:expr;)*) => {$(
        impl Field for $type {
            fn key($name: &'static str, #[allow(unused_variables)] $help: &'static str) -> Key {
                $key
            }
        }

        impl ReadField<Node<'_>> for $type {
            fn read($node: &Node, $name: &str) -> Self {
                $read
            }
        }
    )*};
}

sockets! { |node, name, help|
    Value, Key::new(name, KeyKind::Number, help),
        number(node, name, At::Centre);
    Vector, Key::new(name, KeyKind::Vector, help),
        vector(node, name).unwrap_or(BLACK);
    Closure, Key::new(name, KeyKind::Shader, help),
        node.input(name, At::Centre).map_or(Closure::NONE, Signal::shader);
    Normal, Key::new(name, KeyKind::Vector, "The shading normal; unlinked, the surface's."),
        Self(vector(node, name).map_or(node.point.normal, |normal| normal.normalize_or(node.point.normal)));
    Generated, Key::new(name, KeyKind::Vector, "Where to look; unlinked, the generated coordinates."),
        Self(vector(node, name).unwrap_or_else(|| node.point.generated()));
    Position, Key::new(name, KeyKind::Vector, "Where to look; unlinked, the position in the world.").alias(&["pos"]),
        Self(vector(node, name).unwrap_or(node.point.world_position(node.viewpoint)));
    Slope, Key::new(name, KeyKind::Number, help),
        Self([0, 1].map(|side| number(node, name, At::Beside(side)) - number(node, name, At::Centre)));
}

impl ReadField<Node<'_>> for Option<Vector> {
    fn read(node: &Node, name: &str) -> Self {
        vector(node, name)
    }
}

fn number(node: &Node, name: &str, at: At) -> Value {
    match node.input(name, at) {
        // Luminance is that of the colour, whatever its primaries.
        Some(Signal::Color(color)) if node.viewpoint.working_space != WorkingSpace::Rec709 => {
            color.dot((node.viewpoint.working_space.to_rec709().transpose() * LUMINANCE).into())
        }
        signal => signal.map_or(ZERO, |signal| signal.number()),
    }
}

fn vector(node: &Node, name: &str) -> Option<Vector> {
    node.input(name, At::Centre).map(|signal| signal.vector())
}
