//! The walk that records a graph's nodes on the tape.
//!
//! A node is recorded at most once for each shading point. There are several: bump needs its height at two more,
//! beside the one that was hit.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::graph::Graph;
use crate::error::{Error, Result};
use crate::limits;
use crate::schema::{Link, ReadField};
use crate::shading::{At, Node, RenderWarning, ShadingPoint, Signal, Viewpoint};
use crate::vm::{Tape, Value};

/// One of a recorder's shading points.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct PointId(usize);

/// A node at a shading point.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Task {
    node: usize,
    point: PointId,
}

enum Attempt {
    Recorded,
    /// These tasks have to be recorded first.
    Needs(Vec<Task>),
}

pub struct Recorder<'a> {
    graph: &'a Graph,
    pub viewpoint: Viewpoint,
    points: Vec<ShadingPoint>,
    /// The two points beside each shading point, by the width of the step. `centres` leads back.
    beside: FxHashMap<(PointId, Value), [PointId; 2]>,
    centres: FxHashMap<PointId, PointId>,
    recorded: FxHashMap<Task, Rc<[Signal]>>,
    /// For each node, whether anything reads each of its outputs.
    used: Vec<Vec<bool>>,
    /// The warnings of each node.
    warnings: Vec<RefCell<Vec<Arc<RenderWarning>>>>,
}

impl<'a> Recorder<'a> {
    /// Makes a recorder. `roots` are the outputs that will be asked for.
    pub fn new(graph: &'a Graph, viewpoint: Viewpoint, roots: impl IntoIterator<Item = Link>) -> Self {
        let mut used: Vec<_> = graph.nodes.iter().map(|node| vec![false; node.kind.outputs.len()]).collect();
        // Only the nodes that the roots need count as readers.
        let mut pending = Vec::from_iter(roots);
        while let Some(link) = pending.pop() {
            if !used[link.node].contains(&true) {
                pending.extend(graph.nodes[link.node].settings.links());
            }
            used[link.node][link.output] = true;
        }
        Self {
            graph,
            viewpoint,
            points: Vec::new(),
            beside: FxHashMap::default(),
            centres: FxHashMap::default(),
            recorded: FxHashMap::default(),
            used,
            warnings: vec![RefCell::default(); graph.nodes.len()],
        }
    }

    pub fn warnings(&self) -> Vec<Arc<RenderWarning>> {
        self.warnings.iter().flat_map(RefCell::take).collect()
    }

    pub fn add_point(&mut self, point: ShadingPoint) -> PointId {
        self.points.push(point);
        PointId(self.points.len() - 1)
    }

    /// The two points that lie [`ShadingPoint::bump_steps`] from another.
    pub fn points_beside(&mut self, centre: PointId, width: Value) -> [PointId; 2] {
        if let Some(&known) = self.beside.get(&(centre, width)) {
            return known;
        }
        let point = self.points[centre.0];
        let beside = point.bump_steps(width).map(|step| self.add_point(point.moved(step)));
        self.beside.insert((centre, width), beside);
        self.centres.extend(beside.map(|side| (side, centre)));
        beside
    }

    /// Records all that `link` needs. The stack is explicit, so that no depth of graph overflows the thread's.
    pub fn signal(&mut self, link: Link, point: PointId) -> Result<Signal> {
        let goal = Task { node: link.node, point };
        let mut stack = vec![goal];
        while let Some(&task) = stack.last() {
            match self.attempt(task)? {
                Attempt::Recorded => drop(stack.pop()),
                Attempt::Needs(tasks) => stack.extend(tasks),
            }
        }
        Ok(self.recorded[&goal][link.output].clone())
    }

