//! The ways in which the `image` node lays a picture over space.

use std::f32::consts::{PI, TAU};

use crate::nodes::prelude::*;

choice! {
    pub enum Projection { Flat = "flat", Box = "box", Sphere = "sphere", Tube = "tube" }
}

/// A point of the picture, and its share of the result.
pub struct Tap {
    pub uv: [Value; 2],
    pub weight: Value,
}

impl Projection {
    /// The points of the picture that are blended. `normal` is in object space, and `blend` is the width of a box's
    /// soft edges.
    pub fn taps(self, point: Vector, normal: Vector, blend: f32) -> Vec<Tap> {
        let centred = point.map(|x| x.mul_add(2.0, -1.0));
        let around = centred.x.atan2(centred.y) / -TAU + 0.5;
        let radius = Triple { z: ZERO, ..centred }.length();
        let uv = match self {
            Self::Flat => [point.x, point.y],
            Self::Sphere => [around, centred.z.atan2(radius) / PI + 0.5],
            Self::Tube => [around, point.z],
            Self::Box => {
                // Each side shows the picture the right way round.
                let flip = |x: Value, is_flipped| x.one_minus().if_else(is_flipped, x);
                let sides = [
                    [flip(point.y, normal.x.below(0.0)), point.z],
                    [flip(point.x, normal.y.above(0.0)), point.z],
                    [flip(point.y, normal.z.above(0.0)), point.x],
                ];
                return sides
                    .into_iter()
                    .zip(box_weights(normal, blend))
                    .map(|(uv, weight)| Tap { uv, weight })
                    .collect();
            }
        };
        vec![Tap { uv, weight: ONE }]
    }
}

/// The weights of a box's three pairs of sides: one counts in the middle of a side, two along an edge, and all at a
/// corner.
fn box_weights(normal: Vector, blend: f32) -> [Value; 3] {
    let blend = blend.max(1e-6);
    let limit = 0.5 * (1.0 + blend);
    let shares = (normal.abs() / (normal.abs().mean() * 3.0)).to_array();
    let is_faint = |axis: usize| shares[axis].below(shares[axis].one_minus() * (1.0 - limit));
    let against = |a: usize, b: usize| (shares[a].safe_div(shares[a] + shares[b]) - (1.0 - limit)) / blend;
    let leads = |axis: usize| against(axis, (axis + 1) % 3).above(1.0) & against(axis, (axis + 2) % 3).above(1.0);

    [0, 1, 2].map(|axis| {
        let mut weight = shares[axis].mul_add(2.0 - limit, limit - 1.0) / blend;
        for faint in [1, 0, 2] {
            let on_edge = if faint == axis { ZERO } else { against(axis, 3 - axis - faint).saturate() };
            weight = on_edge.if_else(is_faint(faint), weight);
        }
        leads(axis).0.if_else(leads(0) | leads(1) | leads(2), weight)
    })
}
