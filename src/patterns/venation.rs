//! Veins grown by space colonisation (Runions et al. 2005), with widths by the pipe model (Shinozaki et al. 1964).
//!
//! Sources of growth hormone are placed inside the outline. Each draws the nearest vein node towards it, and dies
//! when a vein arrives. Rounds of ever closer sources, on top of one midrib for each lobe, give the hierarchy that a
//! real leaf gets by growing.

use glam::{IVec2, Vec2, Vec3};
use rustc_hash::FxHashMap;

use super::grid::{Grid, Stroke, Visitor};
use super::leaf::{Edge, Fan, Leaf};
use super::parameters::parameters;
use super::veins::VeinSample;
use crate::noise::cell_noise;
use crate::simd::{Float, Float3, LANES, Mask, Real, Row, Simd, Triple, dispatch, map_points, record};

parameters! {
    /// A branching network of veins, to grow inside a [`Leaf`].
    Venation {
        /// Chooses the network.
        seed = 0.0,
        /// How many of the finest veins fit along the leaf.
        density = 30.0 up to 120.0,
        /// The distance from the middle of the thickest vein to its edge.
        width = 0.012,
        /// How far from a vein `net` reaches.
        net_width = 0.02,
        /// The pipe model's exponent: the higher, the less thin the finest veins.
        exponent = 2.5,
        /// How much the veins lean away from the base as they grow.
        lean = 0.6,
    }
}

/// A grown network: a tree whose root is the leaf's base.
pub struct Network {
    nodes: Vec<Node>,
    grid: Grid,
    net_width: f32,
}

#[derive(Clone, Copy)]
struct Node {
    position: Vec2,
    parent: usize,
}

record! {
    struct Capsule {
        start: [F; 2],
        way: [F; 2],
        radius: F,
        /// The height of the vein's crest: 1 for the thickest vein.
        crest: F,
    }
}

impl Venation {
    /// Grows the network inside `leaf`.
    pub fn grow(&self, leaf: &Leaf) -> Network {
        let (tips, extent, density) = dispatch!(simd => measure(simd, self, leaf));
        let spacing = extent / density;
        let mut growth = Growth { leaf, step: spacing * 0.4, lean: self.lean.clamp(-0.9, 0.9), nodes: Vec::new() };
        growth.nodes.push(Node { position: Vec2::ZERO, parent: 0 });
        tips.into_iter().for_each(|tip| growth.add_midrib(tip));
        let mut draws = (self.seed as i32 as u32).wrapping_mul(0x9e37_79b9);
        for coarseness in [5.0, 3.0, 1.8, 1.0] {
            let sources = growth.place_sources(spacing * coarseness, extent, &mut draws);
            growth.colonise(sources, spacing * coarseness);
        }
        self.assign_widths(growth.nodes)
    }

    /// Gives each node the width that its tips need.
    fn assign_widths(&self, nodes: Vec<Node>) -> Network {
        let mut tips = vec![0.0_f32; nodes.len()];
        for (index, node) in nodes.iter().enumerate().skip(1).rev() {
            tips[index] = tips[index].max(1.0);
            tips[node.parent] += tips[index];
        }
        let most = tips[1..].iter().fold(1.0, |most, tips| tips.max(most));
        let [width, net_width] = [self.width, self.net_width].map(|width| (width * 4.0).saturate() / 4.0);
        let mut capsules = Vec::new();
        let mut strokes = Vec::new();
        for (node, tips) in nodes.iter().zip(tips).skip(1) {
            let start = nodes[node.parent].position;
            let share = (tips / most).powf(1.0 / self.exponent.max(1.0));
            let radius = width * share;
            let way = (node.position - start).into();
            capsules.push(Row::pack(Capsule { start: start.into(), way, radius, crest: share.sqrt() }));
            let curve = [start, start.midpoint(node.position), node.position].map(|point| point.extend(0.0));
            strokes.push(Stroke { curve, reach: radius.max(net_width) });
        }
        let side = ((nodes.len() as f32).sqrt() * 4.0).min(3.0 / width.max(net_width)).clamp(8.0, 256.0) as u32;
        Network { grid: dispatch!(simd => Grid::around(simd, capsules, &strokes, side)), nodes, net_width }
    }
}

/// The lobes' tips, how far the leaf reaches from its base, and the density within its limits.
#[inline(always)]
fn measure<S: Simd>(simd: S, venation: &Venation, leaf: &Leaf) -> (Vec<Vec2>, f32, f32) {
    let leaf = leaf.splat(simd);
    let fan = Fan::new(leaf.lobes, leaf.lobe_angle, leaf.lobe_scale);
    let mut tips = Vec::new();
    for lobe in 0..fan.count.lane(0) as usize {
        let (angle, size) = fan.pose((lobe as f32).into());
        tips.push(Vec2::from_angle(angle.lane(0)) * size.lane(0));
    }
    let edge = Edge::new(leaf.angle1, leaf.l1, leaf.angle2, leaf.l2).at(Float::from_fn(|lane| lane as f32 / 15.0));
    let extent = tips.iter().fold(1.0, |most, tip| tip.length().max(most)) * edge.length().max(1.0).largest();
    (tips, extent.min(1e6), venation.splat(simd).density.lane(0).max(2.0))
}

struct Growth<'a> {
    leaf: &'a Leaf,
    step: f32,
    lean: f32,
    nodes: Vec<Node>,
}

