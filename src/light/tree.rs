//! Chooses among many emitters by how much light each may bring (Conty Estevez and Kulla 2018).
//!
//! A node has up to sixteen children, whose importances are found in one go.

use glam::Vec3;

use crate::geometry::Bounds;
use crate::simd::{Float, Float3, LANES, Real, Row, Simd};

/// The least cosine that an importance uses. No side is left out altogether, so a wrong guess only costs noise.
const LEAST_COSINE: f32 = 1e-3;

/// An emitter or a cluster of them, as far as the choice needs to know.
#[derive(Clone, Copy)]
pub struct Cluster {
    pub bounds: Bounds,
    /// The intensity along the axis.
    pub intensity: f32,
    pub axis: Vec3,
    /// How far the emitters' normals may lie from the axis, as a chord. With no axis and 1, it shines all round.
    pub spread: f32,
    pub is_two_sided: bool,
}

impl Cluster {
    /// A cluster that shines all round.
    pub fn ball(centre: Vec3, radius: f32, intensity: f32) -> Self {
        let bounds = Bounds::of([centre - radius, centre + radius]);
        Self { bounds, intensity, axis: Vec3::ZERO, spread: 1.0, is_two_sided: false }
    }

    /// Both clusters as one, which shines all round unless both shine the same way.
    pub fn joined(self, other: Self) -> Self {
        let bounds = self.bounds.with(other.bounds);
        let intensity = self.intensity + other.intensity;
        let agree = self.axis.abs_diff_eq(other.axis, 0.1);
        Self { bounds, intensity, ..if agree { self } else { Self::ball(Vec3::ZERO, 0.0, 0.0) } }
    }
}

/// One point of a [`Receiver`](super::Receiver), for which an emitter is to be chosen.
#[derive(Clone, Copy)]
pub struct ReceiverPoint {
    pub position: Vec3,
    /// The shading normal, or zero if light from any side counts.
    pub normal: Vec3,
}

/// A [`Choice`] for each of sixteen points.
pub struct Choices<S: Simd> {
    pub emitters: [u32; LANES],
    pub probability: Float<S>,
    pub rest: Float<S>,
}

struct Choice {
    emitter: usize,
    probability: f32,
    /// The random number, rescaled so that it is uniform again.
    rest: f32,
}

#[derive(Default)]
pub struct LightTree {
    /// The nodes, with the root first.
    nodes: Vec<Node>,
    /// The parent of each emitter.
    parents: Vec<Parent>,
}

#[derive(Clone, Copy, Default)]
struct Parent {
    node: u32,
    lane: u8,
}

#[derive(Clone, Copy)]
enum Child {
    Node(u32),
    Emitter(u32),
}

/// A node's children, with a row for each field of their [`Cluster`]s. Spare lanes have no intensity.
struct Node {
    centre: [Row; 3],
    radius: Row,
    intensity: Row,
    axis: [Row; 3],
    spread: Row,
    /// The factor on the cosine for a cluster's back: -1 if it is two-sided, and else 1.
    back: Row,
    children: Vec<Child>,
    parent: Option<Parent>,
}

impl LightTree {
    pub fn new(emitters: &[Cluster]) -> Self {
        let mut tree = Self { nodes: Vec::new(), parents: vec![Parent::default(); emitters.len()] };
        if !emitters.is_empty() {
            // Only the ratios of the intensities count, and small ones leave room for the division by a distance.
            let brightest = emitters.iter().fold(f32::MIN_POSITIVE, |most, emitter| emitter.intensity.max(most));
            let scaled =
                |emitter: &Cluster| Cluster { intensity: (emitter.intensity / brightest).max(1e-12), ..*emitter };
            tree.add_node(&mut (0..).zip(emitters.iter().map(scaled)).collect::<Vec<_>>(), None);
        }
        tree
    }

