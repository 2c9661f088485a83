//! How a plant is to grow, and what has grown.

use glam::Vec3;

/// From one node of a stem to the next. This and all other lengths of the module are in leaf sizes, unless they are
/// said to be in metres.
pub const STEP: f32 = 0.4;
/// From a clinging stem's middle to the surface.
pub const CLEARANCE: f32 = 0.16;

#[derive(Clone, Copy)]
pub struct Habit {
    /// In metres: the side of a grown leaf's card, and how far the first shoots run.
    pub leaf_size: f32,
    pub length: f32,
    /// Each of these is 1 for common ivy.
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
    /// Each comes after its parent.
    pub nodes: Vec<Node>,
    pub leaves: Vec<Leaf>,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Node {
    pub position: Vec3,
    /// None for a root.
    pub parent: Option<u32>,
    pub shoot: u32,
    /// In metres: about how far the nearest surface is.
    pub room: f32,
}

/// At its full size. A young one is the same, shrunk towards its node.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Leaf {
    pub node: u32,
    /// Where its stalk meets its blade.
    pub base: Vec3,
    /// Towards its tip, across it, and its normal, each as long as its card's side.
    pub axes: [Vec3; 3],
    /// How much its tip sinks, and its sides rise.
    pub droop: f32,
    pub cup: f32,
}

impl Leaf {
    /// Where its base lies along its card's U.
    pub const BASE: f32 = 0.33;
    /// The places of its card's vertices, along U and along V.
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

    /// The UVs of its card's vertices, row by row.
    pub fn uvs() -> impl Iterator<Item = [f32; 2]> + Clone {
        Self::GRID[1].into_iter().flat_map(|v| Self::GRID[0].map(|u| [u, v]))
    }
}
