//! Cards that hug their leaves' outlines, so that a renderer has little to cut away.

use glam::{Mat2, Vec2};

use crate::ivy::{Builder, GrownLeaf, Leaf};

/// A convex polygon, by the directions in which its sides face, in degrees from U. Each includes the card's own four,
/// so none reaches beyond its tile.
#[derive(Clone, Copy)]
pub struct CardShape {
    sides: &'static [u16],
    /// Whether the triangles meet at the stalk, which lets the card keep its curves.
    has_middle: bool,
}

impl CardShape {
    pub const ROUND: Self = Self { sides: &[0, 30, 60, 90, 120, 150, 180, 210, 240, 270, 300, 330], has_middle: true };
    pub const OCTAGON: Self = Self { sides: &[0, 50, 90, 135, 180, 225, 270, 310], has_middle: false };
    pub const HEXAGON: Self = Self { sides: &[0, 50, 90, 180, 270, 310], has_middle: false };
    pub const RECTANGLE: Self = Self { sides: &[0, 90, 180, 270], has_middle: false };

    pub fn triangles(self) -> usize {
        if self.has_middle { self.sides.len() } else { self.sides.len() - 2 }
    }

    /// A card for each of `leaves`. `masks` has the UVs that each outline covers.
    pub fn cards(self, leaves: &[GrownLeaf], masks: &[Vec<Vec2>]) -> Builder {
        let polygons: Vec<_> = masks.iter().map(|mask| self.around(mask)).collect();
        let mut cards = Builder::default();
        for leaf in leaves {
            cards.fan(self.has_middle, polygons[leaf.outline].iter().map(|&uv| leaf.vertex(uv)));
        }
        cards
    }

    /// The UVs of the least such polygon around a `mask` and the stalk's end, after that of its middle.
    fn around(self, mask: &[Vec2]) -> Vec<Vec2> {
        // A little room keeps the outline whole when it is filtered, and keeps the corners apart.
        const MARGIN: f32 = 0.008;

        let base = Vec2::new(Leaf::BASE, 0.5);
        let side = |index: usize| {
            let facing = Vec2::from_angle(f32::from(self.sides[index % self.sides.len()]).to_radians());
            (facing, mask.iter().map(|uv| uv.dot(facing)).fold(base.dot(facing), f32::max) + MARGIN)
        };
        let corner = |index: usize| {
            let [(first, first_reach), (second, second_reach)] = [side(index), side(index + 1)];
            let meeting = Mat2::from_cols(first, second).transpose().inverse() * Vec2::new(first_reach, second_reach);
            meeting.clamp(Vec2::ZERO, Vec2::ONE)
        };
        self.has_middle.then_some(base).into_iter().chain((0..self.sides.len()).map(corner)).collect()
    }
}
