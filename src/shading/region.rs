//! The inputs of a program, bounded over a part of a triangle. Nothing is known of the path that comes there.

use std::mem::offset_of;

use glam::Vec3;

use super::attribute::{Attribute, Island, Span};
use super::segment::PathSegment;
use crate::geometry::{Corner, Geometry, Primitive};
use crate::simd::{Row, Triple};
use crate::vm::{Input, Interval};

pub struct Region {
    /// The object's placement, or none if the region stands for objects that are placed differently.
    placement: Option<Row>,
    island: Row,
    positions: Row,
    rest_positions: Row,
    uvs: Row,
}

impl Region {
    pub fn new(geometry: &Geometry, primitive: Primitive, is_placed: bool) -> Self {
        let object = primitive.object.get();
        let mesh = geometry.mesh(object);
        let triangle = &mesh.triangles[primitive.triangle.get() as usize];
        let span =
            |at: &dyn Fn(Corner) -> Vec3| Row::pack(Span::between(triangle.corners.map(at).map(Triple::<f32>::from)));
        Self {
            placement: is_placed.then(|| Row::pack(geometry.placements[object as usize].get())),
            island: Row::pack(Island::of(mesh, triangle)),
            positions: span(&|corner| mesh.positions[corner.position as usize]),
            rest_positions: span(&|corner| mesh.rest_position(corner)),
            uvs: span(&|corner| mesh.uvs[corner.uv as usize].extend(0.0)),
        }
    }

    /// Narrows the `numbers` of an input, for the points whose second and third corners have these `weights`.
    pub fn load(&self, weights: [Interval; 2], input: Input, numbers: &mut [Interval]) {
        let column = |offset: usize| offset / size_of::<f32>();
        if Attribute::of(input) == Attribute::Segment {
            numbers[column(offset_of!(PathSegment, surface.u))..][..2].copy_from_slice(&weights);
        } else if let Some(row) = self.row(input) {
            numbers.iter_mut().zip(row.0).for_each(|(number, value)| *number = value.into());
        }
    }

    /// The numbers of an input, if they are the same all over the triangle and known.
    pub fn row(&self, input: Input) -> Option<&Row> {
        match Attribute::of(input) {
            Attribute::Placement => self.placement.as_ref(),
            Attribute::Island => Some(&self.island),
            Attribute::Positions => Some(&self.positions),
            Attribute::RestPositions => Some(&self.rest_positions),
            Attribute::Uvs => Some(&self.uvs),
            _ => None,
        }
    }
}