impl Growth<'_> {
    fn inside(&self, points: impl Iterator<Item = Vec2>) -> Vec<bool> {
        self.leaf.sample(&points.map(|point| point.extend(0.0)).collect::<Vec<_>>())
    }

    fn add_midrib(&mut self, tip: Vec2) {
        let count = (tip.length().min(1e6) / self.step) as usize;
        let points = (1..count).map(|index| tip * (index as f32 / count as f32));
        let mut parent = 0;
        for (position, _) in points.clone().zip(self.inside(points)).take_while(|(_, inside)| *inside) {
            self.nodes.push(Node { position, parent });
            parent = self.nodes.len() - 1;
        }
    }

    /// Places one source in each square of side `spacing`, as far as they fall inside the leaf.
    fn place_sources(&self, spacing: f32, extent: f32, draws: &mut u32) -> Vec<Vec2> {
        let mut draw = || {
            *draws = draws.wrapping_add(1);
            cell_noise(*draws)
        };
        let count = (extent / spacing).ceil() as i32;
        let squares = (-count..count).flat_map(|x| (-count..count).map(move |y| IVec2::new(x, y).as_vec2()));
        let sources: Vec<_> = squares.map(|square| (square + Vec2::new(draw(), draw())) * spacing).collect();
        let inside = self.inside(sources.iter().copied());
        sources.into_iter().zip(inside).filter_map(|(source, inside)| inside.then_some(source)).collect()
    }

    fn colonise(&mut self, mut sources: Vec<Vec2>, spacing: f32) {
        // A source feels the nodes in the nine squares around it.
        let square = |point: Vec2| (point / (spacing * 2.0)).floor().as_ivec2();
        let mut squares = FxHashMap::<IVec2, Vec<usize>>::default();
        let mut filed = 0;
        loop {
            (filed..self.nodes.len())
                .for_each(|node| squares.entry(square(self.nodes[node].position)).or_default().push(node));
            filed = self.nodes.len();
            let mut pulls = std::collections::BTreeMap::<usize, Vec<Vec2>>::new();
            sources.retain(|&source| {
                let around =
                    (0..9).filter_map(|index| squares.get(&(square(source) + IVec2::new(index % 3, index / 3) - 1)));
                let ways = around.flatten().map(|&node| (node, source - self.nodes[node].position));
                let Some((node, way)) = ways.min_by(|a, b| a.1.length_squared().total_cmp(&b.1.length_squared()))
                else {
                    return true;
                };
                let alive = way.length() > (spacing * 0.5).max(self.step * 1.3);
                if alive {
                    pulls.entry(node).or_default().push(way);
                }
                alive
            });
            let buds: Vec<_> = pulls.iter().map(|(&parent, ways)| self.bud(parent, ways)).collect();
            let inside = self.inside(buds.iter().map(|bud| bud.position));
            self.nodes.extend(buds.into_iter().zip(inside).filter_map(|(bud, inside)| inside.then_some(bud)));
            if self.nodes.len() == filed {
                return;
            }
        }
    }

    /// The node one step from `parent` towards its sources. Each step gains on the nearest, so growth always ends.
    fn bud(&self, parent: usize, ways: &[Vec2]) -> Node {
        let node = self.nodes[parent];
        let nearest = ways.iter().fold(ways[0], |a, &b| if b.length() < a.length() { b } else { a }).normalize();
        let pull = ways.iter().map(|way| way.normalize()).sum::<Vec2>().normalize_or(nearest);
        let onward = (node.position - self.nodes[node.parent].position).normalize_or_zero();
        let heading = (pull + onward * 0.5 + node.position.normalize_or_zero() * self.lean).normalize_or(nearest);
        let heading = if heading.dot(nearest) > 0.5 { heading } else { (heading + nearest * 2.0).normalize() };
        Node { position: node.position + heading * self.step, parent }
    }
}

impl Network {
    /// The veins at each point. Z does not count.
    pub fn sample(&self, points: &[Vec3]) -> Vec<VeinSample> {
        dispatch!(simd => map_points(simd, points, #[inline(always)] |point| {
            Row::transpose(Self::at([self; LANES], point)).map(|row| row.unpack())
        }))
    }

    /// The straight pieces of the veins, each from its end nearer the base, and after the piece that it grows from.
    pub fn segments(&self) -> impl Iterator<Item = [Vec2; 2]> {
        self.nodes.iter().skip(1).map(|node| [self.nodes[node.parent].position, node.position])
    }

    /// The veins at each lane's point, in that lane's own network.
    #[inline(always)]
    pub(crate) fn at<S: Simd>(networks: [&Self; LANES], point: Float3<S>) -> VeinSample<Float<S>> {
        let mut query = NetworkQuery { point, nearest: f32::INFINITY.into(), height: 0.0.into() };
        Grid::visit(networks.map(|network| &network.grid), point, true.into(), &mut query);
        let vein = query.height.above(0.0);
        let net = query.nearest.below(networks[0].net_width.powi(2));
        VeinSample { vein: Float::one_if(vein), net: Float::one_if(net), fac: query.height }
    }
}

struct NetworkQuery<S: Simd> {
    point: Float3<S>,
    /// The squared distance to the nearest vein so far.
    nearest: Float<S>,
    height: Float<S>,
}

impl<S: Simd> Visitor<S> for NetworkQuery<S> {
    type Record = Capsule<Float<S>>;

    #[inline(always)]
    fn visit(&mut self, capsule: Self::Record, active: Mask<S>) -> Mask<S> {
        let from = Float3::new(self.point.x - capsule.start[0], self.point.y - capsule.start[1], 0.0);
        let way = Triple::new(capsule.way[0], capsule.way[1], 0.0);
        let off = from - way * (from.dot(way) / way.dot(way)).saturate();
        let square = off.dot(off).if_else(active, f32::INFINITY);
        self.nearest = square.min(self.nearest);
        self.height = ((square / capsule.radius.squared()).one_minus().safe_sqrt() * capsule.crest).max(self.height);
        active
    }
}
