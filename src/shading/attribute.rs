//! What a program can load for each point, from its path and from the mesh that it lies on.

use crate::geometry::{AttributeId, Mesh, Triangle};
use crate::simd::{Columns, Real, Triple, record};
use crate::vm::{Input, Program, Value, load};

#[derive(Clone, Copy, PartialEq)]
pub enum Attribute {
    /// A [`PathSegment`](super::PathSegment), with the footprint as it is at the surface.
    Segment,
    /// The object's [`Placement`](crate::geometry::Placement).
    Placement,
    /// An [`Island`].
    Island,
    /// An attribute of the object: a [`Named`] value.
    OfObject(AttributeId),
    /// This attribute and those below are given at the triangle's corners, as a [`Span`].
    Positions,
    RestPositions,
    Normals,
    RestNormals,
    Uvs,
    Colors,
    Alphas,
    /// The first three numbers of a mesh's own attribute; then its fourth, beside a 1 if the mesh has it at all.
    Named(AttributeId),
    NamedAlphas(AttributeId),
}

/// Whether a program reads the mesh attribute with this `name`.
pub fn reads_attribute(program: &Program, name: &str) -> bool {
    program.inputs().any(|input| Attribute::of(input) == Attribute::Named(AttributeId::of(name)))
}

impl Attribute {
    /// Every attribute with its name. An input's id is an index into this list, with any [`AttributeId`] above that
    /// byte.
    fn all(id: AttributeId) -> [(Self, &'static str); 13] {
        [
            (Self::Segment, "segment"),
            (Self::Placement, "placement"),
            (Self::Island, "island"),
            (Self::Positions, "positions"),
            (Self::RestPositions, "rest_positions"),
            (Self::Normals, "normals"),
            (Self::RestNormals, "rest_normals"),
            (Self::OfObject(id), "object_attribute"),
            (Self::Uvs, "uvs"),
            (Self::Colors, "colors"),
            (Self::Alphas, "alphas"),
            (Self::Named(id), "attribute"),
            (Self::NamedAlphas(id), "attribute_alphas"),
        ]
    }

    pub fn of(input: Input) -> Self {
        Self::all(AttributeId((input.id >> 8) as u32))[input.id & 0xff].0
    }

    pub fn load<T: Columns<Value>>(self) -> T {
        let id =
            if let Self::Named(id) | Self::NamedAlphas(id) | Self::OfObject(id) = self { id } else { AttributeId(0) };
        let all = Self::all(id);
        let place = all.iter().position(|&(each, _)| each == self).unwrap_or_default();
        // An input that is the same all over a loose part can shape a pattern's prepared cells.
        let varies = !matches!(self, Self::Placement | Self::Island | Self::OfObject(_));
        load(Input { id: (id.0 as usize) << 8 | place, name: all[place].1, varies })
    }
}

record! {
    /// The value of a named attribute, which is zero if it is missing.
    pub struct Named {
        values: Triple<F>,
        alpha: F,
        /// 1 if the attribute is there, and else 0.
        is_given: F,
    }
}

record! {
    /// The values that are the same all over a loose part of a mesh.
    pub struct Island {
        /// The low corner and the size of the whole mesh's bounds.
        low: Triple<F>,
        size: Triple<F>,
        /// The point that the mesh's positions are measured from.
        origin: Triple<F>,
        random: F,
    }
}

impl Island {
    #[inline]
    pub fn of(mesh: &Mesh, triangle: &Triangle) -> Self {
        let bounds = mesh.rest_bounds;
        Self {
            low: bounds.low.into(),
            size: bounds.size().into(),
            origin: mesh.origin.as_vec3().into(),
            random: triangle.island,
        }
    }
}

record! {
    /// An attribute over a triangle: its value at the first corner, and its changes to the other two.
    pub struct Span {
        first: Triple<F>,
        along_u: Triple<F>,
        along_v: Triple<F>,
    }
}

impl<R: Real> Span<R> {
    #[inline(always)]
    pub fn between([a, b, c]: [Triple<R>; 3]) -> Self {
        Self { first: a, along_u: b - a, along_v: c - a }
    }

    pub fn at(&self, u: R, v: R) -> Triple<R> {
        self.along_v.mul_add(v, self.along_u.mul_add(u, self.first))
    }
}
