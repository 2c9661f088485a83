//! How a plant is to grow, and what has grown.

use glam::Vec3;

/// The distance from one node of a stem to the next. All lengths of this module are in leaf sizes, unless they are said
/// to be in metres.
pub const STEP: f32 = 0.4;
/// The distance from a clinging stem's middle to the surface.
pub const CLEARANCE: f32 = 0.16;

#[derive(Clone, Copy)]
pub struct Habit {
    /// The side of a grown leaf's card, and how far the first shoots run, both in metres.
    pub leaf_size: f32,
    pub length: f32,
    /// Factors on the growth, each of which is 1 for common ivy.
    pub branching: f32,
    pub gravity: f32,
    pub adhesion: f32,
    pub leaf_density: f32,
    /// A unit vector towards the light.
    pub light: Vec3,
    pub seed: u32,
}

impl Habit {
    pub fn rounds(&self) -> u32 {
        (self.length / (self.leaf_size * STEP)) as u32
    }
}

#[derive(Default)]
pub struct Plant {
    /// The nodes of all stems. Each comes after its parent.
    pub nodes: Vec<Node>,
    pub leaves: Vec<Leaf>,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Node {
    pub position: Vec3,
    /// The node that this one grew from, unless it is a root.
    pub parent: Option<u32>,
    pub shoot: u32,
    /// About how far the nearest surface is, in metres.
    pub room: f32,
}

/// A leaf at its full size. A young one is the same, shrunk towards its node.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Leaf {
    pub node: u32,
    /// The point where the stalk meets the blade.
    pub base: Vec3,
    /// The directions towards the tip, across the blade and along its normal, each as long as the card's side.
    pub axes: [Vec3; 3],
    /// How much the blade's tip sinks, and how much its sides rise.
    pub droop: f32,
    pub cup: f32,
}

impl Leaf {
    /// The U at which a leaf's base lies on its card.
    pub const BASE: f32 = 0.33;
    /// The coordinates of a card's vertices, along U and along V.
    pub const GRID: [[f32; 3]; 2] = [[0.0, Self::BASE, 1.0], [0.0, 0.5, 1.0]];

    pub fn at(&self, u: f32, v: f32) -> Vec3 {
        let along = u - Self::BASE;
        let across = v - 0.5;
        let height = self.cup * across * across - self.droop * along * along;
        self.base + self.axes[0] * along + self.axes[1] * across + self.axes[2] * height
    }

    pub fn normal(&self, u: f32, v: f32) -> Vec3 {
        let slopes = self.axes[0] * (self.droop * (u - Self::BASE)) - self.axes[1] * (self.cup * (v - 0.5));
        (self.axes[2] + slopes * 2.0).normalize_or_zero()
    }

    /// The UVs of a card's vertices, row by row.
    pub fn uvs() -> impl Iterator<Item = [f32; 2]> + Clone {
        Self::GRID[1].into_iter().flat_map(|v| Self::GRID[0].map(|u| [u, v]))
    }
}
