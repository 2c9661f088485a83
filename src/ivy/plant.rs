//! How a plant is to grow, and what has grown.

use glam::Vec3;

/// The distance from one node of a stem to the next. All lengths of this module are in leaf sizes, unless they are said
/// to be in metres.
pub const STEP: f32 = 0.4;
/// The distance from a clinging stem's middle to the surface.
pub const CLEARANCE: f32 = 0.16;

/// How soon the rising halves of a folded blade curl down again.
const CURL: f32 = 2.2;

#[derive(Clone, Copy)]
pub struct Habit {
    /// The side of a grown leaf's card, and how far the first shoots run, both in metres.
    pub leaf_size: f32,
    pub length: f32,
    /// Factors on the growth, each of which is 1 by default.
    pub branching: f32,
    pub gravity: f32,
    pub adhesion: f32,
    pub leaf_density: f32,
    /// Scales how much shoots seek height. Below 0 they trail.
    pub climb: f32,
    /// Scales how far shoots can go without a hold.
    pub trailing: f32,
    /// How much the plant gathers into dense patches, and the size of the part of its host's top that it leaves bare.
    pub patchiness: f32,
    pub clearing: f32,
    /// How much the leaves lie like shingles, and how much they are folded along the midrib.
    pub shingle: f32,
    pub fold: f32,
    pub wood: Wood,
    /// Whether stems, stalks and blades are curved finely.
    pub is_smooth: bool,
    /// A unit vector towards the light.
    pub light: Vec3,
    pub seed: u32,
}

/// The look of old stems.
#[derive(Clone, Copy)]
pub struct Wood {
    pub thickness: f32,
    pub gnarl: f32,
    pub rootlets: f32,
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
    /// The unit direction away from that surface.
    pub normal: Vec3,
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
    /// How steeply the halves of the blade rise from the midrib, and how much the blade twists along it.
    pub fold: f32,
    pub twist: f32,
    /// How lush the patch is that the leaf stands in, from 0 to 1.
    pub lushness: f32,
}

impl Leaf {
    /// The U at which a leaf's base lies on its card.
    pub const BASE: f32 = 0.33;

    pub fn at(&self, u: f32, v: f32) -> Vec3 {
        let along = u - Self::BASE;
        let across = v - 0.5;
        let height = self.cup * across * across - self.droop * along * along;
        let folded = self.fold * across.abs() * (1.0 - CURL * across.abs()) + self.twist * along * across;
        self.base + self.axes[0] * along + self.axes[1] * across + self.axes[2] * (height + folded)
    }

    pub fn normal(&self, u: f32, v: f32) -> Vec3 {
        let slopes = self.axes[0] * (self.droop * (u - Self::BASE)) - self.axes[1] * (self.cup * (v - 0.5));
        let across = v - 0.5;
        let rise = if across == 0.0 { 0.0 } else { self.fold * (across.signum() - 2.0 * CURL * across) };
        let folded = self.axes[0] * (self.twist * across) + self.axes[1] * (rise + self.twist * (u - Self::BASE));
        (self.axes[2] + slopes * 2.0 - folded).normalize_or_zero()
    }
}

/// The coordinates of a card's vertices, along U and along V.
#[derive(Clone, Copy)]
pub struct CardGrid(pub [&'static [f32]; 2]);

impl CardGrid {
    pub const COARSE: Self = Self([&[0.0, Leaf::BASE, 1.0], &[0.0, 0.5, 1.0]]);
    pub const FINE: Self = Self([&[0.0, Leaf::BASE, 0.56, 0.78, 1.0], &[0.0, 0.25, 0.5, 0.75, 1.0]]);

    pub fn new(is_fine: bool) -> Self {
        if is_fine { Self::FINE } else { Self::COARSE }
    }

    /// The UVs of the vertices, row by row.
    pub fn uvs(self) -> impl Iterator<Item = [f32; 2]> {
        self.0[1].iter().flat_map(move |&v| self.0[0].iter().map(move |&u| [u, v]))
    }
}