    fn attempt(&mut self, task: Task) -> Result<Attempt> {
        if self.recorded.contains_key(&task) {
            return Ok(Attempt::Recorded);
        }
        let node = &self.graph.nodes[task.node];

        // A bump inside a height is not moved with it, or each level of bumps would triple the work.
        if node.kind.slope.is_some()
            && let Some(&centre) = self.centres.get(&task.point)
        {
            let at_centre = Task { point: centre, ..task };
            let Some(signals) = self.recorded.get(&at_centre) else { return Ok(Attempt::Needs(vec![at_centre])) };
            self.recorded.insert(task, signals.clone());
            return Ok(Attempt::Recorded);
        }

        // Record the node's inputs first.
        if let Some(needs) = self.missing(node.settings.links().map(|link| Task { node: link.node, ..task })) {
            return Ok(needs);
        }

        // A bump needs its height at two more points, whose distance is one of its inputs.
        let mut beside = [task.point; 2];
        if let Some(slope) = node.kind.slope {
            let width = self.with_node(task, beside, |node| Value::read(node, slope.width));
            beside = self.points_beside(task.point, width);
            let height = node.settings.link(slope.height);
            let tasks = height.into_iter().flat_map(|link| beside.map(|point| Task { node: link.node, point }));
            if let Some(needs) = self.missing(tasks) {
                return Ok(needs);
            }
        }

        let signals = self.with_node(task, beside, |view| node.kind.record(view)).and_then(check_size);
        let signals = signals.map_err(|error| error.within(&format!("node `{}`", node.name)).at(&node.place))?;
        self.recorded.insert(task, signals.into());
        Ok(Attempt::Recorded)
    }

    fn missing(&self, tasks: impl Iterator<Item = Task>) -> Option<Attempt> {
        let missing: Vec<_> = tasks.filter(|task| !self.recorded.contains_key(task)).collect();
        (!missing.is_empty()).then_some(Attempt::Needs(missing))
    }

    /// Shows `work` a node whose inputs have been recorded.
    fn with_node<T>(&self, task: Task, beside: [PointId; 2], work: impl FnOnce(&Node) -> T) -> T {
        let follow = |link: Link, at: At| {
            let point = match at {
                At::Centre => task.point,
                At::Beside(side) => beside[side],
            };
            self.recorded[&Task { node: link.node, point }][link.output].clone()
        };
        let node = &self.graph.nodes[task.node];
        work(&Node {
            name: &node.name,
            place: &node.place,
            settings: &node.settings,
            outputs: &node.kind.outputs,
            used: &self.used[task.node],
            point: &self.points[task.point.0],
            viewpoint: &self.viewpoint,
            follow: &follow,
            warnings: &self.warnings[task.node],
        })
    }
}

fn check_size(signals: Vec<Signal>) -> Result<Vec<Signal>> {
    if Tape::length() > limits::STEPS {
        return Err(Error::new(format!("the material needs more than the limit of {} steps", limits::STEPS)));
    }
    if signals.iter().any(|signal| matches!(signal, Signal::Shader(closure) if closure.lobes.len() > limits::LOBES)) {
        return Err(Error::new(format!("it mixes more than the limit of {} different lobes", limits::LOBES)));
    }
    Ok(signals)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How often each node is recorded on the way to the last.
    fn recordings(graph: &Graph) -> Vec<usize> {
        let root = Link { node: graph.nodes.len() - 1, output: 0 };
        let mut recorder = Recorder::new(graph, Viewpoint::default(), [root]);
        Tape::record(|| {
            let point = recorder.add_point(ShadingPoint::load(&Viewpoint::default()));
            recorder.signal(root, point).unwrap()
        });
        (0..graph.nodes.len()).map(|node| recorder.recorded.keys().filter(|task| task.node == node).count()).collect()
    }

    #[test]
    fn a_node_is_recorded_once_and_a_height_at_three_points() {
        let mut graph = Graph::default();
        graph.add("unread", "wave", []).unwrap();
        let height = graph.add("height", "noise", []).unwrap();
        let strength = graph.add("strength", "voronoi", []).unwrap();
        graph.add("bump", "bump", [("height", height.into()), ("strength", strength.into())]).unwrap();
        assert_eq!(recordings(&graph), [0, 3, 1, 1]);
    }

    #[test]
    fn bumps_inside_bumps_do_not_multiply() {
        let mut graph = Graph::default();
        let mut height = graph.add("height", "noise", []).unwrap();
        for _ in 0..5 {
            height = graph.add("bump", "bump", [("height", height.into())]).unwrap();
        }
        assert_eq!(recordings(&graph)[0], 3);
    }
}
