//! A material's nodes, and the walk that records them on the tape.

use std::{rc::Rc, sync::Arc};

use rustc_hash::FxHashMap;

use super::kernel::Alarm;
use super::nodes::{Node, NodeType, Signal};
use super::site::{Site, Viewpoint};
use super::tape::{Tape, Value};
use crate::error::{Error, Result};
use crate::limits;
use crate::schema::{Kind, Link, Settings};

/// Its links have been checked: each fits its socket, and they make no cycle.
#[derive(Default)]
pub struct Graph {
    pub nodes: Vec<GraphNode>,
}

pub struct GraphNode {
    pub name: String,
    pub kind: &'static NodeType,
    pub settings: Settings,
    /// Where the file defines it.
    pub place: String,
}

impl Graph {
    /// Finds `"node"` or `"node.output"` among nodes with these names and types.
    pub fn resolve<'a>(
        link: &str,
        find: impl Fn(&str) -> Option<(usize, &'static NodeType)>,
        names: impl IntoIterator<Item = &'a str>,
    ) -> Result<Link> {
        if let Some((node, _)) = find(link) {
            return Ok(Link { node, output: 0 });
        }
        let (name, socket) = link.rsplit_once('.').unwrap_or((link, ""));
        let (node, kind) =
            find(name).ok_or_else(|| Error::new(format!("there is no node `{name}`")).suggest(name, names))?;
        let output = kind.outputs.iter().position(|output| output.answers_to(socket)).ok_or_else(|| {
            let error = Error::new(format!("node `{name}` has no output `{socket}`"));
            error.suggest(socket, kind.outputs.iter().map(|output| output.name))
        })?;
        Ok(Link { node, output })
    }

    pub fn find(&self, link: &str) -> Result<Link> {
        let find =
            |name: &str| self.nodes.iter().position(|node| node.name == name).map(|at| (at, self.nodes[at].kind));
        Self::resolve(link, find, self.nodes.iter().map(|node| node.name.as_str()))
    }

    /// Like [`Graph::find`], for an output that is not a shader.
    pub fn find_value(&self, text: &str) -> Result<Link> {
        let link = self.find(text)?;
        match self.nodes[link.node].kind.outputs[link.output].kind {
            Kind::Shader => Err(Error::new(format!("`{text}` is a shader, and has no value"))),
            _ => Ok(link),
        }
    }

    /// The nodes of a cycle, if there is one, each reading the next.
    pub fn cycle(&self) -> Option<Vec<usize>> {
        let mut finished = vec![false; self.nodes.len()];
        let mut on_path = vec![false; self.nodes.len()];
        for start in 0..self.nodes.len() {
            let mut path = vec![start];
            while let Some(&node) = path.last() {
                on_path[node] = true;
                match self.nodes[node].settings.links().find(|link| !finished[link.node]) {
                    Some(link) if on_path[link.node] => {
                        return Some(path.into_iter().skip_while(|&n| n != link.node).collect());
                    }
                    Some(link) => path.push(link.node),
                    None => (finished[node], _) = (true, path.pop()),
                }
            }
        }
        None
    }
}

/// Records each node at most once for each site.
pub struct Recorder<'a> {
    graph: &'a Graph,
    viewpoint: Viewpoint,
    /// Each site, with the one that it was moved from.
    sites: Vec<(Site, Option<usize>)>,
    /// The first of the two sites beside another, by the width of the step.
    beside: FxHashMap<(usize, Value), usize>,
    done: FxHashMap<(usize, usize), Rc<[Signal]>>,
    /// For each node, a bit for each output that something reads.
    used: Vec<u32>,
    pub alarms: FxHashMap<usize, Arc<Alarm>>,
}

impl<'a> Recorder<'a> {
    pub fn new(graph: &'a Graph, viewpoint: Viewpoint, roots: impl Iterator<Item = Link>) -> Self {
        let mut used = vec![0; graph.nodes.len()];
        for link in graph.nodes.iter().flat_map(|node| node.settings.links()).chain(roots) {
            used[link.node] |= 1 << link.output;
        }
        Self {
            graph,
            viewpoint,
            used,
            sites: Vec::new(),
            beside: Default::default(),
            done: Default::default(),
            alarms: Default::default(),
        }
    }

    pub fn add_site(&mut self, site: Site) -> usize {
        self.sites.push((site, None));
        self.sites.len() - 1
    }

    /// The two sites that lie [`Site::steps`] from another.
    pub fn sites_beside(&mut self, from: usize, width: Value) -> [usize; 2] {
        let first = *self.beside.entry((from, width)).or_insert_with(|| {
            let site = self.sites[from].0;
            self.sites.extend(site.steps(width).map(|step| (site.moved(step), Some(from))));
            self.sites.len() - 2
        });
        [first, first + 1]
    }

    /// With a stack of its own, so that no depth of graph overflows the thread's.
    pub fn signal(&mut self, link: Link, site: usize) -> Result<Signal> {
        let mut stack = vec![(link.node, site)];
        while let Some(&(node, site)) = stack.last() {
            let missing = if self.done.contains_key(&(node, site)) { Vec::new() } else { self.attempt(node, site)? };
            if missing.is_empty() {
                stack.pop();
            }
            stack.extend(missing);
        }
        Ok(self.done[&(link.node, site)][link.output].clone())
    }

    /// Records a node, or returns what has to be recorded first.
    fn attempt(&mut self, index: usize, site: usize) -> Result<Vec<(usize, usize)>> {
        let spec = &self.graph.nodes[index];
        // A bump inside a height is not moved with it, or each level of bumps would triple the work.
        if let (Some(_), Some(centre)) = (spec.kind.slope_of, self.sites[site].1) {
            let Some(signals) = self.done.get(&(index, centre)).cloned() else { return Ok(vec![(index, centre)]) };
            self.done.insert((index, site), signals);
            return Ok(Vec::new());
        }
        let mut needs: Vec<_> = spec.settings.links().map(|link| (link.node, site)).collect();
        let mut beside = [site; 2];
        if let Some([input, width]) = spec.kind.slope_of
            && needs.iter().all(|need| self.done.contains_key(need))
        {
            beside = self.sites_beside(site, self.node(index, site, beside).number(width));
            needs.extend(spec.settings.link(input).iter().flat_map(|link| beside.map(|site| (link.node, site))));
        }
        needs.retain(|need| !self.done.contains_key(need));
        if needs.is_empty() {
            let node = self.node(index, site, beside);
            let signals = (spec.kind.record)(&node).and_then(check_size);
            let signals = signals.map_err(|error| error.within(&format!("node `{}`", spec.name)).at(&spec.place))?;
            if let Some(alarm) = node.alarm.into_inner() {
                self.alarms.insert(index, alarm);
            }
            self.done.insert((index, site), signals.into());
        }
        Ok(needs)
    }

    fn node(&self, index: usize, site: usize, beside: [usize; 2]) -> Node<'_> {
        Node {
            spec: &self.graph.nodes[index],
            site: &self.sites[site].0,
            viewpoint: &self.viewpoint,
            signals: &self.done,
            sites: [site, beside[0], beside[1]],
            used: self.used[index],
            alarm: self.alarms.get(&index).cloned().map(Into::into).unwrap_or_default(),
        }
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