    fn add_node(&mut self, emitters: &mut [(u32, Cluster)], parent: Option<Parent>) -> Child {
        // Halve the group that is the greatest source of error, until the node is full.
        let mut groups = vec![(merge(emitters), emitters)];
        while groups.len() < LANES {
            let error = |index: usize| groups[index].0.intensity * groups[index].0.bounds.size().length().max(1e-20);
            let open = (0..groups.len()).filter(|&index| groups[index].1.len() > 1);
            let Some(worst) = open.max_by(|&a, &b| error(a).total_cmp(&error(b))) else { break };

            // Neighbours stay side by side, so that stratified numbers choose stratified emitters.
            let halves = halve(groups.remove(worst).1).map(|half| (merge(half), half));
            groups.splice(worst..worst, halves);
        }

        let index = self.nodes.len();
        let row = |field: &dyn Fn(&Cluster) -> f32| {
            Row(std::array::from_fn(|lane| groups.get(lane).map_or(0.0, |(cluster, _)| field(cluster))))
        };
        self.nodes.push(Node {
            centre: [0, 1, 2].map(|axis| row(&|cluster| cluster.bounds.centre()[axis])),
            radius: row(&|cluster| cluster.bounds.size().length() * 0.5),
            intensity: row(&|cluster| cluster.intensity),
            axis: [0, 1, 2].map(|axis| row(&|cluster| cluster.axis[axis])),
            spread: row(&|cluster| cluster.spread),
            back: row(&|cluster| if cluster.is_two_sided { -1.0 } else { 1.0 }),
            children: Vec::new(),
            parent,
        });

        for (lane, (_, group)) in (0..).zip(groups) {
            let parent = Parent { node: index as u32, lane };
            let child = match *group {
                [(emitter, _)] => {
                    self.parents[emitter as usize] = parent;
                    Child::Emitter(emitter)
                }
                _ => self.add_node(group, Some(parent)),
            };
            self.nodes[index].children.push(child);
        }
        Child::Node(index as u32)
    }

    /// Chooses an emitter by a uniform number. The tree must not be empty.
    #[inline(always)]
    fn choose<S: Simd>(&self, point: ReceiverPoint, mut random: f32) -> Choice {
        let mut node = &self.nodes[0];
        let mut probability = 1.0;
        loop {
            // Lay the children's importances end to end, and see which one the number falls in.
            let importances = node.importances::<S>(point).row().0;
            let mut ends = Row::ZERO;
            let mut total = 0.0;
            for (end, importance) in ends.0.iter_mut().zip(importances) {
                total += importance;
                *end = total;
            }
            let at = random * total;
            let passed = Float::<S>::from(&ends).at_most(at).bits().count_ones() as usize;
            let lane = passed.min(node.children.len() - 1) % LANES;

            random = Real::clamp((at - ends.0[lane]) / importances[lane] + 1.0, 0.0, 1.0 - f32::EPSILON);
            probability *= importances[lane] / total;
            match node.children[lane] {
                Child::Node(child) => node = &self.nodes[child as usize],
                Child::Emitter(emitter) => return Choice { emitter: emitter as usize, probability, rest: random },
            }
        }
    }

    /// Chooses an emitter for each of sixteen points, by its own uniform number.
    #[inline(always)]
    pub fn choose_each<S: Simd>(&self, points: [ReceiverPoint; LANES], random: Float<S>) -> Choices<S> {
        let mut emitters = [0; LANES];
        let mut probability = Row::ZERO;
        let mut rest = random.row();
        for (lane, point) in points.into_iter().enumerate() {
            let choice = self.choose::<S>(point, rest.0[lane]);
            emitters[lane] = choice.emitter as u32;
            probability.0[lane] = choice.probability;
            rest.0[lane] = choice.rest;
        }
        Choices { emitters, probability: Float::from(&probability), rest: Float::from(&rest) }
    }

    /// The probability with which [`LightTree::choose_each`] gives this emitter.
    #[inline(always)]
    pub fn probability<S: Simd>(&self, point: ReceiverPoint, emitter: usize) -> f32 {
        let mut probability = 1.0;
        let mut parent = Some(self.parents[emitter]);
        while let Some(Parent { node, lane }) = parent {
            let node = &self.nodes[node as usize];
            let importances = node.importances::<S>(point);
            probability *= importances.lane(lane.into()) / importances.sum();
            parent = node.parent;
        }
        probability
    }

    /// Adds the emitters that a ray may meet within `far` to `found`. `pending` is room to work in.
    #[inline(always)]
    pub fn along<S: Simd>(
        &self,
        [origin, direction]: [Vec3; 2],
        far: f32,
        pending: &mut Vec<u32>,
        found: &mut Vec<u32>,
    ) {
        pending.push(0);
        while let Some(node) = pending.pop() {
            // See how near the ray comes to each child's centre. A little is added for rounding.
            let node = &self.nodes[node as usize];
            let to_centre = Float3::<S>::from_rows(&node.centre) - Float3::from(origin);
            let nearest = to_centre.dot(direction.into()).clamp(0.0, far);
            let miss = Float3::from(direction).mul_add(-nearest, to_centre);
            let radius = Float::from(&node.radius);
            let met = miss.dot(miss).at_most(nearest.mul_add(1e-6, radius).squared()) & radius.above(0.0);

            for lane in met.lanes() {
                match node.children[lane] {
                    Child::Node(child) => pending.push(child),
                    Child::Emitter(emitter) => found.push(emitter),
                }
            }
        }
    }
}

impl Node {
    /// An estimate of how much light each child sends to a point.
    #[inline(always)]
    fn importances<S: Simd>(&self, point: ReceiverPoint) -> Float<S> {
        let radius = Float::<S>::from(&self.radius);
        let to_centre = Float3::from_rows(&self.centre) - Float3::from(point.position);
        let distance2 = to_centre.dot(to_centre).max(1e-24);
        let inverse_distance = distance2.sqrt().recip();

        // Each cosine is the best that any part of the cluster can have, by the angle that it takes up.
        let leeway = radius * inverse_distance;
        let facing = -Float3::from_rows(&self.axis).dot(to_centre) * inverse_distance;
        let at_emitter = facing.max(facing * &self.back) + &self.spread + leeway;
        let any_side = 1.0 - point.normal.length_squared();
        let at_receiver = to_centre.dot(point.normal.into()).mul_add(inverse_distance, leeway) + any_side;

        let cosines = at_emitter.clamp(LEAST_COSINE, 1.0) * at_receiver.clamp(LEAST_COSINE, 1.0);
        let intensity = Float::from(&self.intensity);
        let importance = cosines * intensity / distance2.max(radius.squared() * 0.5);
        importance.max(f32::MIN_POSITIVE).if_else(intensity.above(0.0), 0.0)
    }
}

fn merge(emitters: &[(u32, Cluster)]) -> Cluster {
    let clusters = || emitters.iter().map(|(_, cluster)| cluster);
    let is_two_sided = clusters().any(|cluster| cluster.is_two_sided);

    // If both sides shine, a normal is as good as its opposite.
    let first = emitters[0].1.axis;
    let axis_of =
        |cluster: &Cluster| if is_two_sided && cluster.axis.dot(first) < 0.0 { -cluster.axis } else { cluster.axis };
    let axis = clusters().map(axis_of).sum::<Vec3>() / emitters.len() as f32;
    Cluster {
        bounds: clusters().map(|cluster| cluster.bounds).fold(Bounds::default(), Bounds::with),
        intensity: clusters().map(|cluster| f64::from(cluster.intensity)).sum::<f64>() as f32,
        axis,
        spread: clusters().map(|cluster| axis_of(cluster).distance(axis) + cluster.spread).fold(0.0, f32::max),
        is_two_sided,
    }
}

/// Splits emitters across the middle of their longest extent, which keeps distant groups apart. No half is less than a
/// sixteenth.
fn halve(emitters: &mut [(u32, Cluster)]) -> [&mut [(u32, Cluster)]; 2] {
    let centres = Bounds::of(emitters.iter().map(|(_, cluster)| cluster.bounds.centre()));
    let axis = centres.size().max_position();
    let along = |(_, cluster): &(u32, Cluster)| cluster.bounds.centre()[axis];

    let before = emitters.iter().filter(|emitter| along(emitter) < centres.centre()[axis]).count();
    let least = emitters.len().div_ceil(16);
    let middle = if before == 0 { emitters.len() / 2 } else { Ord::clamp(before, least, emitters.len() - least) };
    emitters.select_nth_unstable_by(middle, |a, b| along(a).total_cmp(&along(b)));
    emitters.split_at_mut(middle).into()
}
